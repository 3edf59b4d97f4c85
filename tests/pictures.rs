//! `lines`, `view` and the report.

use std::fs;

use crate::support::{Scratch, assert_near, fixture, has_note};

/// Half of a 10 x 4 x 2 m barge with a deck, whose bow at x = 10 narrows to a stem.
const BARGE: &str = "v 0 0 0\nv 0 2 0\nv 0 2 2\nv 0 0 2\nv 8 0 0\nv 8 2 0\nv 8 2 2\nv 8 0 2\nv 10 0 0\nv 10 0 2\n\
    f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 1 4 3 2\nf 5 6 9\nf 6 7 10 9\nf 7 8 10\n";

fn with_barge() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("barge.obj", BARGE);
    scratch
}

/// The points of each path on a layer of an SVG file.
fn paths(svg: &str, layer: &str) -> Vec<Vec<[f64; 2]>> {
    let group =
        svg.split(&format!("label=\"{layer}\"")).nth(1).unwrap().split("</g>").next().unwrap();
    let point =
        |pair: &str| pair.split_once(',').map(|(x, y)| [x, y].map(|text| text.parse().unwrap()));
    let path = |text: &str| {
        text.split('"').next().unwrap().split(['L', ' ', 'Z']).filter_map(point).collect()
    };
    group.split("d=\"M").skip(1).map(path).collect()
}

fn span(points: &[[f64; 2]], axis: usize) -> f64 {
    let values = || points.iter().map(|point| point[axis]);
    values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
}

#[test]
fn the_plan_is_drawn_to_its_scale_in_each_format() {
    let scratch = with_barge();
    let plan = scratch.json(
        "lines barge.obj --draft 1 --drawing-scale 1:50 --sheet A2 -o a.svg -o a.pdf -o a.dxf",
    );
    assert_eq!((&plan["bow"], &plan["scale"]), (&"+x".into(), &50.0.into()));
    assert_near(&plan["lpp"], 10.0, 1e-4);
    assert_near(&plan["hydrostatics"]["cb"], 0.9, 1e-5);
    let svg = scratch.read("a.svg");
    assert!(svg.contains("width=\"594mm\" height=\"420mm\"") && svg.contains(">36.90</text>"));
    let waterline = paths(&svg, "DWL").into_iter().find(|path| path.len() > 2).unwrap();
    assert!(
        (span(&waterline, 0) - 200.0).abs() < 0.02 && (span(&waterline, 1) - 40.0).abs() < 0.02
    );
    assert!(scratch.read("a.pdf").contains("/MediaBox [0 0 1683.78 1190.551]"));
    let dxf = scratch.read("a.dxf");
    for layer in
        ["STATIONS", "WATERLINES", "BUTTOCKS", "DIAGONALS", "SHEER", "CHINES", "PROFILE", "GRID"]
    {
        assert!(dxf.lines().any(|line| line == layer), "{layer}");
    }
    assert!(!dxf.contains("MASK"));
}

/// The boxes round the grids of a plan's views, and the share of the frame that they and the title
/// block cover. Their lettering is not counted.
fn views_and_fill(svg: &str) -> (usize, f64) {
    let mut views: Vec<Vec<[f64; 2]>> = Vec::new();
    let ends = |points: &[[f64; 2]], axis: usize| {
        let low = points.iter().map(|point| point[axis]).fold(f64::MAX, f64::min);
        (low, low + span(points, axis))
    };
    for line in paths(svg, "GRID") {
        let meets = |view: &mut Vec<[f64; 2]>| {
            let spans = [0, 1].map(|axis| (ends(view, axis), ends(&line, axis)));
            spans.iter().all(|(one, other)| one.0 <= other.1 && other.0 <= one.1)
        };
        let met: Vec<_> = views.extract_if(.., meets).flatten().collect();
        views.push([met, line].concat());
    }
    let area = |points: &Vec<[f64; 2]>| span(points, 0) * span(points, 1);
    let title = paths(svg, "TITLE");
    (views.len(), (views.iter().map(area).sum::<f64>() + area(&title[1])) / area(&title[0]))
}

