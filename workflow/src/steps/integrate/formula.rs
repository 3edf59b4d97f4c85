//! Formulas as people write them, evaluated by exmex.

use exmex::prelude::*;

use crate::{Error, Result};

/// A formula in up to three named variables.
pub(super) struct Formula {
    text: String,
    expression: FlatEx<f64>,
    /// For each variable that the formula uses, its place among the names it was given.
    places: Vec<usize>,
}

impl Formula {
    pub(super) fn new(text: &str, names: &[&str]) -> Result<Self> {
        let unreadable = |cause: String| {
            Error::new(format!("the formula `{text}` cannot be read: {cause}"))
                .help("write every product with *, and every function with brackets: 4*x*cos(x+2)")
        };
        let spelled = spelled_out(text).map_err(|cause| unreadable(cause.to_owned()))?;
        let expression =
            exmex::parse::<f64>(&spelled).map_err(|error| unreadable(error.to_string()))?;
        let place = |used: &String| {
            names.iter().position(|name| name == used).ok_or_else(|| {
                let allowed =
                    if names.is_empty() { "no variable".to_owned() } else { names.join(", ") };
                Error::new(format!("`{used}` in `{text}` is not known"))
                    .help(format!("this formula may use {allowed}, pi and e"))
            })
        };
        let places = expression.var_names().iter().map(place).collect::<Result<_>>()?;
        Ok(Self { text: text.to_owned(), expression, places })
    }

    /// Three formulas parted by semicolons.
    pub(super) fn vector(text: &str, names: &[&str]) -> Result<[Self; 3]> {
        let parts =
            text.split(';').map(|part| Self::new(part, names)).collect::<Result<Vec<_>>>()?;
        parts.try_into().map_err(|_| {
            Error::usage(format!("`{text}` must be three formulas parted by semicolons"))
        })
    }

    /// The value for the variables in the order of their names; NaN where it has none.
    pub(super) fn at(&self, values: &[f64]) -> f64 {
        let mut used = [0.0; 3];
        for (used, &place) in used.iter_mut().zip(&self.places) {
            *used = values[place];
        }
        self.expression.eval(&used[..self.places.len()]).unwrap_or(f64::NAN)
    }

    /// The derivative by the variable at this place among the names.
    pub(super) fn derivative(&self, place: usize) -> Result<Self> {
        let Some(index) = self.places.iter().position(|&own| own == place) else {
            return Self::new("0", &[]);
        };
        let expression = self.expression.clone().partial(index);
        let expression = expression
            .map_err(|error| Error::new(format!("`{}` has no derivative: {error}", self.text)))?;
        Ok(Self { text: self.text.clone(), expression, places: self.places.clone() })
    }
}

/// The formula with each power in brackets, and numbers without exponents.
///
/// Left to itself, exmex takes -x^2 as (-x)^2 and 2^3^2 as (2^3)^2, and does not read 1e-3.
fn spelled_out(text: &str) -> std::result::Result<String, &'static str> {
    if text.len() > 2000 {
        return Err("it is longer than 2000 characters");
    }
    let mut groups: Vec<Vec<String>> = vec![Vec::new()];
    for word in words(&text.replace("**", "^")) {
        let word = match word.as_str() {
            "(" if groups.len() > hullform_kernel::limits::NESTING => {
                return Err("its brackets are nested too deeply");
            }
            "(" => {
                groups.push(Vec::new());
                continue;
            }
            ")" => format!("({})", with_powers_bracketed(groups.pop().unwrap_or_default())?),
            _ => word,
        };
        let group = groups.last_mut().ok_or("a bracket is closed that was not opened")?;
        match group.last_mut() {
            Some(name)
                if word.starts_with('(')
                    && name.starts_with(char::is_alphabetic)
                    && !name.ends_with(')') =>
            {
                name.push_str(&word)
            }
            Some(before) if is_operand(before) && is_operand(&word) => {
                return Err("two values have no sign between them");
            }
            _ => group.push(word),
        }
    }
    match <[_; 1]>::try_from(groups) {
        Ok([whole]) => with_powers_bracketed(whole),
        Err(_) => Err("a bracket is not closed"),
    }
}

fn is_operand(word: &str) -> bool {
    word.starts_with(|letter: char| letter.is_alphanumeric() || letter == '(')
}

fn with_powers_bracketed(mut words: Vec<String>) -> std::result::Result<String, &'static str> {
    while let Some(sign) = words.iter().rposition(|word| word == "^") {
        let base = sign.checked_sub(1).filter(|&base| is_operand(&words[base]));
        let end = (sign + 1..words.len()).find(|&index| is_operand(&words[index]));
        let (base, end) = base.zip(end).ok_or("a power needs a value on each side")?;
        let power = format!("({}^({}))", words[base], words[sign + 1..=end].concat());
        words.splice(base..=end, [power]);
    }
    Ok(words.concat())
}

/// Numbers, names and single signs.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let prefix = |length: usize| Some((length, rest.get(..length)?.parse::<f64>().ok()?));
        let number = (first.is_ascii_digit() || first == '.')
            .then(|| (1..=rest.len().min(40)).rev().find_map(prefix));
        let (length, word) = match number.flatten() {
            Some((length, value)) => (length, value.to_string()),
            None if first.is_alphabetic() => {
                let name =
                    rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or(rest);
                (name.len(), if name == "pi" { "PI" } else { name }.to_owned())
            }
            None => (first.len_utf8(), first.to_string()),
        };
        words.push(word);
        rest = rest[length..].trim_start();
    }
    words
}
