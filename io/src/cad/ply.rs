//! PLY, as scanners write it: text or binary, points alone or with faces.

use glam::DVec3;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::Model;
use hullform_kernel::{Notes, limits};

use super::{damaged, failure, number, polygon, text, truncated, units};
use crate::{Document, Error, Format, ReadOptions};

pub(super) struct Ply;

impl Format for Ply {
    fn name(&self) -> &str {
        "PLY"
    }

    fn extensions(&self) -> &[&str] {
        &["ply"]
    }

    fn reads(&self) -> Option<&str> {
        Some("scanned points and meshes")
    }

    fn recognises(&self, content: &[u8]) -> bool {
        text::lines(text::without_byte_order_mark(content))
            .next()
            .is_some_and(|first| first.trim_ascii() == b"ply")
    }

    fn read(
        &self,
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        if !self.recognises(content) {
            return Err(damaged("it does not start with `ply`"));
        }
        let (elements, mut body) = header(content)?;
        let (mut vertices, mut faces) = (Vec::new(), Vec::new());
        for element in elements.iter().filter(|element| !element.properties.is_empty()) {
            match element.name.as_str() {
                "vertex" => vertices = body.vertices(element)?,
                "face" => faces = body.faces(element)?,
                _ => (0..element.count).try_for_each(|_| body.item(element, |_, _| ()))?,
            }
        }
        units::into_metres(model(vertices, &faces, notes)?, None, options, notes)
            .map(Document::Model)
    }
}

/// A mesh, or the points if there are no faces. `faces` has each one's count before its corners.
fn model(mut vertices: Vec<DVec3>, mut faces: &[u32], notes: &mut Notes) -> Result<Model, Error> {
    let (mut model, mut triangles, count) = (Model::new(), Vec::new(), vertices.len());
    while let Some((&corners, rest)) = faces.split_first() {
        let corners = &rest[..corners as usize];
        faces = &rest[corners.len()..];
        if let Some(corner) = corners.iter().find(|&&corner| {
            !vertices.get(corner as usize).is_some_and(|vertex| vertex.is_finite())
        }) {
            return Err(damaged(format!(
                "a face names vertex {corner}, which is missing or is not finite"
            )));
        }
        if corners.len() > 2 {
            polygon::triangulate(corners, &vertices, &mut triangles)?;
        }
    }
    if !triangles.is_empty() {
        vertices
            .iter_mut()
            .filter(|vertex| !vertex.is_finite())
            .for_each(|unused| *unused = DVec3::ZERO);
        model
            .meshes
            .push(Mesh::new(vertices, triangles).map_err(failure::malformed)?.welded().into());
        return Ok(model);
    }
    // A scanner writes NaN where it saw nothing.
    vertices.retain(|vertex| vertex.is_finite());
    if vertices.len() < count {
        notes.skipped(format!(
            "points that are not numbers were left out: {}",
            count - vertices.len()
        ));
    }
    if vertices.len() > limits::ENTITIES {
        let cause =
            format!("{} points are more than the limit of {}", vertices.len(), limits::ENTITIES);
        return Err(Error::over_limit(cause).with_help("thin the scan"));
    }
    model.points = vertices.into_iter().map(Into::into).collect();
    Ok(model)
}

