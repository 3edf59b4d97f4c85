//! Project files: the input files and each command's flags, kept in TOML.
//!
//! A key is a long flag without its dashes. The file is turned into flags and parsed as they are,
//! so a setting has one name, one meaning and one check wherever it is given.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgAction, Args, CommandFactory};
use hullform_kernel::{Notes, Unit};
use toml::de::{DeTable, DeValue};

use crate::Cli;
use crate::failure::{Failure, Result};
use crate::flags::Input;

/// The newest version of the format.
const VERSION: &str = "1";

pub(crate) struct Project {
    path: PathBuf,
    files: Vec<PathBuf>,
    settings: Vec<Setting>,
    /// The tables that the file has, though they may be empty.
    tables: Vec<String>,
}

struct Setting {
    table: String,
    /// The flag's identifier in clap.
    id: String,
    flags: Vec<OsString>,
}

/// A command line in which a project file has given way to its input files and settings.
/// Flags on the command line win over the file's.
pub(crate) fn expand(mut arguments: Vec<OsString>) -> Result<(Vec<OsString>, Option<Project>)> {
    let is_project = |path: &Path| is_project_file(path) || path.is_dir();
    if !arguments.iter().any(|argument| is_project(Path::new(argument))) {
        return Ok((arguments, None));
    }
    let lenient =
        Cli::command().ignore_errors(true).try_get_matches_from(&arguments).unwrap_or_default();
    let Some((command, given)) = lenient.subcommand() else { return Ok((arguments, None)) };
    let files: Vec<&PathBuf> =
        given.try_get_many("files").ok().flatten().into_iter().flatten().collect();
    let path = match files[..] {
        [path] if is_project(path) => path,
        _ if files.iter().any(|path| is_project_file(path)) => {
            return Err(Failure::usage("a project file must be the only input")
                .help("list the other files under [input] in it"));
        }
        _ => return Ok((arguments, None)),
    };
    let project = Project::read(&if path.is_dir() { project_in(path)? } else { path.clone() })?;
    let cli = Cli::command();
    let is_given = |flag: &clap::Arg| {
        given.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
    };
    let gives_way = |setting: &Setting| {
        let Some(command) = cli.find_subcommand(command) else { return false };
        let clashes =
            |a: &clap::Arg, b: &clap::Arg| a == b || command.get_arg_conflicts_with(a).contains(&b);
        let mut own = command.get_arguments().filter(|flag| *flag.get_id() == setting.id);
        own.any(|own| {
            command
                .get_arguments()
                .any(|other| is_given(other) && (clashes(own, other) || clashes(other, own)))
        })
    };
    let applies = |setting: &&Setting| {
        (setting.table == "input" || setting.table == command) && !gives_way(setting)
    };
    let flags = project.settings.iter().filter(applies).flat_map(|setting| setting.flags.clone());
    let is_the_input = |&at: &usize| {
        arguments[at] == *path && arguments[at - 1] != "-o" && arguments[at - 1] != "--output"
    };
    if let Some(place) = (2..arguments.len()).find(is_the_input) {
        arguments.splice(place..=place, flags.chain(project.files.iter().map(OsString::from)));
    }
    Ok((arguments, Some(project)))
}

/// A command's settings: those in the project's table, if there is one, and defaults for the rest.
pub(crate) fn settings<S: Args>(
    project: Option<&Project>,
    table: &str,
    output_units: Option<Unit>,
) -> Result<S> {
    let command =
        S::augment_args(clap::Command::new("step")).no_binary_name(true).args_override_self(true);
    let mut flags = project.map(|project| project.flags(table, &command)).unwrap_or_default();
    if command.get_arguments().any(|flag| flag.get_id() == "output_units") {
        flags.extend(output_units.map(|unit| format!("--output-units={unit}").into()));
    }
    command.try_get_matches_from(flags).and_then(|matches| S::from_arg_matches(&matches)).map_err(
        |error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            let failure = Failure::new(format!("under [{table}], {cause}"));
            project.iter().fold(failure, |failure, project| failure.in_file(&project.path))
        },
    )
}

fn is_project_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

