//! Projects: the input files and each step's settings, kept in TOML.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use hullform_kernel::Notes;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, MapAccess, Visitor};
use toml::{Spanned, Value};

use crate::boat::{Boat, Design};
use crate::input::Input;
use crate::output::has_extension;
use crate::settings::{Field, Settings, TableSeed, help_follows};
use crate::steps::{
    convert, develop, fair, frames, hydro, lines, offsets, plates, sections, stability, view,
};
use crate::{Error, Job, Result, schedule};

/// The newest version of the format.
const VERSION: i64 = 1;

/// A hull's input, and the settings of every step. Each member is a table of the project file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each member holds the settings of the step that it is named for")]
pub struct Project {
    pub input: Input,
    pub build: schedule::Settings,
    pub convert: convert::Settings,
    pub sections: sections::Settings,
    pub offsets: offsets::Settings,
    pub fair: fair::Settings,
    pub develop: develop::Settings,
    pub plates: plates::Settings,
    pub frames: frames::Settings,
    pub lines: lines::Settings,
    pub hydro: hydro::Settings,
    pub stability: stability::Settings,
    pub view: view::Settings,
    /// The file that it was read from.
    pub(crate) path: Option<PathBuf>,
    /// The tables that the file has, though they may be empty.
    tables: Vec<&'static str>,
}

impl Project {
    /// Opens a project file, or a folder that holds just one. Any other files are the input of a
    /// project with the default settings.
    pub fn open(files: &[impl AsRef<Path>], job: &mut Job) -> Result<Self> {
        let files: Vec<PathBuf> = files.iter().map(|path| path.as_ref().to_owned()).collect();
        match &files[..] {
            [folder] if folder.is_dir() => Self::read(&project_in(folder)?, job),
            [path] if is_project_file(path) => Self::read(path, job),
            _ if files.iter().any(|path| is_project_file(path)) => {
                Err(Error::usage("a project file must be the only input")
                    .help("list the other files under [input] in it"))
            }
            _ => Ok(Self { input: Input { files, ..Input::default() }, ..Self::default() }),
        }
    }

    /// Reads the input, as a boat that is faired, developed and plated as the project says. A bow
    /// or a design draft in any step's settings holds for the steps that give none.
    pub fn boat(&self, job: &mut Job) -> Result<Boat> {
        self.path.iter().for_each(|path| job.protect(path));
        let mut boat = Boat::open(&self.input, job)?;
        boat.design = Design {
            fitting: self.fair.fitting.clone(),
            developing: self.develop.developing.clone(),
            bow: self
                .lines
                .bow
                .or(self.plates.datums.bow)
                .or(self.frames.datums.bow)
                .or(self.view.bow),
            draft: self
                .lines
                .draft
                .or(self.plates.datums.draft)
                .or(self.frames.datums.draft)
                .or(self.view.draft),
            plating: self.plates.plating(),
            stations: match &self.frames.datums {
                own if !own.has_stations() => self.plates.datums.clone(),
                own => own.clone(),
            },
            stringers: self.frames.shape.stringers(),
            plates: self.plates.clone(),
        };
        Ok(boat)
    }

    pub(crate) fn has_table(&self, name: &str) -> bool {
        self.tables.contains(&name)
    }

    fn read(path: &Path, job: &mut Job) -> Result<Self> {
        let content = job.read(path)?;
        let text = hullform_io::tables::decode(&content, &mut Notes::new())
            .map_err(|error| error.in_file(path))?;
        // Editors put in curly quotes, and old ones end lines with a carriage return alone.
        let text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace(['“', '”'], "\"")
            .replace('\u{a0}', " ");
        let folder = path.parent().unwrap_or(Path::new(""));
        let project = Self::parse(&text, folder).map_err(|error| error.in_file(path))?;
        Ok(Self { path: Some(path.to_owned()), ..project })
    }

    fn parse(text: &str, folder: &Path) -> Result<Self> {
        let located =
            |error: toml::de::Error| fault(text, error.span().unwrap_or(0..0), error.message());
        // The version first, since a newer file may have tables that are not known here.
        check_version(text, &toml::from_str(text).map_err(located)?)?;
        let tables = toml::Deserializer::parse(text).map_err(located)?;
        let project = tables.deserialize_map(ProjectVisitor { folder }).map_err(located)?;
        if project.input.files.is_empty() {
            return Err(Error::new("the project names no input")
                .help("add the lines `[input]` and `files = [\"hull.igs\"]`"));
        }
        Ok(project)
    }

