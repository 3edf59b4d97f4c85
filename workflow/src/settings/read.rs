//! Reads settings by serde.
//!
//! A derived reader would not do: keys are taken in any case and with `_` for `-`, and flattening
//! a group would lose the place of an error in the file.

use std::fmt;
use std::path::Path;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Field, Form, Settings};

/// A serde error has only a message, so its help goes on a second line.
pub(crate) fn help_follows<E: de::Error>(cause: String, help: String) -> E {
    E::custom(format!("{}\n{help}", cause.replace('\n', " ")))
}

/// Reads a table into these fields.
pub(crate) struct TableSeed<'a> {
    /// What messages call the table.
    pub(crate) title: String,
    pub(crate) fields: Vec<Field<'a>>,
    /// Where paths start from.
    pub(crate) folder: &'a Path,
}

impl TableSeed<'_> {
    /// Settings that stand alone, outside a project file.
    pub(crate) fn read<'de, S: Settings, D: Deserializer<'de>>(from: D) -> Result<S, D::Error> {
        let (mut settings, title) = (S::default(), "this step".to_owned());
        TableSeed { title, fields: settings.fields(), folder: Path::new("") }.deserialize(from)?;
        Ok(settings)
    }
}

impl<'de> DeserializeSeed<'de> for TableSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        from.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for TableSeed<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} to be a table of settings", self.title)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut table: A) -> Result<(), A::Error> {
        while let Some(at) = table.next_key_seed(KeySeed(&self))? {
            table
                .next_value_seed(ValueSeed { field: &mut self.fields[at], folder: self.folder })?;
        }
        Ok(())
    }
}

/// Reads a key as the place of its field.
struct KeySeed<'a, 'b>(&'a TableSeed<'b>);

impl<'de> DeserializeSeed<'de> for KeySeed<'_, '_> {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<usize, D::Error> {
        let key = String::deserialize(from)?.to_lowercase().replace('_', "-");
        let forms = self.0.fields.iter().map(Field::form);
        let is_it = |form: &Form| form.is_called(&key) || (form.name == "files" && key == "file");
        forms.clone().position(is_it).ok_or_else(|| {
            let names: Vec<&str> = forms.map(Form::shown_name).collect();
            let listed = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            help_follows(
                format!("{} has no setting `{key}`", self.0.title),
                format!("it has {listed}"),
            )
        })
    }
}

struct ValueSeed<'a, 'b> {
    field: &'a mut Field<'b>,
    folder: &'a Path,
}

impl<'de> DeserializeSeed<'de> for ValueSeed<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        let (Self { field, folder }, Words { mut words, are_texts }) =
            (self, Words::deserialize(from)?);
        // Numbers in a list make one value together, as in `scale = [2, 1, 1]`.
        if !(are_texts && field.form.is_repeated) {
            words = vec![words.join(",")];
        }
        for word in words {
            let outcome = match field.form.is_path {
                true => field.set(folder.join(word.replace('\\', "/")).as_os_str()),
                false => field.set(word.as_ref()),
            };
            outcome
                .map_err(|cause| de::Error::custom(format!("`{}`: {cause}", field.form.name)))?;
        }
        Ok(())
    }
}

/// A value, or each of a list of values, as it would be typed.
struct Words {
    words: Vec<String>,
    are_texts: bool,
}

impl Words {
    fn of(value: impl ToString) -> Self {
        Self { words: vec![value.to_string()], are_texts: false }
    }
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(WordsVisitor)
    }
}

struct WordsVisitor;

impl<'de> Visitor<'de> for WordsVisitor {
    type Value = Words;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a number, a text, true or false, or a list of those")
    }

    fn visit_bool<E>(self, value: bool) -> Result<Words, E> {
        Ok(Words::of(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Words, E> {
        Ok(Words::of(value))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Words, E> {
        Ok(Words::of(value))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Words, E> {
        Ok(Words::of(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Words, E> {
        Ok(Words { are_texts: true, ..Words::of(text.trim()) })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Words, A::Error> {
        let mut all = Words { words: Vec::new(), are_texts: true };
        while let Some(Words { words, are_texts }) = list.next_element()? {
            // A list within a list is one value, as each diagonal is in `[[1, 30], [2, 45]]`.
            all.are_texts &= are_texts || words.len() > 1;
            all.words.push(words.join(","));
        }
        Ok(all)
    }
}
