//! `plates` and `frames`.

mod kits;
mod marks;
mod shell;

use crate::support::{Scratch, assert_near, has_note};

const FISHING_BOAT: &str = "fixtures/fishing_boat.genforh --scale 2.4,1,1";

fn names(result: &serde_json::Value) -> Vec<&str> {
    result["plates"]
        .as_array()
        .unwrap()
        .iter()
        .map(|plate| plate["name"].as_str().unwrap())
        .collect()
}

#[test]
fn a_chine_boat_gets_both_sides_and_a_whole_transom_whose_edges_match() {
    let result = Scratch::new().json(&format!("plates {FISHING_BOAT} -o plates.dxf"));
    assert_eq!(
        names(&result),
        ["bottom port", "bottom starboard", "side port", "side starboard", "transom"]
    );
    assert_near(&result["plates"][4]["length"], 2.32, 1e-4);
    assert_eq!(result["seams"].as_array().unwrap().len(), 8);
    for seam in result["seams"].as_array().unwrap() {
        assert_near(&seam["lengths"][0], seam["lengths"][1].as_f64().unwrap(), 1e-4);
    }
}

#[test]
fn plates_are_weighed_and_judged_against_their_material() {
    let scratch = Scratch::new();
    let plate = |flags: &str| {
        scratch.json(&format!("plates fixtures/cone_plate.igs --one-side {flags}"))["plates"][0]
            .clone()
    };
    let steel = plate("--material steel --thickness 20mm");
    assert_near(&steel["mass"], steel["area"].as_f64().unwrap() * 0.02 * 7.85, 1e-12);
    assert_eq!(steel["exceeds"], serde_json::json!([]));
    assert_eq!(plate("--material plywood --thickness 20mm")["exceeds"][0], "bend_radius");
    assert_eq!(
        plate("--material steel --thickness 20mm --min-radius 1.2")["exceeds"][0],
        "bend_radius"
    );

    let dish = scratch.json(
        "plates fixtures/dished_plate.igs --one-side --strain-map strain.svg --report plates.csv",
    );
    let range = dish["plates"][0]["max_strain"].as_f64().unwrap()
        - dish["plates"][0]["min_strain"].as_f64().unwrap();
    assert!((1.0..1.25).contains(&(range / (0.2 * 0.2 / 6.0))), "{range}");
    assert!(
        has_note(&dish, "past the limits")
            && scratch.read("plates.csv").contains("past limit: strain")
    );
    assert!(scratch.read("strain.svg").contains("stretch"));
}

#[test]
fn a_kit_is_nested_with_its_frames_and_written_a_sheet_a_file() {
    let scratch = Scratch::new();
    let flags =
        "--thickness 5mm --sheet 6x2 --with-frames --ring 150mm --kerf 2mm --per-sheet -o kit.dxf";
    let result = scratch.json(&format!("plates {FISHING_BOAT} {flags}"));
    let nesting = &result["nesting"];
    let sheets = nesting["sheets"].as_u64().unwrap();
    assert!(nesting["yield"].as_f64().unwrap() > 0.55);
    assert!(nesting["pieces"].to_string().contains("frame x=4.8"));
    assert!(scratch.read(&format!("kit-{sheets:02}.dxf")).contains("SHEET"));
    assert!(
        !scratch.path("kit.dxf").exists()
            && !scratch.path(&format!("kit-{:02}.dxf", sheets + 1)).exists()
    );
}

#[test]
fn a_frames_coordinates_lie_on_its_circle_inside_the_plating() {
    let scratch = Scratch::new();
    let result = scratch.json(
        "frames fixtures/cone_solid.igs --x 2 --plating 50mm --point-spacing 250mm -o frame.csv",
    );
    assert_near(&result["frames"][0]["max_bevel"], 0.5_f64.atan().to_degrees(), 1e-3);
    let (radius, table) = (2000.0 - 50.0 * 1.25_f64.sqrt(), scratch.read("frame.csv"));
    assert!(table.lines().count() > 40);
    for row in table.lines().skip(1) {
        let offsets = row.rsplit(',').take(2).map(|cell| cell.parse::<f64>().unwrap() - radius);
        assert!((offsets.fold(0.0, f64::hypot) - radius).abs() < 0.2, "{row}");
    }
}

#[test]
fn a_seam_table_cuts_both_sides() {
    let scratch = Scratch::new();
    scratch
        .write("seam.csv", "line,x,y,z\nbutt,4.8,1.46,0.8\nbutt,4.8,1.51,1.2\nbutt,4.8,1.54,1.6\n");
    let result =
        scratch.json(&format!("plates {FISHING_BOAT} --seams seam.csv --omit bottom,transom"));
    assert_eq!(
        names(&result),
        ["side 1 port", "side 1 starboard", "side 2 port", "side 2 starboard"]
    );

    let line = format!("plates {FISHING_BOAT} --seams seam.csv --omit bottom,transom");
    let turned =
        "line;z (mm);x (m);y (cm)\nbutt;800;4,8;146\nbutt;1200;4,8;151\nbutt;1600;4,8;154\n";
    scratch.write("seam.csv", turned);
    let area = result["plates"][0]["area"].as_f64().unwrap();
    assert_near(&scratch.json(&line)["plates"][0]["area"], area, 1e-9);
    let remarked =
        "name,along,out,up,remark\rbutt,4.8,1.46,0.8,1\rbutt,4.8,1.51,1.2,\rbutt,4.8,1.54,1.6,top";
    scratch.write("seam.csv", remarked);
    assert_near(&scratch.json(&line)["plates"][0]["area"], area, 1e-9);
    for mistyped in ["butt,4.B,1.46,0.8\n", "butt,4,8,1,46,0,8\n"] {
        scratch.write("seam.csv", format!("{mistyped}butt,4.8,1.51,1.2\nbutt,4.8,1.54,1.6\n"));
        scratch.refuses(&line, 1, &["line 1", "three lengths"]);
    }
}