#[test]
fn three_views_fill_the_sheet() {
    let scratch = Scratch::new();
    for (hull, least) in [("launch.toml", 0.49), ("yacht.csv", 0.55), ("cargo_ship.csv", 0.54)] {
        scratch.run(&format!("lines fixtures/{hull} -o a.svg"));
        let (views, fill) = views_and_fill(&scratch.read("a.svg"));
        assert!(views == 3 && fill > least, "{hull}: {views} views fill {fill}");
    }
}

#[test]
fn a_body_plan_at_its_own_scale_says_so() {
    let scratch = with_barge();
    let plan = scratch.json(
        "lines barge.obj --drawing-scale 1/4in=1ft --body-plan-scale 24 --unit-system feet-pounds -o a.svg",
    );
    assert_eq!((&plan["scale"], &plan["body_plan_scale"]), (&48.0.into(), &24.0.into()));
    let svg = scratch.read("a.svg");
    assert!(svg.contains(">BODY PLAN   1/2&quot; = 1'-0&quot;<"));
    assert!((span(&paths(&svg, "STATIONS").concat(), 0) - 4000.0 / 24.0).abs() < 0.02);
    scratch.refuses("lines barge.obj --sheet A4 --body-plan-scale 2", 1, &["--body-plan-scale"]);
}

#[test]
fn a_deck_is_left_out_of_the_stations() {
    let scratch = with_barge();
    scratch.run("lines barge.obj --drawing-scale 50 --sheet A3 -o a.svg");
    let length = |path: &Vec<[f64; 2]>| {
        path.windows(2).map(|side| span(side, 0).hypot(span(side, 1))).sum::<f64>()
    };
    let stations = paths(&scratch.read("a.svg"), "STATIONS");
    // Across the bottom and up the side: 2 m each.
    assert!((stations.iter().map(length).fold(0.0, f64::max) - 80.0).abs() < 0.1);
}

#[test]
fn the_bow_is_found_either_way_and_can_be_given() {
    let scratch = with_barge();
    assert_eq!(scratch.json("lines fixtures/launch.genforh")["bow"], "+x");
    assert_eq!(scratch.json("lines barge.obj --axes -xyz")["bow"], "-x");
    let backward = scratch.json("lines barge.obj --bow -x");
    assert_near(&backward["aft_perpendicular"], 10.0, 1e-4);
    assert!(has_note(&backward, "no draft was given"));
}

#[test]
fn a_hull_drawn_about_its_waterline_has_its_draft_to_the_keel() {
    let scratch = with_barge();
    let plan = scratch.run("lines barge.obj --baseline 1.5");
    let row = |name: &str| plan.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(row("Draft to the keel").contains("1.500") && row("Block").contains("0.900"), "{plan}");
}

#[test]
fn full_size_lines_get_a_sheet_that_holds_them() {
    let plan = with_barge().json("lines barge.obj --drawing-scale 1:1");
    assert_near(&plan["sheet"][0], 14.1, 0.1);
}

#[test]
fn lines_that_cannot_be_drawn_say_why() {
    let scratch = with_barge();
    scratch.refuses("lines barge.obj --draft 5", 1, &["barge.obj", "misses the hull", "--draft"]);
    scratch.refuses("lines barge.obj --sheet A4 --drawing-scale 1:10", 1, &["they fit at 1:"]);
    scratch.refuses("lines barge.obj --sheet B5", 2, &["A4, A3"]);
    scratch.refuses("lines barge.obj --stations 5000", 2, &["200"]);
    scratch.refuses("lines barge.obj --bow y", 2, &["--axes"]);
    scratch.refuses("lines barge.obj -o a.stl", 1, &["a drawing cannot be written"]);
}

