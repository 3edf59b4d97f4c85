//! The hull that the reader can turn. Its numbers go in attributes, for `hull.js` to draw.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use glam::{DVec3, Vec3};
use hullform_kernel::model::Colour;

use super::words::escaped;
use crate::{Scene, ViewError};

/// A scene's unit of length, and that of a normal, in the 16-bit numbers of the page.
const UNIT: f32 = 32000.0;
/// A line may stray by this share of the hull's size.
const SLACK: f32 = 1e-4;
const EDGE_COLOUR: &str = "25 35 50";

/// Lines and labels on a hull, which the reader of a report can switch on.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Marks {
    /// The words beside the switch.
    pub name: String,
    /// The colour of the lines and labels.
    pub colour: Colour,
    /// The corners of each line, in the hull's own coordinates.
    pub lines: Vec<Vec<DVec3>>,
    /// Words, each at a point of the hull.
    pub labels: Vec<(DVec3, String)>,
    /// Whether they are drawn on both sides of a half hull, and not only where they are given.
    pub is_mirrored: bool,
}

impl Marks {
    /// Marks with no lines or labels yet.
    pub fn new(name: impl Into<String>, colour: Colour) -> Self {
        let (lines, labels) = Default::default();
        Self { name: name.into(), colour, lines, labels, is_mirrored: false }
    }
}

/// The canvas and its controls, which stay hidden unless the script runs.
pub(super) fn turntable(scene: &Scene, marks: &[Marks]) -> Result<String, ViewError> {
    let (body, half) = (scene.few_triangles()?, if scene.is_half() { " data-half" } else { "" });
    let vertices = body.positions.iter().zip(&body.vertices);
    let vertices = packed(vertices.flat_map(|(&at, own)| [at, own.normal]).flat_map(whole_numbers));
    let triangles = packed(body.triangles.as_flattened().iter().map(|&corner| corner as i16));
    let edges = scene.skin.edges.segments.chunk_by(|one, next| one[1] == next[0]);
    let edges = lines(
        edges.map(|run| run.iter().map(|ends| ends[0]).chain([run[run.len() - 1][1]]).collect()),
    );
    let waterline = scene.waterline.map(|height| {
        format!(
            "<label><input type=\"checkbox\" checked data-waterline=\"{height:.5}\"> Waterline</label>\n"
        )
    });
    let drawn = marks.iter().filter(|own| !(own.lines.is_empty() && own.labels.is_empty()));
    let switches: String =
        waterline.into_iter().chain(drawn.map(|own| switch(scene, own))).collect();
    Ok(format!(
        "<div class=\"turntable\" hidden>\n<canvas tabindex=\"0\" role=\"img\" \
         aria-label=\"The hull. The arrow keys turn it, and + and - zoom.\" data-unit=\"{UNIT}\" \
         data-colour=\"{EDGE_COLOUR}\" data-lines=\"{edges}\" data-vertices=\"{vertices}\" \
         data-triangles=\"{triangles}\"{half}></canvas>\n<div class=\"controls\">\n{switches}</div>\n\
         {BUTTONS}</div>\n"
    ))
}

const BUTTONS: &str = r#"<div class="controls">
<button data-key="y">Profile</button><button data-key="z">Plan</button><button data-key="x">Body</button>
<button data-key="f">Reset</button><button data-key="-" aria-label="Zoom out">−</button>
<button data-key="+" aria-label="Zoom in">+</button>
<small>Drag to turn; scroll or pinch to zoom; Shift or two fingers to move. The shape is simplified.</small>
</div>
"#;

fn switch(scene: &Scene, marks: &Marks) -> String {
    let placed = |line: &Vec<DVec3>| line.iter().map(|&at| scene.placed(at)).collect::<Vec<_>>();
    let mut all: Vec<Vec<Vec3>> = marks.lines.iter().map(placed).collect();
    if marks.is_mirrored && scene.is_half() {
        let image = |line: &Vec<Vec3>| line.iter().map(|at| at.with_y(-at.y)).collect();
        all.extend(all.iter().map(image).collect::<Vec<_>>());
    }
    let label = |(at, words): &(DVec3, String)| {
        let [x, y, z] = whole_numbers(scene.placed(*at));
        format!("<data hidden value=\"{x} {y} {z}\">{}</data>", escaped(words))
    };
    let Colour(red, green, blue) = marks.colour;
    format!(
        "<label><input type=\"checkbox\" style=\"accent-color:rgb({red} {green} {blue})\" \
         data-colour=\"{red} {green} {blue}\" data-lines=\"{}\"> {}{}</label>\n",
        lines(all.into_iter()),
        escaped(&marks.name),
        marks.labels.iter().map(label).collect::<String>(),
    )
}

/// Each corner as x, y, z, and 1 if a line leads to it or 0 if one starts there.
fn lines(lines: impl Iterator<Item = Vec<Vec3>>) -> String {
    let corner =
        |(place, at): (usize, Vec3)| whole_numbers(at).into_iter().chain([(place > 0).into()]);
    packed(lines.flat_map(|line| thinned(&line).into_iter().enumerate().flat_map(corner)))
}

/// The corners that matter, after Douglas and Peucker.
fn thinned(line: &[Vec3]) -> Vec<Vec3> {
    let &[first, _, ..] = line else { return Vec::new() };
    let (mut kept, mut from, mut ends) = (vec![first], 0, vec![line.len() - 1]);
    while let Some(&to) = ends.last() {
        let chord = line[to] - line[from];
        let miss = |at: usize| {
            let offset = line[at] - line[from];
            let share = offset.dot(chord) / chord.length_squared().max(f32::MIN_POSITIVE);
            (offset.distance_squared(chord * share.clamp(0.0, 1.0)), at)
        };
        match (from + 1..to).map(miss).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((squared, at)) if squared > SLACK * SLACK => ends.push(at),
            _ => {
                kept.push(line[to]);
                from = to;
                ends.pop();
            }
        }
    }
    kept
}

fn whole_numbers(point: Vec3) -> [i16; 3] {
    (point * UNIT).round().to_array().map(|part| part as i16)
}

fn packed(numbers: impl Iterator<Item = i16>) -> String {
    STANDARD.encode(numbers.flat_map(i16::to_le_bytes).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_closed_line_is_thinned_to_its_corners() {
        let corners = [Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::ZERO];
        let side = |ends: &[Vec3]| {
            (0..50u8).map(|step| ends[0].lerp(ends[1], f32::from(step) / 50.0)).collect::<Vec<_>>()
        };
        let line: Vec<Vec3> = corners.windows(2).flat_map(side).chain([Vec3::ZERO]).collect();
        assert_eq!(thinned(&line), corners);
    }
}
