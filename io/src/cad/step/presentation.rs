//! The names, layers and colours of items.

use std::collections::HashMap;

use hullform_kernel::model::{Colour, Label};

use super::node::{File, Node};
use super::syntax::Value;

/// From a styled item to a surface's colour there are eight references and lists.
const DEEPEST_COLOUR: usize = 12;

pub(super) struct Presentation {
    layers: HashMap<u64, String>,
    colours: HashMap<u64, Colour>,
}

impl Presentation {
    /// Appearance that cannot be understood is passed over: it is no reason to refuse a hull.
    pub(super) fn of(file: &File<'_>) -> Self {
        let is_style = |node: &Node<'_>| node.kind.ends_with("STYLED_ITEM");
        let coloured = |style: Node<'_>| {
            Some((style.child(2).ok()?.id, colour(style.list(1).ok()?, DEEPEST_COLOUR)?))
        };
        let mut layers = HashMap::new();
        for layer in file.all_of("PRESENTATION_LAYER_ASSIGNMENT") {
            for item in layer.children(2).unwrap_or_default() {
                let item = if is_style(&item) { item.child(2).unwrap_or(item) } else { item };
                layers.insert(item.id, layer.text(0));
            }
        }
        Self { layers, colours: file.nodes().filter(is_style).filter_map(coloured).collect() }
    }

    /// The item's own label, with what it leaves unsaid taken from the item that holds it.
    pub(super) fn label(&self, item: Node<'_>, holder: &Label) -> Label {
        let name = Some(item.text(0)).filter(|name| !matches!(name.trim(), "" | "NONE"));
        let layer = self.layers.get(&item.id).unwrap_or(&holder.layer);
        let mut label = Label::new(name.unwrap_or_else(|| holder.name.clone()), layer);
        label.colour = self.colours.get(&item.id).copied().or(holder.colour);
        label
    }
}

/// The first colour among the values, or among those of what they refer to.
fn colour(node: Node<'_>, depth: usize) -> Option<Colour> {
    let deeper = depth.checked_sub(1)?;
    match node.kind {
        "COLOUR_RGB" => {
            let part = |index: usize| Some((node.number(index).ok()? * 255.0).round() as u8);
            Some(Colour(part(1)?, part(2)?, part(3)?))
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" => {
            let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
            let bits = names.iter().position(|&name| name == node.text(0))?;
            let [red, green, blue] = [1, 2, 4].map(|bit| if bits & bit == 0 { 0 } else { 255 });
            Some(Colour(red, green, blue))
        }
        _ => node.indices().find_map(|index| match node.value(index) {
            Value::List(_) => colour(node.list(index).ok()?, deeper),
            _ => colour(node.optional_child(index).ok()??, deeper),
        }),
    }
}