#[test]
fn every_mode_camera_and_overlay_makes_its_own_picture_with_no_display() {
    let scratch = Scratch::new();
    let modes = ["shaded", "polished", "zebra", "gaussian", "mean", "strain"]
        .map(|mode| format!("--mode {mode}"));
    let cameras = ["quarter", "above", "profile", "plan", "body", "-30,40"]
        .map(|camera| format!("--camera {camera}"));
    let overlays = ["sections", "combs", "net", "rulings", "waterline", "open-edges"]
        .map(|name| format!("--show {name}"));
    let others = [
        "--projection parallel",
        "--zoom 2",
        "--centre 1,0,0",
        "--mode zebra --stripes 5",
        "--mode zebra --upright-stripes",
    ];
    let mut pictures = Vec::new();
    for flags in [&modes[..], &cameras, &overlays, &others.map(String::from)].concat() {
        scratch.run(&format!("view fixtures/cone_plate.igs --size 160x120 -o a.png {flags}"));
        let png = fs::read(scratch.path("a.png")).unwrap();
        assert_eq!(png[12..24], *b"IHDR\0\0\0\xa0\0\0\0\x78");
        assert!(!pictures.contains(&png), "{flags} changes nothing");
        pictures.push(png);
    }
}

#[test]
fn a_picture_says_what_it_cannot_show() {
    let scratch = with_barge();
    let picture =
        scratch.json("view barge.obj --mode zebra --show net,offsets --size 64x64 -o a.png");
    for phrase in ["estimated from its facets", "no control net", "not faired from offsets"] {
        assert!(has_note(&picture, phrase), "{picture}");
    }
    scratch.refuses("view barge.obj --mode strain -o a.png", 1, &["hullform fair"]);
    scratch.refuses("view barge.obj -o a.jpg", 2, &[".png"]);
    scratch.refuses("view barge.obj --size 0x10 -o a.png", 2, &["8192"]);
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_window_says_to_use_a_file() {
    let scratch = with_barge();
    let mut command = scratch.command("view barge.obj");
    let output = command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("-o picture.png"));
}

#[test]
fn the_report_stands_alone_and_links_to_every_file() {
    let scratch = Scratch::new();
    let built = scratch.json("build fixtures/launch.toml -o out");
    let html = scratch.read("out/report.html");
    for heading in
        ["Principal dimensions", "Notes", "Lines plan", "Hydrostatics", "Plates", "Frames"]
    {
        assert!(html.contains(&format!(">{heading}</h2>")), "{heading}");
    }
    let values = |name: &str| {
        html.split(name).skip(1).map(|rest| rest.split('"').next().unwrap()).collect::<Vec<_>>()
    };
    let links: std::collections::BTreeSet<&str> =
        values(" href=\"").into_iter().filter(|link| !link.starts_with('#')).collect();
    assert_eq!(links.len() + 1, built["files"].as_array().unwrap().len());
    assert!(links.iter().all(|link| scratch.path("out").join(link).is_file()));
    let sources = values(" src=\"");
    assert!(
        sources.len() == 3 && sources.iter().all(|source| source.starts_with("data:image/png"))
    );
}

#[test]
fn the_report_shows_the_suspects_of_a_table() {
    let scratch = Scratch::new();
    scratch.run("build fixtures/yacht.csv --skip offsets,lines,hydro,plates,frames -o out");
    let html = scratch.read("out/report.html");
    assert!(html.contains("Suspect offsets") && html.contains("each suspect ringed"));
}

#[test]
#[cfg(unix)]
fn a_name_from_a_file_stays_text() {
    let (scratch, name) = (Scratch::new(), "<script>R&D\"");
    fs::copy(fixture("launch.genforh"), scratch.path(&format!("{name}.genforh"))).unwrap();
    scratch.run(&format!("build {name}.genforh --skip offsets,hydro,plates,frames -o out"));
    for (file, own_scripts) in [("out/report.html", 1), ("out/lines.svg", 0)] {
        let text = scratch.read(file);
        assert!(text.contains(">&lt;script&gt;R&amp;D&quot;<") && !text.contains("R&D"));
        assert_eq!(text.matches("<script").count(), own_scripts);
    }
}
