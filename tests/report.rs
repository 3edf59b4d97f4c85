//! The report's verdict and units. `browser/` drives the page itself.

use crate::support::Scratch;

/// The severity and the words of the answer to one of the verdict's questions.
fn answer<'a>(html: &'a str, question: &str) -> (&'a str, &'a str) {
    let (before, after) = html.split_once(&format!("\"><b>Can it be {question}?</b> ")).unwrap();
    (before.rsplit(' ').next().unwrap(), after.split("</p>").next().unwrap())
}

fn section<'a>(html: &'a str, heading: &str) -> &'a str {
    html.split_once(&format!(">{heading}</h2>")).unwrap().1.split("<h2").next().unwrap()
}

/// The report of the skiff, with more keys under `[plates]`.
fn skiff(plates: &str, flags: &str) -> String {
    let scratch = Scratch::new();
    scratch.run("new boat --example skiff");
    let project = scratch.read("boat/skiff.toml");
    scratch.write("boat/skiff.toml", project.replace("[plates]", &format!("[plates]\n{plates}")));
    scratch.run(&format!("build boat {flags}"));
    scratch.read("out/report.html")
}

#[test]
fn a_sound_kit_is_passed_and_its_cut_files_come_first() {
    let html = skiff("", "");
    assert_eq!(answer(&html, "trusted").0, "information");
    let passed = "Yes. 5 of 5 plates are within the limits for 6 mm plywood.";
    assert_eq!(answer(&html, "built"), ("information", passed));
    assert!(section(&html, "Open first").contains("plates.dxf") && !html.contains(">Warnings<"));
    assert!(!html.contains("<dd></dd>"), "a file has no purpose");
}

#[test]
fn plates_that_will_not_bend_count_against_building_and_not_against_the_hull() {
    let html = skiff("min-radius = 100", "");
    assert_eq!([answer(&html, "trusted").0, answer(&html, "built").0], ["information", "warning"]);
    assert!(section(&html, "Warnings").contains("go past the limits for plywood"));
    assert!(section(&html, "Hull").contains("Plates past a limit"));
}

#[test]
fn a_warning_on_the_hull_counts_against_both() {
    let html = skiff("", "--scale 0.02 --skip plates,frames,lines");
    assert_eq!(answer(&html, "trusted").0, "warning");
    assert!(section(&html, "Warnings").contains("mm long"));

    let scratch = Scratch::new();
    scratch.run("new boat --example skiff");
    scratch.write("boat/skiff.toml", scratch.read("boat/skiff.toml") + "\n[hydro]\ndraft = 0.7\n");
    scratch.run("build boat");
    let html = scratch.read("out/report.html");
    assert_eq!([answer(&html, "trusted").0, answer(&html, "built").0], ["warning"; 2]);
}

#[test]
fn what_was_not_checked_is_not_passed() {
    let html = skiff("", "--skip lines,hydro,plates");
    for question in ["trusted", "built"] {
        let (severity, words) = answer(&html, question);
        assert!(severity == "caution" && words.contains("not judged"), "{words}");
    }
}

#[test]
fn replaced_offsets_are_told_of_and_guessed_plates_are_not_offered() {
    let scratch = Scratch::new();
    scratch.run("build fixtures/yacht.csv --skip offsets,frames");
    let html = scratch.read("out/report.html");
    let (severity, words) = answer(&html, "trusted");
    assert!(severity == "caution" && words.contains("4 suspect offsets (4 replaced)"), "{words}");
    assert!(answer(&html, "built").1.contains("Before you cut"));
    let first = section(&html, "Open first");
    assert!(first.contains("corrected_offsets.csv") && !first.contains("plates"));
    assert!(!html.contains("<dd></dd>"), "a file has no purpose");
}

#[test]
fn the_report_is_in_feet_for_those_who_ask() {
    let html = skiff("", "--unit-system feet-pounds");
    // 3.9 m is 153.54 in, and 6 mm is 0.236 in.
    assert!(html.contains("12'-9\u{a0}9/16&quot; long") && html.contains("for 0.236 in plywood"));
    assert!(html.contains("plywood 0.236 in") && html.contains("bend radius 1.97 ft"));
    for metric in ["(m)", "(mm)", "(m²)", "(m³)", "(kg)", "(t)"] {
        assert!(!html.contains(metric), "{metric}");
    }
}