    /// Each table's name and settings.
    fn tables(&mut self) -> Vec<(&'static str, Vec<Field<'_>>)> {
        vec![
            ("input", self.input.fields()),
            ("build", self.build.fields()),
            ("info", Vec::new()),
            ("convert", self.convert.fields()),
            ("sections", self.sections.fields()),
            ("offsets", self.offsets.fields()),
            ("fair", self.fair.fields()),
            ("develop", self.develop.fields()),
            ("plates", self.plates.fields()),
            ("frames", self.frames.fields()),
            ("lines", self.lines.fields()),
            ("hydro", self.hydro.fields()),
            ("stability", self.stability.fields()),
            ("view", self.view.fields()),
        ]
    }
}

struct ProjectVisitor<'a> {
    /// Where the file's paths start from.
    folder: &'a Path,
}

impl<'de> Visitor<'de> for ProjectVisitor<'_> {
    type Value = Project;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a project")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut file: A) -> std::result::Result<Project, A::Error> {
        let mut project = Project::default();
        let names: Vec<&str> = project.tables().into_iter().map(|(name, _)| name).collect();
        while let Some(place) = file.next_key_seed(TableName(&names))? {
            let Some(place) = place else {
                file.next_value::<serde::de::IgnoredAny>()?;
                continue;
            };
            let (name, fields) = project.tables().swap_remove(place);
            file.next_value_seed(TableSeed {
                title: format!("[{name}]"),
                fields,
                folder: self.folder,
            })?;
            project.tables.push(name);
        }
        Ok(project)
    }
}

/// Reads a key as the place of its table among these names. The version has none.
struct TableName<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for TableName<'_> {
    type Value = Option<usize>;

    fn deserialize<D: Deserializer<'de>>(
        self,
        from: D,
    ) -> std::result::Result<Option<usize>, D::Error> {
        let key = String::deserialize(from)?;
        let place = self.0.iter().position(|name| name.eq_ignore_ascii_case(&key));
        if place.is_some() || key.eq_ignore_ascii_case("version") {
            return Ok(place);
        }
        Err(help_follows(
            format!("`{key}` is not a table of a project file"),
            format!("settings stand under [{}]", self.0.join("], [")),
        ))
    }
}

fn check_version(text: &str, keys: &BTreeMap<String, Spanned<Value>>) -> Result<()> {
    let found = keys.iter().find(|(key, _)| key.eq_ignore_ascii_case("version"));
    let (_, version) = found.ok_or_else(|| {
        Error::new("the project file has no version")
            .help(format!("begin it with the line `version = {VERSION}`"))
    })?;
    let value = version.get_ref();
    if value.as_integer().or_else(|| value.as_str()?.trim().parse().ok()) == Some(VERSION) {
        return Ok(());
    }
    Err(fault(text, version.span(), "this version of project file is not known")
        .help(format!("this hullform reads version {VERSION}; a newer one may read the file")))
}

/// An error that points at these bytes of the file. A second line of the message is its help.
fn fault(text: &str, bytes: Range<usize>, message: &str) -> Error {
    let before = text.get(..bytes.start).unwrap_or(text);
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let within = before.len() - start..bytes.end.saturating_sub(start).min(line.len());
    let (cause, help) = message.split_once('\n').unzip();
    let error = hullform_io::Error::new(cause.unwrap_or(message))
        .at_line(before.matches('\n').count() + 1)
        .pointing_at(line, within)
        .with_kind(hullform_io::ErrorKind::Malformed);
    help.into_iter().fold(error.into(), Error::help)
}

pub(crate) fn is_project_file(path: &Path) -> bool {
    has_extension(path, &["toml"])
}

/// The one project file in a folder.
fn project_in(folder: &Path) -> Result<PathBuf> {
    let entries = folder
        .read_dir()
        .map_err(|error| Error::new(format!("cannot be read: {error}")).in_file(folder))?;
    let mut found: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(|path| is_project_file(path)).collect();
    match found.len() {
        1 => Ok(found.remove(0)),
        count => Err(Error::new(format!("this folder holds {count} project files"))
            .help("name the file to read")
            .in_file(folder)),
    }
}
