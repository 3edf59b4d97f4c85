//! Keywords as settings.

use std::ffi::{OsStr, OsString};

use hullform_workflow::{Error, Field, Form, Project, Result, Settings, curve, integrate, new};
use pyo3::prelude::*;

/// Each flag's name and its values, as they would be typed.
#[derive(FromPyObject, Default)]
pub(crate) struct Flags(Vec<(String, Vec<OsString>)>);

impl Flags {
    /// The settings with these flags, which win over what they had.
    pub(crate) fn applied_to<S: Settings>(&self, mut settings: S) -> Result<S> {
        // Only a setting that can be repeated takes several values; any other takes a list as one.
        let joined = |(name, values): &(String, Vec<OsString>)| {
            let is_single =
                |field: &Field<'_>| field.form().is_called(name) && !field.form().is_repeated;
            (values.len() > 1 && settings.fields().iter().any(is_single))
                .then(|| values.join(OsStr::new(",")))
        };
        let lists: Vec<Option<OsString>> = self.0.iter().map(joined).collect();
        let given = self.0.iter().zip(&lists).map(|((name, values), list)| {
            let own = list.as_ref().map_or(&values[..], std::slice::from_ref);
            (name.as_str(), own.iter().map(OsString::as_os_str).collect())
        });
        settings.overrule(&given.collect::<Vec<_>>())?;
        settings.check().map(|()| settings)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|(own, _)| own == name)
    }

    /// Whether they are so few letters that they hold no long list or range.
    pub(crate) fn are_brief(&self) -> bool {
        let values = || self.0.iter().flat_map(|(_, values)| values);
        values().map(|value| value.len()).sum::<usize>() < 200
            && values().all(|value| !value.as_encoded_bytes().contains(&b':'))
    }

    /// Whether any is the path of a file, which the command may have to write.
    pub(crate) fn names_a_file(&self, command: &str) -> bool {
        let is_given = |form: &Form| self.0.iter().any(|(name, _)| form.is_called(name));
        forms_of(command).iter().any(|form| form.is_path && is_given(form))
    }
}

/// Does the same to whichever table of a project is named.
macro_rules! with_table {
    ($project:expr, $name:expr, |$table:ident| $work:expr, $otherwise:expr) => {
        with_table!(@each $project, $name, $table, $work, $otherwise,
            input build convert sections offsets fair develop plates frames lines hydro stability view)
    };
    (@each $project:expr, $name:expr, $table:ident, $work:expr, $otherwise:expr, $($member:ident)*) => {
        match $name {
            $(stringify!($member) => {
                let $table = &mut $project.$member;
                $work
            })*
            _ => $otherwise,
        }
    };
}

/// The project with flags for some of its tables.
pub(crate) fn changed(mut project: Project, tables: &[(String, Flags)]) -> Result<Project> {
    for (name, flags) in tables {
        let unknown = || Error::usage(format!("a project has no table `{name}`"));
        with_table!(
            project,
            name.as_str(),
            |table| *table = flags.applied_to(table.clone())?,
            return Err(unknown())
        );
    }
    Ok(project)
}

fn forms_of(command: &str) -> Vec<Form> {
    fn of(settings: &mut impl Settings) -> Vec<Form> {
        settings.fields().iter().map(|field| field.form().clone()).collect()
    }
    match command {
        "curve" => of(&mut curve::Settings::default()),
        "integrate" => of(&mut integrate::Settings::default()),
        "new" => of(&mut new::Settings::default()),
        _ => {
            let mut project = Project::default();
            with_table!(project, command, |table| of(table), Vec::new())
        }
    }
}

/// A flag's name, what stands for its value, its help, its choices, and whether it can be repeated.
type Described = (String, Option<&'static str>, &'static str, Vec<&'static str>, bool);

/// The flags of a command, or those of the `input`. One with two names is listed under each.
#[pyfunction]
pub(crate) fn forms(command: &str) -> Vec<Described> {
    let described = |form: Form| {
        let choices: Vec<_> = form.choices.iter().map(|choice| choice.0).collect();
        let names = form.clear_name.map(str::to_owned).into_iter().chain([form.name]);
        names.map(move |name| (name, form.value_name, form.help, choices.clone(), form.is_repeated))
    };
    forms_of(command).into_iter().filter(|form| form.name != "files").flat_map(described).collect()
}