/// The one project file in a folder.
fn project_in(folder: &Path) -> Result<PathBuf> {
    let entries = folder
        .read_dir()
        .map_err(|error| Failure::new(format!("cannot be read: {error}")).in_file(folder))?;
    let mut found: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| is_project_file(path)).collect();
    match found.len() {
        1 => Ok(found.remove(0)),
        count => Err(Failure::new(format!("this folder holds {count} project files"))
            .help("name the file to read")
            .in_file(folder)),
    }
}

impl Project {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn has_table(&self, table: &str) -> bool {
        self.tables.iter().any(|own| own == table)
    }

    /// Those of a table's settings that a command has, as flags.
    fn flags(&self, table: &str, command: &clap::Command) -> Vec<OsString> {
        let has = |id: &str| command.get_arguments().any(|flag| flag.get_id() == id);
        let wanted =
            self.settings.iter().filter(|setting| setting.table == table && has(&setting.id));
        wanted.flat_map(|setting| setting.flags.clone()).collect()
    }

    fn read(path: &Path) -> Result<Self> {
        let content = hullform_io::read_bytes(path)?;
        let text = hullform_io::tables::decode(&content, &mut Notes::new())
            .map_err(|error| error.in_file(path))?;
        // Editors put in curly quotes, and old ones end lines with a carriage return alone.
        let text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace(['“', '”'], "\"")
            .replace('\u{a0}', " ");
        let source = Source { text: &text, folder: path.parent().unwrap_or(Path::new("")) };
        let mut project = Self {
            path: path.to_owned(),
            files: Vec::new(),
            settings: Vec::new(),
            tables: Vec::new(),
        };
        project.parse(&source).map_err(|failure| failure.in_file(path))?;
        Ok(project)
    }

    fn parse(&mut self, source: &Source) -> Result<()> {
        let root = DeTable::parse(source.text)
            .map_err(|error| source.fault(error.span().unwrap_or(0..0), error.message()))?;
        let (versions, tables): (Vec<_>, Vec<_>) = root
            .get_ref()
            .iter()
            .partition(|(key, _)| key.get_ref().eq_ignore_ascii_case("version"));
        let (_, version) = versions.first().ok_or_else(|| {
            Failure::new("the project file has no version")
                .help(format!("begin it with the line `version = {VERSION}`"))
        })?;
        if words(version.get_ref()).is_none_or(|words| words != [VERSION]) {
            return Err(source
                .fault(version.span(), "this version of project file is not known")
                .help(format!(
                    "this hullform reads version {VERSION}; a newer one may read the file"
                )));
        }
        let cli = Cli::command();
        let input = Input::augment_args(clap::Command::new("input"));
        let commands = || {
            std::iter::once(&input).chain(
                cli.get_subcommands()
                    .filter(|command| command.get_arguments().any(|flag| flag.get_id() == "files")),
            )
        };
        for (name, table) in tables {
            let command =
                commands().find(|command| command.get_name().eq_ignore_ascii_case(name.get_ref()));
            let (Some(command), DeValue::Table(table)) = (command, table.get_ref()) else {
                let names: Vec<String> =
                    commands().map(|command| format!("[{}]", command.get_name())).collect();
                return Err(source
                    .fault(
                        name.span(),
                        format!("`{}` is not a table of a project file", name.get_ref()),
                    )
                    .help(format!("settings stand under {}", names.join(", "))));
            };
            self.tables.push(command.get_name().to_owned());
            let is_input = command.get_name() == "input";
            let is_own = |flag: &&clap::Arg| {
                is_input
                    || !(flag.get_id() == "output"
                        || input.get_arguments().any(|shared| shared.get_id() == flag.get_id()))
            };
            let flags: Vec<&clap::Arg> = command.get_arguments().filter(is_own).collect();
            for (key, value) in table {
                let name = key.get_ref().to_lowercase().replace('_', "-");
                let Some(flag) = flags.iter().find(|flag| {
                    key_of(flag) == name || (name == "file" && key_of(flag) == "files")
                }) else {
                    let keys: Vec<&str> = flags.iter().map(|flag| key_of(flag)).collect();
                    return Err(source
                        .fault(
                            key.span(),
                            format!("[{}] has no setting `{name}`", command.get_name()),
                        )
                        .help(format!("it has {}", keys.join(", "))));
                };
                self.set(command.get_name(), flag, value.get_ref(), source.folder)
                    .map_err(|cause| source.fault(value.span(), format!("`{name}`: {cause}")))?;
            }
        }
        if self.files.is_empty() {
            return Err(Failure::new("the project names no input")
                .help("add the lines `[input]` and `files = [\"hull.igs\"]`"));
        }
        Ok(())
    }