/// The lengths in millimetres of the level lines on a PDF's first page, read from its operators.
fn level_lines(pdf: &[u8]) -> Vec<f64> {
    let start = pdf.windows(7).position(|word| word == b"stream\n").unwrap() + 7;
    let page = miniz_oxide::inflate::decompress_to_vec_zlib(&pdf[start..]).unwrap();
    let page = String::from_utf8_lossy(&page);
    let words: Vec<&str> = page.split_whitespace().collect();
    let number = |word: &str| word.parse::<f64>().unwrap();
    let points_a_unit: f64 =
        words.windows(7).filter(|run| run[6] == "cm").map(|run| number(run[0])).product();
    let level = words.windows(6).filter(|run| run[2] == "m" && run[5] == "l" && run[1] == run[4]);
    level.map(|run| (number(run[3]) - number(run[0])) * points_a_unit * 25.4 / 72.0).collect()
}

#[test]
fn the_rulers_on_a_tiled_pdf_measure_true() {
    let scratch = Scratch::new();
    for (paper, media) in [("a4", "[0 0 595.2"), ("letter", "[0 0 612 792]")] {
        scratch
            .run(&format!("plates fixtures/cone_plate.igs --one-side --tile {paper} -o tiles.pdf"));
        assert!(scratch.read("tiles.pdf").contains(&format!("/MediaBox {media}")));
        let lines = level_lines(&std::fs::read(scratch.path("tiles.pdf")).unwrap());
        for ruler in [100.0, 50.8] {
            assert!(
                lines.iter().any(|length| (length - ruler).abs() < 0.005),
                "{ruler} is not in {lines:?}"
            );
        }
    }
}

#[test]
fn what_cannot_be_made_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    let plates = |flags: &str| format!("plates fixtures/cone_plate.igs -o out.dxf {flags}");
    scratch.refuses(&plates("--sheet 2440x1220"), 2, &["2440x1220mm"]);
    scratch.refuses(&plates("--sheet 2x1 --joint scarf"), 2, &["--scarf-length"]);
    scratch.refuses(&plates("--sheet 5x5mm"), 1, &["more pieces"]);
    scratch.refuses(&plates("--thickness 6"), 1, &["thickness", "6mm"]);
    scratch.refuses(&plates("--tile a4"), 2, &["PDF"]);
    scratch.refuses(&plates("--ring 50mm"), 2, &["--with-frames"]);
    scratch.refuses("frames fixtures/cone_solid.igs --x 99 -o out.dxf", 1, &["it spans x"]);
    scratch.refuses(
        "frames fixtures/cone_solid.igs --x 2 --plating 9 -o out.dxf",
        1,
        &["frame x=2"],
    );
    assert!(!scratch.path("out.dxf").exists());
}

#[test]
fn the_manuals_skiff_goes_from_its_table_to_cut_parts() {
    let (manual, scratch) = (include_str!("../../docs/templates.md"), Scratch::new());
    scratch.write(
        "skiff.csv",
        manual.split("```").find_map(|block| block.strip_prefix("csv\n")).unwrap(),
    );
    let reference = include_str!("../../docs/kits.md");
    let commands =
        manual.lines().chain(reference.lines()).filter_map(|line| line.strip_prefix("hullform "));
    let results: Vec<_> =
        commands.filter(|line| line.contains("skiff.csv")).map(|line| scratch.json(line)).collect();
    assert!(
        results[0]["plates"]
            .as_array()
            .unwrap()
            .iter()
            .all(|plate| plate["exceeds"] == serde_json::json!([]))
    );
    assert!(
        scratch.read("kit.svg").contains("scarf this face")
            && scratch.read("frames.dxf").contains("seen from aft")
    );
}

#[test]
fn a_hull_that_is_drawn_off_the_origin_gets_the_same_parts_and_marks() {
    let scratch = Scratch::new();
    scratch.run("new . --example dinghy");
    scratch.run("develop dinghy.csv --mirror -o whole.igs");
    let [centred, moved] = ["0", "0.3"].map(|y| {
        let line = format!(
            "plates whole.igs --move 0,{y},0 --thickness 6mm --lap 18mm --x 1,2 -o {y}.svg"
        );
        (scratch.json(&line), scratch.read(&format!("{y}.svg")))
    });
    let plates = centred.0["plates"].as_array().unwrap();
    for (plate, other) in plates.iter().zip(moved.0["plates"].as_array().unwrap()) {
        assert_eq!(plate["name"], other["name"]);
        assert_near(&other["area"], plate["area"].as_f64().unwrap(), 1e-5);
    }
    assert!(centred.1.contains("°<"));
    for text in [">CL<", "°<"] {
        assert_eq!(centred.1.matches(text).count(), moved.1.matches(text).count(), "{text}");
    }
}
