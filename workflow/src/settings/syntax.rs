//! The ways in which a member of some settings is read from words.

use std::ffi::OsStr;
use std::path::PathBuf;

use super::names::clear_name;
use super::values::{self, Parsed};
use super::{Field, Form, Settings, Slot};

type Parser<V> = fn(&str) -> Parsed<V>;
type Reader<T> = Box<dyn Fn(&mut T, &OsStr) -> Parsed<()>>;

/// A word that a setting takes, what it stands for, and its help.
pub(crate) type Choice<V> = (&'static str, V, &'static str);

/// How a member of type `T` is read.
pub(crate) struct Syntax<T> {
    form: Form,
    reader: Reader<T>,
}

/// The syntax of a member that is itself a struct of settings. They are listed in its place.
pub(crate) struct Group;

/// What the declaration of a member says.
pub(crate) struct Member<'a, T> {
    pub(crate) module: &'static str,
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) value: &'a mut T,
    pub(crate) default: T,
}

/// Makes the fields of a member.
pub(crate) trait Describe<T> {
    fn fields(self, member: Member<'_, T>) -> Vec<Field<'_>>;
}

impl<T: Settings> Describe<T> for Group {
    fn fields(self, member: Member<'_, T>) -> Vec<Field<'_>> {
        member.value.fields()
    }
}

impl<T: Clone + PartialEq> Describe<T> for Syntax<T> {
    fn fields(self, member: Member<'_, T>) -> Vec<Field<'_>> {
        let (name, help) =
            (member.name.trim_start_matches("r#").replace('_', "-"), member.help.trim());
        let form = Form { clear_name: clear_name(member.module, &name), name, help, ..self.form };
        vec![Field { form, slot: Box::new((member, self.reader)) }]
    }
}

impl<T: Clone + PartialEq> Slot for (Member<'_, T>, Reader<T>) {
    fn read(&mut self, words: &OsStr) -> Parsed<()> {
        self.1(self.0.value, words)
    }

    fn reset(&mut self) {
        self.0.value.clone_from(&self.0.default);
    }

    fn is_default(&self) -> bool {
        *self.0.value == self.0.default
    }
}

impl<T> Syntax<T> {
    fn new(form: Form, read: impl Fn(&mut T, &str) -> Parsed<()> + 'static) -> Self {
        let reader = move |member: &mut T, words: &OsStr| {
            read(member, words.to_str().ok_or("it is not Unicode text")?)
        };
        Self { form, reader: Box::new(reader) }
    }

    /// It does nothing without these other settings.
    pub(crate) fn requires(mut self, names: &'static [&'static str]) -> Self {
        self.form.requires = names;
        self
    }

    /// It cannot go with these other settings.
    pub(crate) fn conflicts(mut self, names: &'static [&'static str]) -> Self {
        self.form.conflicts = names;
        self
    }

    /// A command line gives it with no flag.
    pub(crate) fn positional(mut self) -> Self {
        self.form.is_positional = true;
        self
    }

    /// A word that begins with a minus is the next flag, and not its value.
    pub(crate) fn unsigned(mut self) -> Self {
        self.form.is_signed = false;
        self
    }
}

fn valued(value_name: &'static str) -> Form {
    Form { value_name: Some(value_name), is_signed: true, ..Form::default() }
}

fn repeated(value_name: &'static str) -> Form {
    Form { is_repeated: true, ..valued(value_name) }
}

/// On or off.
pub(crate) fn switch() -> Syntax<bool> {
    Syntax::new(Form::default(), |member, text| {
        text.parse().map(|is_on| *member = is_on).map_err(|_| "it must be true or false".into())
    })
}

/// One value, for a member that is that value or an option of it.
pub(crate) fn one<V: 'static, T: From<V>>(name: &'static str, parse: Parser<V>) -> Syntax<T> {
    Syntax::new(valued(name), move |member, text| parse(text).map(|value| *member = value.into()))
}

/// One more value each time that it is given.
pub(crate) fn many<V: 'static>(name: &'static str, parse: Parser<V>) -> Syntax<Vec<V>> {
    Syntax::new(repeated(name), move |member: &mut Vec<V>, text| {
        parse(text).map(|value| member.push(value))
    })
}

/// A list of numbers, which grows each time that it is given.
pub(crate) fn lists(parse: Parser<Vec<f64>>) -> Syntax<Vec<f64>> {
    Syntax::new(repeated("LIST"), move |member: &mut Vec<f64>, text| {
        parse(text).map(|values| member.extend(values))
    })
}

/// Any words.
pub(crate) fn text(name: &'static str) -> Syntax<Option<String>> {
    one(name, values::words).unsigned()
}

/// Names parted by commas.
pub(crate) fn names(name: &'static str) -> Syntax<Vec<String>> {
    let add = |member: &mut Vec<String>, text: &str| {
        member.extend(text.split(',').map(str::to_owned));
        Ok(())
    };
    Syntax::new(repeated(name), add).unsigned()
}

/// A file. Its name need not be Unicode.
pub(crate) fn path(name: &'static str) -> Syntax<Option<PathBuf>> {
    let set = |member: &mut Option<PathBuf>, words: &OsStr| {
        *member = Some(words.into());
        Ok(())
    };
    Syntax { form: Form { is_path: true, ..valued(name) }, reader: Box::new(set) }.unsigned()
}

/// One more file each time that it is given.
pub(crate) fn paths(name: &'static str) -> Syntax<Vec<PathBuf>> {
    let add = |member: &mut Vec<PathBuf>, words: &OsStr| {
        member.push(words.into());
        Ok(())
    };
    Syntax { form: Form { is_path: true, ..repeated(name) }, reader: Box::new(add) }.unsigned()
}

/// One of some words, in any case.
pub(crate) fn choice<V: Copy + 'static, T: From<V>>(
    name: &'static str,
    all: impl Into<Vec<Choice<V>>>,
) -> Syntax<T> {
    let all = all.into();
    Syntax::new(listing(valued(name), &all), move |member, text| {
        chosen(&all, text).map(|value| *member = value.into())
    })
}

/// Any of some words, parted by commas.
pub(crate) fn choices<V: Copy + 'static>(
    name: &'static str,
    all: impl Into<Vec<Choice<V>>>,
) -> Syntax<Vec<V>> {
    let all = all.into();
    Syntax::new(listing(repeated(name), &all), move |member: &mut Vec<V>, text| {
        text.split(',').try_for_each(|word| chosen(&all, word).map(|value| member.push(value)))
    })
}

fn listing<V>(form: Form, all: &[Choice<V>]) -> Form {
    let choices = all.iter().map(|&(word, _, help)| (word, help)).collect();
    Form { choices, is_signed: false, ..form }
}

fn chosen<V: Copy>(all: &[Choice<V>], text: &str) -> Parsed<V> {
    let found = all.iter().find(|(word, ..)| word.eq_ignore_ascii_case(text));
    found.map(|choice| choice.1).ok_or_else(|| {
        let words: Vec<&str> = all.iter().map(|choice| choice.0).collect();
        format!("it must be one of {}", words.join(", "))
    })
}
