//! `hullform info`: what was read, and anything about it that looks wrong.

use std::collections::BTreeMap;

use hullform_io::Document;
use hullform_kernel::hull::{Hull, Side};
use hullform_kernel::model::Model;
use hullform_kernel::table::{Cell, Table};
use hullform_kernel::{Bounds, Notes};
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::flags::{Input, layer_name};
use crate::job::Job;
use crate::subject::Subject;

/// Show what a file holds, and anything about it that looks wrong
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform info hull.igs --exclude-layer Deck")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
}

pub(crate) fn run(args: &Args, job: &mut Job) -> Result<()> {
    let subject = Subject::load(&args.input, job)?;
    let model = subject.model(job)?;
    let bounds = model
        .bounds()
        .ok_or_else(|| Failure::new("it holds no geometry").in_file(&subject.path))?;
    let has_skin = !(model.faces.is_empty() && model.meshes.is_empty());
    let hull = has_skin.then(|| subject.hull(job)).transpose()?;
    let side = hull.map_or(Side::of(bounds), Hull::side);
    let triangles: usize = model.meshes.iter().map(|mesh| mesh.shape.triangles().len()).sum();
    let area = model.area();
    job.report(json!({
        "format": subject.format,
        "writer": model.writer,
        "units": subject.unit(),
        "faces": model.faces.len(),
        "trimmed_faces": model.faces.iter().filter(|face| face.shape.is_trimmed()).count(),
        "curves": model.curves.len(),
        "triangles": triangles,
        "points": model.points.len(),
        "area": area,
        "bounds": [bounds.min, bounds.max],
        "half": side != Side::Both,
    }));

    let made_from = match subject.document {
        Document::Model(_) => String::new(),
        ref other => format!(", made from {}", other.kind()),
    };
    let counts = [
        (model.faces.len(), "face"),
        (model.curves.len(), "curve"),
        (triangles, "triangle"),
        (model.points.len(), "point"),
    ];
    let counted = |(count, what): (usize, &str)| {
        (count > 0).then(|| format!("{count} {what}{}", if count == 1 { "" } else { "s" }))
    };
    let mut facts = vec![("format", subject.format.clone())];
    facts.extend(model.writer.clone().map(|writer| ("written by", writer)));
    facts.push(("units", subject.unit().to_string()));
    facts.push((
        "holds",
        counts.into_iter().filter_map(counted).collect::<Vec<_>>().join(", ") + &made_from,
    ));
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let [least, most, extent] =
            [bounds.min, bounds.max, bounds.extent()].map(|corner| Cell::Number(corner[axis], 3));
        facts.push((name, format!("{least} to {most} m ({extent} m)")));
    }
    facts.push(("sides", side_in_words(side).to_owned()));
    if let Some(hull) = hull {
        facts.push(("area", format!("{area:.3} m²")));
        facts.extend(survey(hull, job));
    }
    let mut table = Table::new("", ["", ""]);
    table.rows = facts.into_iter().map(|(name, fact)| vec![name.into(), fact.into()]).collect();
    job.show(table);
    show_layers(model, job);
    if hull.is_none() {
        warn_of_oddities(bounds, &mut job.notes);
    }
    Ok(())
}

fn side_in_words(side: Side) -> &'static str {
    match side {
        Side::Both => "whole",
        Side::Positive => "half, on y >= 0",
        Side::Negative => "half, on y <= 0",
    }
}

fn survey(hull: &Hull, job: &mut Job) -> Vec<(&'static str, String)> {
    let survey = match hull.survey(&mut job.notes) {
        Ok(survey) => survey,
        Err(error) => {
            job.notes.add(format!("the skin's edges could not be surveyed: {error}"));
            return Vec::new();
        }
    };
    let length = survey.open_edges.iter().fold(0.0, |sum, [from, to]| sum + from.distance(*to));
    let lowest = survey.open_edges.iter().flatten().map(|end| end.z).reduce(f64::min);
    job.report(json!({ "open_edge_length": length, "lowest_open_edge": lowest, "widest_gap": survey.widest_gap }));
    let open = lowest.map_or("none".to_owned(), |z| {
        format!("{length:.3} m in all, the lowest at z = {} m", Cell::Number(z, 3))
    });
    let gaps = if survey.widest_gap > 0.0 {
        format!("up to about {:.1} mm, which are bridged", survey.widest_gap * 1e3)
    } else {
        "none found".to_owned()
    };
    vec![("open edges", open), ("gaps", gaps)]
}

fn show_layers(model: &Model, job: &mut Job) {
    let kinds = [model.faces.len(), model.curves.len(), model.meshes.len(), model.points.len()];
    let kind_of_each =
        kinds.into_iter().enumerate().flat_map(|(kind, count)| std::iter::repeat_n(kind, count));
    let mut layers: BTreeMap<&str, [usize; 4]> = BTreeMap::new();
    for (label, kind) in model.labels().zip(kind_of_each) {
        layers.entry(layer_name(label)).or_default()[kind] += 1;
    }
    let mut table = Table::new("", ["layer", "faces", "curves", "meshes", "points"]);
    let mut listed = Vec::new();
    for (name, counts @ [faces, curves, meshes, points]) in layers {
        table.rows.push(
            std::iter::once(name.into())
                .chain(counts.map(|count| Cell::Number(count as f64, 0)))
                .collect(),
        );
        listed.push(json!({ "name": name, "faces": faces, "curves": curves, "meshes": meshes, "points": points }));
    }
    job.show(table);
    job.report(json!({ "layers": listed }));
}

/// Notes a size or a shape which suggests that the units or the axes are not what they seem.
pub(crate) fn warn_of_oddities(bounds: Bounds, notes: &mut Notes) {
    let (size, extent) = (bounds.size(), bounds.extent());
    if size > 500.0 {
        notes.add_once(format!("the hull is {size:.0} m long, longer than any ship; if the file is in millimetres, give --units mm"));
    } else if size < 0.2 {
        notes.add_once(format!(
            "the hull is only {:.1} mm long; if the file's unit is wrong, give --units",
            size * 1e3
        ));
    }
    // A hull is centred on its centreplane, or starts from it; and it is broader than it is deep.
    let lopsidedness = |axis: usize| (bounds.min[axis] + bounds.max[axis]).abs() / extent[axis];
    let is_half_across_z = (lopsidedness(2) - 1.0).abs() < 0.01 && Side::of(bounds) == Side::Both;
    let is_across_z = lopsidedness(2) < 0.005 || (is_half_across_z && lopsidedness(1) < 0.99);
    if extent.x < 0.6 * size {
        let axes = if extent.z == size { "zxy" } else { "y-xz" };
        notes.add_once(format!(
            "the hull's length does not lie along x; --axes turns it, for example --axes {axes}"
        ));
    } else if is_across_z && lopsidedness(1) > 0.05 {
        notes.add_once("the hull looks Y-up, with its breadth along z; if so, give --up y");
    } else if Side::of(bounds) == Side::Both && lopsidedness(1) > 0.1 {
        notes.add_once("the hull crosses y = 0 but is not centred on it; it is taken as whole, and not mirrored");
    }
}
