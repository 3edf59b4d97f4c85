//! Names, levels and colours.

use std::collections::HashMap;

use hullform_kernel::model::{Colour, Label};

use super::directory::Entity;
use super::visit::{File, Visit};
use crate::cad::number;

/// The colours numbered from 1.
pub(super) const COLOURS: [Colour; 8] = [
    Colour(0, 0, 0),
    Colour(255, 0, 0),
    Colour(0, 255, 0),
    Colour(0, 0, 255),
    Colour(255, 255, 0),
    Colour(255, 0, 255),
    Colour(0, 255, 255),
    Colour(255, 255, 255),
];

/// What a level with no name is called, before its number.
pub(super) const UNNAMED_LEVEL: &str = "Level ";

pub(super) struct Labeller {
    levels: HashMap<i64, String>,
    /// Rhino labels an object that has no name with its type.
    trusts_labels: bool,
}

impl Labeller {
    pub(super) fn new(file: &File, writer: Option<&str>) -> Self {
        let named = |entity: &Entity| {
            let parameters = entity.parameters.as_ref().ok()?;
            Some((parameters.number(2)? as i64, parameters.string(3)?.to_owned()))
        };
        let levels = file.entities.iter().filter(|entity| (entity.kind, entity.form) == (406, 3));
        let trusts_labels = !writer.is_some_and(|writer| writer.starts_with("Rhino"));
        Self { levels: levels.filter_map(named).collect(), trusts_labels }
    }

    /// The entity's own label, with what it leaves unsaid taken from the entity that holds it.
    pub(super) fn label(&self, visit: &Visit<'_>, holder: &Label) -> Label {
        let short =
            Some(visit.entity.label.as_str()).filter(|l| self.trusts_labels && !l.is_empty());
        let name = name_property(visit).or(short).unwrap_or(&holder.name);
        let mut label = Label::new(name, self.layer(visit).unwrap_or_else(|| holder.layer.clone()));
        label.colour = colour(visit).or(holder.colour);
        label
    }

    fn layer(&self, visit: &Visit<'_>) -> Option<String> {
        let level = match visit.entity.level {
            // An entity on several levels points to their list, of which the first is taken.
            list @ ..0 => {
                visit.file.entity(-list as f64)?.parameters.as_ref().ok()?.number(2)? as i64
            }
            level => level,
        };
        let unnamed = || (level != 0).then(|| format!("{UNNAMED_LEVEL}{level}"));
        self.levels.get(&level).cloned().or_else(unnamed)
    }
}

fn colour(visit: &Visit<'_>) -> Option<Colour> {
    if visit.entity.colour >= 0 {
        return COLOURS.get((visit.entity.colour as usize).checked_sub(1)?).copied();
    }
    let definition = visit.file.entity(-visit.entity.colour as f64).filter(|e| e.kind == 314)?;
    let percentages = definition.parameters.as_ref().ok()?;
    let part = |index: usize| (percentages.number(index).unwrap_or(0.0) * 2.55).round() as u8;
    Some(Colour(part(1), part(2), part(3)))
}

/// The name (406, form 15) among the properties, whose count and pointers end the parameters.
fn name_property<'a>(visit: &Visit<'a>) -> Option<&'a str> {
    let trailing = visit.parameters.numbers.get(1 + coordinates_end(visit)?..)?;
    let property = |&pointer: &f64| {
        visit.file.entity(pointer).filter(|entity| matches!(entity.kind, 322 | 406 | 422))
    };
    let most = trailing.iter().rev().map_while(property).count();
    let is_listed = |&count: &usize| trailing.iter().rev().nth(count) == Some(&(count as f64));
    let count = (1..=most).find(is_listed)?;
    let mut properties = trailing[trailing.len() - count..].iter().filter_map(property);
    let name = properties.find(|entity| (entity.kind, entity.form) == (406, 15))?;
    name.parameters.as_ref().ok()?.string(2)
}

/// The place of the entity's last real number, which must not be mistaken for a pointer.
fn coordinates_end(visit: &Visit<'_>) -> Option<usize> {
    let count = |index: usize| number::whole(visit.parameters.number(index)?);
    Some(match visit.entity.kind {
        100 => 7,
        104 => 11,
        106 => 2 + count(2)? * [2, 3, 6].get(count(1)?.checked_sub(1)?)?,
        110 => 6,
        116 | 120 | 122 => 4,
        126 => 14 + 5 * count(1)? + count(2)?,
        128 => {
            let points = (count(1)? + 1).checked_mul(count(2)? + 1)?.checked_mul(4)?;
            points.checked_add(17 + count(1)? + count(2)? + count(3)? + count(4)?)?
        }
        _ => 0,
    })
}
