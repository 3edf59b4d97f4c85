//! The tree of layers that a model's labels call for, and the attributes of each object.

use std::collections::HashMap;

use hullform_kernel::Notes;
use hullform_kernel::model::{Colour, Label};

use super::attributes::{FROM_OBJECT, HIDDEN, NESTING_MARK, tag};
use super::codes::{self, Class};
use super::sink::Sink;

/// Layers and objects are numbered from these, so that the same model always gives the same file.
const FIRST_LAYER: u128 = 0x68756C6C_666F_4000_8000_000000000000;
const FIRST_OBJECT: u128 = 0x68756C6C_666F_4000_8001_000000000000;

#[derive(Default)]
pub(super) struct Layers {
    layers: Vec<Layer>,
    /// By parent and name in lower case, since Rhino does not tell cases apart.
    children: HashMap<(Option<usize>, String), usize>,
    /// By the name in a label.
    named: HashMap<String, usize>,
}

struct Layer {
    name: String,
    parent: Option<usize>,
    /// That of its first object, unless another of them has none.
    colour: Option<Colour>,
    is_used: bool,
    /// Whether anything on it or below it is shown.
    is_shown: bool,
}

impl Layers {
    /// The layers for some labels, each with whether it is hidden.
    pub(super) fn of<'a>(
        labels: impl Iterator<Item = (&'a Label, bool)>,
        notes: &mut Notes,
    ) -> Self {
        let mut tree = Self::default();
        for (label, is_hidden) in labels {
            let index = tree.add(&label.layer, notes);
            let layer = &mut tree.layers[index];
            if !std::mem::replace(&mut layer.is_used, true) || label.colour.is_none() {
                layer.colour = label.colour;
            }
            let mut above = Some(index).filter(|_| !is_hidden);
            while let Some(index) = above {
                tree.layers[index].is_shown = true;
                above = tree.layers[index].parent;
            }
        }
        // Rhino needs a layer to draw on.
        if !tree.layers.iter().any(|layer| layer.is_shown) {
            let index = tree.add("", notes);
            tree.layers[index].is_shown = true;
        }
        tree
    }

    fn add(&mut self, whole_name: &str, notes: &mut Notes) -> usize {
        if let Some(&known) = self.named.get(whole_name) {
            return known;
        }
        let mut parent = None;
        for part in whole_name.split(NESTING_MARK) {
            let name = valid(part);
            let index =
                *self.children.entry((parent, name.to_lowercase())).or_insert(self.layers.len());
            if index == self.layers.len() {
                self.layers.push(Layer {
                    name,
                    parent,
                    colour: None,
                    is_used: false,
                    is_shown: false,
                });
            }
            let name = &self.layers[index].name;
            if name != part && !whole_name.is_empty() {
                let part = part.escape_debug();
                notes.read_as(format!(
                    "the layer `{part}` was written as `{name}`, which Rhino allows"
                ));
            }
            parent = Some(index);
        }
        *self.named.entry(whole_name.to_owned()).or_insert(parent.unwrap_or_default())
    }

    pub(super) fn add_records(&self, table: &mut Sink) {
        let id = |index: usize| FIRST_LAYER + index as u128;
        for (index, layer) in self.layers.iter().enumerate() {
            let mut data = Sink::default();
            data.version(1, 6).indices([usize::from(!layer.is_shown), index]).ints([-1, -1, 0]);
            add_colour(&mut data, layer.colour.unwrap_or(Colour::BLACK))
                .zeros(20)
                .string(&layer.name);
            // The usual line type, printing colour and width; unlocked; and expanded in the panel.
            data.put(&[layer.is_shown.into()]).ints([-1, -1]).reals([0.0]).put(&[0]);
            data.uuid(id(index)).uuid(layer.parent.map_or(0, id)).put(&[1]);
            table.chunk(codes::LAYER_RECORD, |record| record.instance(Class::Layer, data, None));
        }
    }

    /// The attributes of the object of this number, whose label must be one that made the layers.
    pub(super) fn attributes(&self, number: usize, label: &Label, is_hidden: bool) -> Sink {
        let (index, mut data) = (self.named[&label.layer], Sink::default());
        let layer = &self.layers[index];
        data.version(2, 0).uuid(FIRST_OBJECT + number as u128).indices([index]);
        if !label.name.is_empty() {
            data.put(&[tag::NAME]).string(&label.name);
        }
        let colour = label.colour.filter(|&own| Some(own) != layer.colour || own == Colour::BLACK);
        if let Some(colour) = colour {
            add_colour(data.put(&[tag::COLOUR]), colour);
        }
        if is_hidden && layer.is_shown {
            data.put(&[tag::VISIBLE, 0, tag::MODE, HIDDEN]);
        }
        if colour.is_some() {
            data.put(&[tag::COLOUR_SOURCE, FROM_OBJECT]);
        }
        data.put(&[0]);
        data
    }
}

fn add_colour(data: &mut Sink, Colour(red, green, blue): Colour) -> &mut Sink {
    data.put(&[red, green, blue, 0])
}

/// A name with no control character, no space at either end, and no bracket at its start.
fn valid(name: &str) -> String {
    match name.replace(char::is_control, " ").trim() {
        "" => "Default".to_owned(),
        name if name.starts_with(['(', ')', '[', ']', '{', '}']) => format!("_{name}"),
        name => name.to_owned(),
    }
}
