use glam::dvec2;
use hullform_kernel::Notes;
use hullform_kernel::drawing::{Anchor, Drawing, Path, Text};

use super::pdf::Pdf;
use super::svg::Svg;
use crate::{Document, Error, Format, WriteOptions};

/// A line from (1, 1) to (3, 2) inches and a name, on a sheet of 10 by 5 inches.
fn sheet(name: &str) -> Drawing {
    let mut sheet = Drawing::new(name, dvec2(0.254, 0.127));
    sheet.layer(name).paths.push(Path::open([dvec2(0.0254, 0.0254), dvec2(0.0762, 0.0508)]));
    sheet.layer(name).texts.push(Text::new(name, dvec2(0.1, 0.1), 0.005, Anchor::Start));
    sheet
}

fn written(format: &dyn Format, sheets: Vec<Drawing>, notes: &mut Notes) -> Result<Vec<u8>, Error> {
    format.write(&Document::Drawings(sheets), &WriteOptions::default(), notes)
}

/// The text of a PDF, and what its first page draws.
fn pdf(sheets: Vec<Drawing>, notes: &mut Notes) -> (String, String) {
    let file = written(&Pdf, sheets, notes).unwrap();
    let start = file.windows(7).position(|word| word == b"stream\n").unwrap() + 7;
    let page = miniz_oxide::inflate::decompress_to_vec_zlib(&file[start..]).unwrap();
    (String::from_utf8_lossy(&file).into_owned(), String::from_utf8_lossy(&page).into_owned())
}

#[test]
fn svg_is_in_true_millimetres_with_sheets_side_by_side() {
    let svg = written(&Svg, vec![sheet("<a&\"\0"), sheet("b")], &mut Notes::new()).unwrap();
    let svg = String::from_utf8(svg).unwrap();
    assert!(svg.contains(r#"width="520.7mm" height="127mm" viewBox="0 0 520.7 127""#));
    assert!(svg.contains("M25.4,101.6L76.2,76.2") && svg.contains("M292.1,101.6L342.9,76.2"));
    assert!(svg.contains(">&lt;a&amp;&quot; </text>") && !svg.contains("<a&"));
}

#[test]
fn svg_pens_are_in_pixels_on_a_screen_and_true_elsewhere() {
    let mut sheet = sheet("cut");
    (sheet.layers[0].line_width, sheet.layers[0].dashes) = (1e-5, vec![0.012, 0.006]);
    let svg = String::from_utf8(written(&Svg, vec![sheet], &mut Notes::new()).unwrap()).unwrap();
    let (screen, drawn) = svg.split_once("</style>").unwrap();
    let (_, rules) = screen.split_once("@media screen{").unwrap();
    assert!(rules.contains("path{vector-effect:non-scaling-stroke}"));
    assert!(rules.contains(r#"[stroke-width="0.01"]{stroke-width:calc(0.60px"#));
    assert!(rules.contains(r#"[stroke-dasharray="12 6"]{stroke-dasharray:12.0 6.0}"#));
    assert!(drawn.contains(r#"stroke-width="0.01" stroke-dasharray="12 6">"#));
    assert!(!drawn.contains("vector-effect"));
}

#[test]
fn pdf_has_72_points_to_the_inch_and_a_page_for_each_sheet() {
    let (file, page) = pdf(vec![sheet(") Tj \\"), sheet("b")], &mut Notes::new());
    assert_eq!(file.matches("/MediaBox [0 0 720 360]").count(), 2);
    assert!(page.contains("72 72 m\n216 144 l"), "{page}");
    assert!(page.contains(r"(\) Tj \\) Tj"), "{page}");
}

#[test]
fn a_page_too_long_for_readers_keeps_its_size_by_a_larger_unit() {
    let (mut long, mut notes) = (sheet("keel"), Notes::new());
    long.size.x = 7.62;
    let (file, page) = pdf(vec![long], &mut notes);
    assert!(file.contains("/MediaBox [0 0 10800 180]") && file.contains("/UserUnit 2"));
    assert!(page.contains("36 36 m") && !notes.is_empty());
}

#[test]
fn letters_that_helvetica_lacks_keep_their_meaning() {
    let mut notes = Notes::new();
    let (file, _) = pdf(vec![sheet("Blagojević Ω")], &mut notes);
    assert!(file.contains("<00> <0107>") && file.contains("<01> <03A9>") && notes.is_empty());
    pdf(vec![sheet("丸")], &mut notes);
    assert!(notes.lines()[0].contains('丸'));
}

#[test]
fn a_position_that_is_no_number_is_refused() {
    let mut broken = sheet("CUT");
    broken.layers[0].paths[0].points[0].x = f64::NAN;
    for format in [&Svg as &dyn Format, &Pdf] {
        let error = written(format, vec![broken.clone()], &mut Notes::new()).unwrap_err();
        assert!(error.to_string().contains("the layer `CUT`"));
        assert!(written(format, Vec::new(), &mut Notes::new()).is_err());
    }
}
