use std::path::Path;

use hullform_io::{Document, Error, ReadOptions, Registry, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::glam::DVec3;
use hullform_kernel::model::Model;

pub(crate) fn attempt(name: &str, content: &[u8]) -> Result<(Model, String), Error> {
    let (registry, mut notes) = (Registry::new(), Notes::new());
    match registry.reader(Path::new(name), content)?.read(
        content,
        &ReadOptions::default(),
        &mut notes,
    )? {
        Document::Model(model) => Ok((model, notes.lines().join("\n"))),
        other => Err(Error::new(other.kind())),
    }
}

/// The model and the notes of a file, which must be known by its content alone.
#[track_caller]
pub(crate) fn read(content: impl AsRef<[u8]>) -> (Model, String) {
    attempt("nameless", content.as_ref()).unwrap()
}

#[track_caller]
pub(crate) fn refuses(name: &str, content: impl AsRef<[u8]>, phrases: &[&str]) {
    let error = attempt(name, content.as_ref()).unwrap_err();
    assert!(error.help().is_some(), "`{error}` names no way out");
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "`{error}` should mention `{phrase}`");
    }
}

#[track_caller]
pub(crate) fn write(
    name: &str,
    model: &Model,
    choose: impl Fn(&mut WriteOptions),
) -> (Vec<u8>, String) {
    let (mut options, mut notes) = (WriteOptions::default(), Notes::new());
    choose(&mut options);
    let document = Document::Model(model.clone());
    let bytes =
        Registry::new().writer(Path::new(name)).unwrap().write(&document, &options, &mut notes);
    (bytes.unwrap(), notes.lines().join("\n"))
}

pub(crate) fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(name)).unwrap()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub(crate) fn assert_bounds(model: &Model, min: [f64; 3], max: [f64; 3]) {
    let bounds = model.bounds().unwrap();
    let error = bounds.min.distance(DVec3::from(min)) + bounds.max.distance(DVec3::from(max));
    assert!(error < 1e-6 * bounds.size(), "{bounds:?} is not {min:?} to {max:?}");
}

/// One of the small files that each show one rule of a format.
pub(crate) fn case(name: &str) -> String {
    String::from_utf8(fixture(&format!("formats/{name}"))).unwrap()
}

/// The text with a phrase changed, which must be in it.
#[track_caller]
pub(crate) fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "`{from}` is not there");
    text.replacen(from, to, 1)
}

/// The file gives so many faces, loses none, and has this area.
#[track_caller]
pub(crate) fn assert_faces(content: impl AsRef<[u8]>, count: usize, area: f64) {
    let (model, notes) = read(content);
    assert_eq!((model.faces.len(), model.lost_faces.len()), (count, 0), "{notes}");
    assert_close(model.area(), area, 2e-6);
}