    fn set(
        &mut self,
        table: &str,
        flag: &clap::Arg,
        value: &DeValue,
        folder: &Path,
    ) -> std::result::Result<(), String> {
        let mut values =
            words(value).ok_or("it must be a number, a text, true or false, or a list of those")?;
        let is_list_of_texts = matches!(value, DeValue::Array(items) if items.iter().all(|item| item.get_ref().is_str()));
        if !(is_list_of_texts && matches!(flag.get_action(), ArgAction::Append)) {
            values = vec![values.join(",")];
        }
        let is_path = flag.get_value_parser().type_id() == clap::value_parser!(PathBuf).type_id();
        let located = |value: &String| {
            if is_path { folder.join(value.replace('\\', "/")) } else { value.into() }
        };
        let Some(long) = flag.get_long() else {
            self.files.extend(values.iter().map(located));
            return Ok(());
        };
        let flags = match (flag.get_action(), value) {
            (ArgAction::SetTrue, DeValue::Boolean(is_set)) => {
                is_set.then(|| format!("--{long}").into()).into_iter().collect()
            }
            (ArgAction::SetTrue, _) => return Err("it must be true or false".to_owned()),
            _ => {
                values.iter().try_for_each(|value| check(flag, value))?;
                let assigned = |value| {
                    OsString::from_iter([
                        format!("--{long}=").into(),
                        located(value).into_os_string(),
                    ])
                };
                values.iter().map(assigned).collect()
            }
        };
        self.settings.push(Setting {
            table: table.to_owned(),
            id: flag.get_id().to_string(),
            flags,
        });
        Ok(())
    }
}

/// Tries a value on its flag's own parser, so that a fault can be shown at its place in the file.
fn check(flag: &clap::Arg, value: &str) -> std::result::Result<(), String> {
    let alone = clap::Arg::new("value")
        .value_parser(flag.get_value_parser().clone())
        .value_delimiter(flag.get_value_delimiter());
    let parsed = clap::Command::new("project")
        .arg(alone.action(ArgAction::Append))
        .try_get_matches_from(["project", "--", value]);
    parsed.map(drop).map_err(|error| {
        let choices: Vec<String> =
            flag.get_possible_values().iter().map(|choice| choice.get_name().to_owned()).collect();
        std::error::Error::source(&error).map_or_else(
            || format!("it must be one of {}", choices.join(", ")),
            ToString::to_string,
        )
    })
}

fn key_of(flag: &clap::Arg) -> &str {
    flag.get_long().unwrap_or(flag.get_id().as_str())
}

/// A value, or each of a list of values, as it would be typed after a flag.
fn words(value: &DeValue) -> Option<Vec<String>> {
    let word = |value: &DeValue| match value {
        DeValue::String(text) => Some(text.trim().to_owned()),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .ok()
            .map(|number| number.to_string()),
        DeValue::Float(number) => Some(number.as_str().to_owned()),
        DeValue::Boolean(truth) => Some(truth.to_string()),
        _ => None,
    };
    match value {
        DeValue::Array(items) => items.iter().map(|item| word(item.get_ref())).collect(),
        single => Some(vec![word(single)?]),
    }
}

struct Source<'a> {
    text: &'a str,
    /// Where the file's paths start from.
    folder: &'a Path,
}

impl Source<'_> {
    /// An error that points at these bytes of the file.
    fn fault(&self, bytes: Range<usize>, cause: impl std::fmt::Display) -> Failure {
        let before = self.text.get(..bytes.start).unwrap_or(self.text);
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = self.text[start..].lines().next().unwrap_or_default();
        let within = before.len() - start..bytes.end.saturating_sub(start).min(line.len());
        hullform_io::Error::new(cause)
            .at_line(before.matches('\n').count() + 1)
            .pointing_at(line, within)
            .into()
    }
}
