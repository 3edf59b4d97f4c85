//! A step's settings as flags, and flags as settings.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use hullform_workflow::{Form, Job, Project, Result, Settings};

/// Adds a flag for each of the settings.
pub(crate) fn add<S: Settings + 'static>(command: Command) -> Command {
    let mut settings = S::default();
    let fields = settings.fields();
    command.args(fields.iter().enumerate().map(|(place, field)| flag::<S>(place, field.form())))
}

fn flag<S: Settings + 'static>(place: usize, form: &Form) -> Arg {
    let flag = Arg::new(form.name.clone()).help(form.help);
    let flag = flag.aliases(form.clear_name.map(|_| form.name.clone()));
    let flag = match (form.is_positional, form.is_repeated) {
        (false, _) => flag.long(form.shown_name().to_owned()).help_heading(form.heading),
        (true, true) => flag.num_args(1..).required(true),
        (true, false) => flag,
    };
    let Some(value_name) = form.value_name else { return flag.action(ArgAction::SetTrue) };
    let flag = flag
        .value_name(value_name)
        .allow_hyphen_values(form.is_signed)
        .action(if form.is_repeated { ArgAction::Append } else { ArgAction::Set });
    if form.choices.is_empty() {
        // Tried now on spare settings, so that a bad value is refused before any file is read.
        let tried = move |words: OsString| S::default().fields()[place].set(&words).map(|()| words);
        return flag.value_parser(OsStringValueParser::new().try_map(tried));
    }
    // Given to clap, the choices' own help would make it set every flag on three lines.
    let meanings: String = match form.choices.iter().all(|(_, help)| help.is_empty()) {
        true => String::new(),
        false => form.choices.iter().map(|(word, help)| format!("\n{word}: {help}")).collect(),
    };
    flag.value_parser(PossibleValuesParser::new(form.choices.iter().map(|&(word, _)| word)))
        .hide_possible_values(!meanings.is_empty())
        .help(form.help.to_owned() + &meanings)
        .ignore_case(true)
        .value_delimiter(form.is_repeated.then_some(','))
}

/// Gives the settings the flags that were typed, which win over a project's.
pub(crate) fn apply(settings: &mut impl Settings, matches: &ArgMatches) -> Result<()> {
    let forms: Vec<Form> = settings.fields().iter().map(|field| field.form().clone()).collect();
    let typed = |form: &Form| match form.value_name {
        // The files that were named may be a project, which has put its own in their place.
        _ if form.name == "files" => None,
        None => matches.get_flag(&form.name).then(|| vec![OsStr::new("true")]),
        Some(_) => matches.get_raw(&form.name).map(Iterator::collect),
    };
    let given: Vec<_> =
        forms.iter().filter_map(|form| Some((form.name.as_str(), typed(form)?))).collect();
    settings.overrule(&given)
}

/// The settings of a command that takes no project.
pub(crate) fn settings<S: Settings>(matches: &ArgMatches) -> Result<S> {
    let mut settings = S::default();
    apply(&mut settings, matches).map(|()| settings)
}

/// The project of the files that were named, with the flags of its input.
pub(crate) fn project(matches: &ArgMatches, job: &mut Job) -> Result<Project> {
    let mut project = Project::open(&paths(matches, "files"), job)?;
    apply(&mut project.input, matches).map(|()| project)
}

/// An argument that is a path, and no setting.
pub(crate) fn path(id: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    Arg::new(id).value_name(value_name).help(help).value_parser(value_parser!(PathBuf))
}

/// The values of an argument, if the command has it, as paths.
pub(crate) fn paths(matches: &ArgMatches, id: &str) -> Vec<PathBuf> {
    matches.try_get_raw(id).ok().flatten().into_iter().flatten().map(PathBuf::from).collect()
}
