//! A converter with one more format: WAMIT's low-order panel files (GDF), in and out.
//!
//! ```text
//! cargo run --example plug_in -- fixtures/cone_solid.igs cone.gdf
//! ```

use std::path::Path;

use hullform_io::{Document, Error, ErrorKind, Format, ReadOptions, Registry, WriteOptions};
use hullform_kernel::glam::DVec3;
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::Model;
use hullform_kernel::{Notes, Tolerance, Unit};

/// A title, a length with gravity, two flags for symmetry and a count; then four corners a panel.
struct Panels;

const HEADER_LINES: usize = 4;

impl Format for Panels {
    fn name(&self) -> &str {
        "GDF"
    }

    fn extensions(&self) -> &[&str] {
        &["gdf"]
    }

    fn reads(&self) -> Option<&str> {
        Some("panels")
    }

    fn writes(&self) -> Option<&str> {
        Some("panels")
    }

    fn read(
        &self,
        content: &[u8],
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Document, Error> {
        let unit = options.unit.unwrap_or(Unit::Metre);
        notes.read_as(format!("the panels were read in {unit}, and not mirrored"));
        let mut numbers = Vec::new();
        for (text, line) in String::from_utf8_lossy(content).lines().zip(1..).skip(HEADER_LINES) {
            for word in text.split_whitespace() {
                let not_a_number = |_| {
                    Error::new(format!("`{word}` is not a number"))
                        .with_kind(ErrorKind::Malformed)
                        .at_line(line)
                };
                numbers.push(word.parse::<f64>().map_err(not_a_number)? * unit.metres());
            }
        }
        if numbers.len() % 12 != 0 {
            return Err(Error::new("the last panel lacks a corner")
                .with_kind(ErrorKind::Malformed)
                .with_help("export it again"));
        }
        let corners: Vec<DVec3> = numbers.chunks(3).map(DVec3::from_slice).collect();
        let firsts = (0..corners.len() as u32).step_by(4);
        let triangles = firsts.flat_map(|i| [[i, i + 1, i + 2], [i, i + 2, i + 3]]).collect();
        let mut model = Model::new();
        model.meshes.push(Mesh::new(corners, triangles).map_err(Error::new)?.welded().into());
        Ok(Document::Model(model))
    }

    fn write(
        &self,
        document: &Document,
        options: &WriteOptions,
        _notes: &mut Notes,
    ) -> Result<Vec<u8>, Error> {
        let Document::Model(model) = document else {
            return Err(Error::cannot_hold(self.name(), document));
        };
        let size = model.bounds().map_or(0.0, |bounds| bounds.size());
        let tolerance = options.tolerance.unwrap_or(Tolerance::for_meshes(size));
        let faces = model.stitched_meshes(tolerance, false).map_err(Error::new)?;
        let triangles: Vec<_> =
            faces.iter().chain(&model.meshes).flat_map(|mesh| mesh.shape.corners()).collect();
        let mut text = format!("hull\n1.0 9.80665\n0 0\n{}\n", triangles.len());
        // A triangle is a panel with one corner repeated.
        for corner in triangles.into_iter().flat_map(|[a, b, c]| [a, b, c, c]) {
            text += &format!("{} {} {}\n", corner.x, corner.y, corner.z);
        }
        Ok(text.into_bytes())
    }
}

fn convert(input: &Path, output: &Path, notes: &mut Notes) -> Result<(), Error> {
    let mut registry = Registry::new();
    registry.add(Panels);
    let document = registry.read(input, &ReadOptions::default(), notes)?;
    registry.write(output, &document, &WriteOptions::default(), notes)
}

fn main() -> Result<(), String> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, output] = &arguments[..] else { return Err("usage: plug_in IN OUT".to_owned()) };
    let mut notes = Notes::new();
    convert(input.as_ref(), output.as_ref(), &mut notes).map_err(|error| error.to_string())?;
    notes.lines().iter().for_each(|note| eprintln!("note: {note}"));
    Ok(())
}

#[test]
fn a_cone_keeps_its_area_through_the_plug_in() -> Result<(), Box<dyn std::error::Error>> {
    let (folder, mut notes) = (tempfile::tempdir()?, Notes::new());
    let [panels, mesh] = ["cone.gdf", "cone.stl"].map(|name| folder.path().join(name));
    convert(Path::new("../fixtures/cone_plate.igs"), &panels, &mut notes)?;
    convert(&panels, &mesh, &mut notes)?;
    let document = Registry::new().read(&mesh, &ReadOptions::default(), &mut notes)?;
    assert!(matches!(document, Document::Model(model) if (model.area() - 3.6782).abs() < 1e-3));
    Ok(())
}
