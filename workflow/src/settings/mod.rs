//! Settings are declared once, with [`settings!`], and serve programs, project files and flags.

mod names;
mod read;
mod syntax;
pub(crate) mod values;

use std::ffi::OsStr;

pub(crate) use self::read::{TableSeed, help_follows};
pub(crate) use self::syntax::{
    Describe, Group, Member, choice, choices, lists, many, names, one, path, paths, switch, text,
};
use crate::{Error, Result};

/// The settings of a step: a struct with typed members, each of which can also be set from words.
///
/// ```
/// use hullform_workflow::{Settings, plates};
///
/// let mut settings = plates::Settings::default();
/// settings.overrule(&[("thickness", vec!["6mm".as_ref()])])?;
/// assert_eq!(settings.thickness, Some(0.006));
/// # Ok::<(), hullform_workflow::Error>(())
/// ```
pub trait Settings: Clone + Default {
    /// Every setting, in the order in which help lists them.
    fn fields(&mut self) -> Vec<Field<'_>>;

    /// Gives each named setting these values, as flags do. The value that it had is dropped, and so
    /// is that of any other setting that cannot go with it.
    fn overrule(&mut self, given: &[(&str, Vec<&OsStr>)]) -> Result<()> {
        overrule(&mut self.fields(), given)
    }

    /// Refuses settings that cannot go together, and one that lacks another which it needs.
    fn check(&self) -> Result<()> {
        check(&self.clone().fields())
    }
}

/// One member of some [`Settings`].
pub struct Field<'a> {
    form: Form,
    slot: Box<dyn Slot + 'a>,
}

/// How a setting is named, explained and typed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Form {
    /// Its key in a project file, and its long flag without the dashes.
    pub name: String,
    /// A second name, which help shows, if the first means something else in another step.
    pub clear_name: Option<&'static str>,
    /// What it does.
    pub help: &'static str,
    /// The title of the group that it is listed in.
    pub heading: Option<&'static str>,
    /// What stands for its value in help, such as `LENGTH`. A switch has none.
    pub value_name: Option<&'static str>,
    /// The words that it takes, each with its meaning, if it takes no others.
    pub choices: Vec<(&'static str, &'static str)>,
    /// Whether a second value adds to the first, and does not replace it.
    pub is_repeated: bool,
    /// Whether its value is the path of a file.
    pub is_path: bool,
    /// Whether a command line gives it with no flag.
    pub is_positional: bool,
    /// Whether its value may begin with a minus.
    pub is_signed: bool,
    requires: &'static [&'static str],
    conflicts: &'static [&'static str],
}

/// A member with its type hidden.
trait Slot {
    fn read(&mut self, words: &OsStr) -> values::Parsed<()>;
    fn reset(&mut self);
    fn is_default(&self) -> bool;
}

impl Field<'_> {
    /// How it is named, explained and typed.
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// Sets the member from words such as `6mm` or `0:10:2`, or says what is wrong with them. A
    /// switch takes `true` or `false`.
    pub fn set(&mut self, words: &OsStr) -> std::result::Result<(), String> {
        self.slot.read(words)
    }

    /// Lists it under this heading, unless it has one of its own.
    pub(crate) fn list_under(&mut self, heading: &'static str) {
        self.form.heading.get_or_insert(heading);
    }
}

impl Form {
    /// The name that help and messages use.
    pub fn shown_name(&self) -> &str {
        self.clear_name.unwrap_or(&self.name)
    }

    /// Whether this is either of its names.
    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.clear_name == Some(name)
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        self.conflicts.contains(&other.name.as_str())
            || other.conflicts.contains(&self.name.as_str())
    }

    /// As a message names it.
    fn flag(&self) -> String {
        format!("{}{}", if self.is_positional { "a " } else { "--" }, self.shown_name())
    }
}

fn overrule(fields: &mut [Field<'_>], given: &[(&str, Vec<&OsStr>)]) -> Result<()> {
    let place = |(name, _): &(&str, _)| {
        let found = fields.iter().position(|field| field.form.is_called(name));
        found.ok_or_else(|| Error::usage(format!("there is no setting `{name}`")))
    };
    let places = given.iter().map(place).collect::<Result<Vec<_>>>()?;
    for at in 0..fields.len() {
        let displaces =
            |&own: &usize| own == at || fields[own].form.conflicts_with(&fields[at].form);
        if places.iter().any(displaces) {
            fields[at].slot.reset();
        }
    }
    for (at, (name, values)) in places.into_iter().zip(given) {
        for words in values {
            fields[at].set(words).map_err(|cause| Error::usage(format!("`{name}`: {cause}")))?;
        }
    }
    Ok(())
}

fn check(fields: &[Field<'_>]) -> Result<()> {
    let forms = |is_default: bool| {
        let alike = fields.iter().filter(move |field| field.slot.is_default() == is_default);
        alike.map(Field::form)
    };
    for form in forms(false) {
        if let Some(other) = forms(false).find(|other| form.conflicts_with(other)) {
            let cause = format!("{} cannot be used with {}", form.flag(), other.flag());
            return Err(Error::usage(cause).help("leave one of them out"));
        }
    }
    for form in forms(false) {
        if let Some(other) = forms(true).find(|other| form.requires.contains(&other.name.as_str()))
        {
            return Err(Error::usage(format!("{} needs {}", form.flag(), other.flag())));
        }
    }
    Ok(())
}

/// Declares a struct of settings, with its defaults, its [`Settings`] and its `Deserialize`.
///
/// A member is `name: Type => syntax` or `name: Type = default => syntax`. Its doc comment is its
/// help, and the syntax, from [`syntax`], says how it is read from words.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct $name:ident $(under $heading:literal)? {
            $($(#[doc = $doc:literal])+ $member:ident: $type:ty $(= $default:expr)? => $syntax:expr,)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[doc = $doc])+ pub $member: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($member: $crate::settings::settings!(@default $($default)?),)* }
            }
        }

        impl $crate::settings::Settings for $name {
            fn fields(&mut self) -> Vec<$crate::settings::Field<'_>> {
                let (mut fields, defaults) = (Vec::new(), Self::default());
                $(
                    let member = $crate::settings::Member {
                        module: module_path!(),
                        name: stringify!($member),
                        help: concat!($($doc),+),
                        value: &mut self.$member,
                        default: defaults.$member,
                    };
                    fields.extend($crate::settings::Describe::fields($syntax, member));
                )*
                $(fields.iter_mut().for_each(|field| field.list_under($heading));)?
                fields
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                $crate::settings::TableSeed::read(from)
            }
        }
    };
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
}

pub(crate) use settings;
