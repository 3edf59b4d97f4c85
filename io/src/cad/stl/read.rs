//! Triangles from either kind of file. Their order of corners is trusted, and not their normals.

use glam::DVec3;
use hullform_kernel::mesh::{Mesh, MeshError};
use hullform_kernel::model::{Label, Model, Object};
use hullform_kernel::{Notes, limits};

use super::{FACET, HEADER, TITLE};
use crate::cad::{EXPORT_AGAIN, damaged, failure, number, text, truncated, units};
use crate::{Error, ReadOptions};

fn stated_count(content: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*content.get(TITLE..)?.first_chunk()?) as usize)
}

pub(super) fn has_binary_length(content: &[u8]) -> bool {
    stated_count(content).is_some_and(|count| count as u64 * 50 + 84 == content.len() as u64)
}

/// A binary file may begin with `solid` too, but does not go on to `facet`.
pub(super) fn starts_as_text(content: &[u8]) -> bool {
    let start = text::without_byte_order_mark(&content[..content.len().min(1024)]);
    let start = start.trim_ascii_start().to_ascii_lowercase();
    let has = |word: &[u8]| memchr::memmem::find(&start, word).is_some();
    start.starts_with(b"solid") && !start.contains(&0) && (has(b"facet") || has(b"endsolid"))
}

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let is_text = !has_binary_length(content) && starts_as_text(content);
    let solids =
        if is_text { from_text(content, notes)? } else { vec![from_binary(content, notes)?] };
    let unit = solids.first().and_then(|solid| units::signed(solid.title));
    let mut model = Model::new();
    for Solid { title, corners } in solids {
        let count = corners.len() / 3;
        let triangles = (0..count as u32).map(|index| [0, 1, 2].map(|k| 3 * index + k)).collect();
        let mesh = Mesh::new(corners, triangles);
        let shape =
            mesh.map_err(|error| failure::malformed(error).with_help(EXPORT_AGAIN))?.welded();
        let empty = count - shape.triangles().len();
        if empty > 0 {
            notes.repaired(format!(
                "triangles with two corners in one place were left out: {empty}"
            ));
        }
        let name = if is_text && unit.is_none() { text::decode(title) } else { String::new() };
        if !shape.triangles().is_empty() {
            model.meshes.push(Object { shape, label: Label::new(name, "") });
        }
    }
    units::into_metres(model, unit, options, notes)
}

#[derive(Default)]
struct Solid<'a> {
    title: &'a [u8],
    /// Three for each triangle.
    corners: Vec<DVec3>,
}

fn from_binary<'a>(content: &'a [u8], notes: &mut Notes) -> Result<Solid<'a>, Error> {
    let stated = stated_count(content).ok_or_else(|| truncated("inside its header"))?;
    let (facets, surplus) = content[HEADER..].as_chunks::<FACET>();
    if stated > facets.len() {
        let held = facets.len();
        return Err(truncated(format!("after {held} of the {stated} triangles that it announces")));
    }
    // Some writers never go back to fill in the count.
    let count = if stated == 0 && surplus.is_empty() { facets.len() } else { stated };
    if count > limits::TRIANGLES {
        return Err(failure::malformed(MeshError::TooManyTriangles(count as f64)));
    }
    if content.len() > HEADER + FACET * count {
        notes.skipped(format!(
            "what follows the {count} triangles that the file announces was skipped"
        ));
    }
    let corners = |facet: &[u8; FACET]| {
        let (numbers, _) = facet.as_chunks::<4>();
        let number = |index: usize| f64::from(f32::from_le_bytes(numbers[index]));
        [3, 6, 9].map(|x| DVec3::new(number(x), number(x + 1), number(x + 2)))
    };
    let corners = facets[..count].iter().flat_map(corners).collect();
    Ok(Solid { title: &content[..TITLE], corners })
}

fn from_text<'a>(content: &'a [u8], notes: &mut Notes) -> Result<Vec<Solid<'a>>, Error> {
    let mut words = Words { content, rest: text::without_byte_order_mark(content) };
    let (mut solids, mut solid, mut facet) = (Vec::new(), Solid::default(), None);
    let mut is_ended = true;
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        if is("vertex") {
            solid.corners.push(DVec3::new(words.number()?, words.number()?, words.number()?));
            facet = Some(facet.unwrap_or(0) + 1);
        } else if is("facet") {
            (facet, is_ended) = (facet.or(Some(0)), false);
        } else if is("endfacet") {
            let corners = facet.take().unwrap_or(0);
            if corners != 3 {
                return Err(words.fault(format!("a facet has {corners} corners, not 3")));
            }
        } else if is("solid") && facet.is_none() {
            solids.push(std::mem::replace(
                &mut solid,
                Solid { title: words.title(), corners: Vec::new() },
            ));
        } else if is("endsolid") && facet.is_none() {
            words.title();
            is_ended = true;
        }
    }
    if facet.is_some() {
        return Err(truncated("inside a facet").at_line(text::line_at(content, content.len())));
    }
    if !is_ended {
        notes.warn(
            "the file has no `endsolid`, so it may have been cut short; copy or export it again",
        );
    }
    solids.push(solid);
    solids.retain(|solid| !solid.corners.is_empty());
    Ok(solids)
}

struct Words<'a> {
    content: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.rest.trim_ascii_start();
        // Eight bytes at a time, while none of them is a space or below it.
        let is_solid = |bytes: &&[u8; 8]| {
            let (word, ones) = (u64::from_le_bytes(**bytes), u64::MAX / 255);
            word.wrapping_sub(ones * 0x21) & !word & (ones * 0x80) == 0
        };
        let solid = 8 * rest.as_chunks().0.iter().take_while(is_solid).count();
        let end = rest[solid..].iter().position(u8::is_ascii_whitespace);
        let length = end.map_or(rest.len(), |end| solid + end);
        self.rest = &rest[length..];
        (length > 0).then(|| &rest[..length])
    }

    /// The rest of the line, unless the whole file is on one.
    fn title(&mut self) -> &'a [u8] {
        let line = text::lines(self.rest).next().unwrap_or_default();
        let length = memchr::memmem::find(line, b"facet normal").unwrap_or(line.len());
        self.rest = &self.rest[length..];
        line[..length].trim_ascii()
    }

    fn number(&mut self) -> Result<f64, Error> {
        let rest = self.rest.trim_ascii_start();
        if let Some((value, length)) = number::leading_real(rest)
            && rest.get(length).is_some_and(u8::is_ascii_whitespace)
        {
            self.rest = &rest[length..];
            return Ok(value);
        }
        let Some(word) = self.next() else {
            let line = text::line_at(self.content, self.content.len());
            return Err(truncated("inside a facet").at_line(line));
        };
        number::parse_real(word)
            .ok_or_else(|| self.fault(format!("{} is not a finite number", text::quoted(word))))
    }

    fn fault(&self, cause: String) -> Error {
        let line = text::line_at(self.content, self.content.len() - self.rest.len() - 1);
        damaged(cause).at_line(line)
    }
}
