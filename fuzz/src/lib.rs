//! What every fuzz target of a file format does with its input.

use hullform_io::{Document, ReadOptions, Registry};
use hullform_kernel::hull::{Hull, Plane};
use hullform_kernel::model::Model;
use hullform_kernel::{Notes, Tolerance};

/// Reads a file in the format of this extension, and takes what it holds through to triangles and
/// a section. An error is a right answer; a panic, a hang or a number that is not finite is not.
pub fn read_and_use(extension: &str, content: &[u8]) {
    let registry = Registry::new();
    let format = registry.formats().find(|format| format.extensions().contains(&extension));
    let format = format.expect("the target names a built-in format");
    match format.read(content, &ReadOptions::default(), &mut Notes::new()) {
        Ok(Document::Model(model)) => use_model(model),
        Ok(Document::Offsets(table)) => {
            for station in &table.stations {
                assert!(station.offsets.iter().all(|at| (station.x + at.y + at.z).is_finite()));
            }
        }
        Ok(Document::Chines(chines)) => {
            assert!(chines.lines.iter().flat_map(|line| &line.points).all(|at| at.is_finite()));
        }
        _ => {}
    }
}

fn use_model(model: Model) {
    let Some(bounds) = model.bounds() else { return };
    assert!(bounds.extent().is_finite());
    // Coarse, so that the time goes into new inputs and not into triangles.
    let Ok(tolerance) = Tolerance::new(bounds.size() / 50.0) else { return };
    for mesh in model.stitched_meshes(tolerance, true).into_iter().flatten() {
        assert!(mesh.shape.area().is_finite());
    }
    let Ok(hull) = Hull::new(model, 0.0) else { return };
    for section in
        hull.sections(&[Plane::station(bounds.centre().x)], tolerance).into_iter().flatten()
    {
        assert!(section.curves.iter().all(|curve| curve.length().is_finite()));
    }
}