#[derive(Clone, Copy)]
enum Scalar {
    /// Of so many bytes.
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

struct Property {
    name: String,
    /// For a list, the type of its count.
    count: Option<Scalar>,
    value: Scalar,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

/// What follows the header, and is still to be read.
struct Body<'a> {
    rest: &'a [u8],
    /// `None` for text.
    is_big_endian: Option<bool>,
}

fn scalar(name: &str) -> Result<Scalar, Error> {
    Ok(match name {
        "char" | "int8" => Scalar::Signed(1),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "short" | "int16" => Scalar::Signed(2),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "int" | "int32" => Scalar::Signed(4),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "float" | "float32" => Scalar::Float(4),
        "double" | "float64" => Scalar::Float(8),
        _ => {
            return Err(damaged(format!(
                "{} is not a type of number",
                text::quoted(name.as_bytes())
            )));
        }
    })
}

fn header(content: &[u8]) -> Result<(Vec<Element>, Body<'_>), Error> {
    let (mut elements, mut format, mut rest) = (Vec::<Element>::new(), None, content);
    for number in 1.. {
        let end = memchr::memchr(b'\n', rest).ok_or_else(|| truncated("inside its header"))?;
        let line = String::from_utf8_lossy(&rest[..end]);
        rest = &rest[end + 1..];
        let bad = || {
            damaged(format!("{} is not a line of a header", text::quoted(line.as_bytes())))
                .at_line(number)
        };
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["end_header"] => break,
            ["format", "ascii", _] => format = Some(None),
            ["format", "binary_little_endian", _] => format = Some(Some(false)),
            ["format", "binary_big_endian", _] => format = Some(Some(true)),
            ["element", name, count] => elements.push(Element {
                name: name.into(),
                count: count.parse().map_err(|_| bad())?,
                properties: Vec::new(),
            }),
            ["property", ref types @ .., name] => {
                let (count, value) = match *types {
                    [value] => (None, scalar(value)?),
                    ["list", count, value] => (Some(scalar(count)?), scalar(value)?),
                    _ => return Err(bad()),
                };
                elements.last_mut().ok_or_else(bad)?.properties.push(Property {
                    name: name.into(),
                    count,
                    value,
                });
            }
            ["format" | "element", ..] => return Err(bad()),
            _ => {}
        }
    }
    Ok((
        elements,
        Body { rest, is_big_endian: format.ok_or_else(|| damaged("its header names no format"))? },
    ))
}

impl Body<'_> {
    fn number(&mut self, scalar: Scalar) -> Result<f64, Error> {
        let ends = || truncated("before all the points and faces that it announces");
        let Some(is_big_endian) = self.is_big_endian else {
            let rest = self.rest.trim_ascii_start();
            let (word, rest) =
                rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
            self.rest = rest;
            let special = || str::from_utf8(word).ok()?.parse().ok();
            let bad = || {
                if word.is_empty() {
                    ends()
                } else {
                    damaged(format!("{} is not a number", text::quoted(word)))
                }
            };
            return number::parse_real(word).or_else(special).ok_or_else(bad);
        };
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = scalar;
        let bytes = self.rest.split_off(..size).ok_or_else(ends)?;
        let join = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits =
            if is_big_endian { bytes.iter().fold(0, join) } else { bytes.iter().rfold(0, join) };
        let spare = 64 - 8 * size;
        Ok(match scalar {
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Signed(_) => ((bits << spare).cast_signed() >> spare) as f64,
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        })
    }

    /// Reads one vertex, face or other item, and gives `take` each value with its property's index.
    fn item(&mut self, element: &Element, mut take: impl FnMut(usize, f64)) -> Result<(), Error> {
        for (index, property) in element.properties.iter().enumerate() {
            let count = property.count.map_or(Ok(1.0), |count| self.number(count))?;
            for _ in 0..number::whole(count)
                .ok_or_else(|| damaged(format!("a list cannot have {count} values")))?
            {
                take(index, self.number(property.value)?);
            }
        }
        Ok(())
    }

    fn vertices(&mut self, element: &Element) -> Result<Vec<DVec3>, Error> {
        let axes = ["x", "y", "z"]
            .map(|axis| element.properties.iter().position(|property| property.name == axis));
        if axes.contains(&None) {
            return Err(damaged("its vertices lack x, y or z"));
        }
        let vertex = |_| {
            let mut vertex = DVec3::ZERO;
            self.item(element, |index, value| {
                if let Some(axis) = axes.iter().position(|&own| own == Some(index)) {
                    vertex[axis] = value;
                }
            })?;
            Ok(vertex)
        };
        (0..element.count).map(vertex).collect()
    }

    /// Each face's count, and then its corners.
    fn faces(&mut self, element: &Element) -> Result<Vec<u32>, Error> {
        let list =
            element.properties.iter().position(|property| property.name.starts_with("vertex_ind"));
        let mut faces = Vec::new();
        for _ in 0..element.count {
            let start = faces.len();
            faces.push(0);
            let corner = |value| {
                number::whole(value).and_then(|whole| whole.try_into().ok()).unwrap_or(u32::MAX)
            };
            self.item(element, |index, value| {
                faces.extend((Some(index) == list).then(|| corner(value)))
            })?;
            faces[start] = (faces.len() - start - 1) as u32;
        }
        Ok(faces)
    }
}
