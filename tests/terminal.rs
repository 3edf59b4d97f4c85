//! What the terminal shows: notes, the summary of `build`, and help.

use crate::support::Scratch;

fn lines(bytes: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(bytes).lines().map(str::to_owned).collect()
}

#[test]
fn many_notes_are_merged_unless_all_are_asked_for() {
    let (scratch, line) = (Scratch::new(), "sections fixtures/cylinder_brep.igs --x 5,20:99:1");
    let brief = lines(&scratch.attempt(line).stderr);
    assert!(brief.len() < 5 && brief.concat().contains("(and 79 more like it)"), "{brief:?}");
    assert!(brief.last().unwrap().ends_with("--verbose shows all."));
    let all = lines(&scratch.attempt(&format!("{line} --verbose")).stderr);
    assert!(all.len() >= 80);
    assert_eq!(scratch.json(line)["notes"].as_array().unwrap().len(), all.len());
}

#[test]
fn build_prints_its_verdict_and_names_every_file_in_a_few_lines() {
    let (scratch, line) = (Scratch::new(), "build fixtures/launch.toml --skip plates,frames");
    let said = scratch.run(line);
    assert!(said.starts_with("What was read? 4 chine lines, from launch.genforh"), "{said}");
    assert!(said.contains("Can it be built? That was not judged") && said.lines().count() < 10);
    let verbose = scratch.run(&format!("{line} -v"));
    for file in std::fs::read_dir(scratch.path("out")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        assert!(said.split_whitespace().any(|word| word == name), "{name}");
        assert!(verbose.lines().any(|own| own.starts_with("wrote ") && own.ends_with(&name)));
    }
}

#[test]
fn help_hides_what_does_not_apply_and_puts_the_common_first() {
    let scratch = Scratch::new();
    let [offsets, convert, plates] =
        ["offsets", "convert", "plates"].map(|name| scratch.run(&format!("{name} --help")));
    for flag in ["--ascii", "--max-rows", "--dxf-version", "--free-form"] {
        assert!(convert.contains(flag) && !offsets.contains(flag), "{flag}");
    }
    scratch.run("offsets fixtures/cylinder_brep.igs --ascii --max-rows 9 -o a.csv");
    let places = ["--output ", "--thickness", "--sheet", "--strain-map", "--units"];
    assert!(places.map(|flag| plates.find(flag).unwrap()).is_sorted());
}

#[test]
fn a_clear_name_does_what_the_first_name_did() {
    let scratch = Scratch::new();
    for (line, first, clear, value) in [
        ("sections fixtures/cylinder_brep.igs", "stations", "mid-stations", "3"),
        ("frames fixtures/cylinder_brep.igs", "stations", "mid-stations", "3"),
        ("lines fixtures/cylinder_brep.igs", "stations", "station-spaces", "4"),
        ("lines fixtures/cylinder_brep.igs", "sheet", "paper", "A1"),
        ("fair fixtures/yacht.csv", "table", "corrected", "a.csv"),
        ("integrate --function sqrt(x) --from 0 --to 3", "tolerance", "max-error", "0.1"),
    ] {
        let [old, new] =
            [first, clear].map(|name| scratch.json(&format!("{line} --{name} {value}")));
        assert!(old == new && new != scratch.json(line), "{line} --{clear}");
        let help = scratch.run(&format!("{line} --help"));
        assert!(help.contains(&format!("--{clear} <")) && !help.contains(&format!("--{first} <")));
    }
    std::fs::copy(crate::support::fixture("cylinder_brep.igs"), scratch.path("a.igs")).unwrap();
    scratch
        .write("a.toml", "version = 1\n[input]\nfiles = \"a.igs\"\n[sections]\nmid-stations = 2");
    assert_eq!(scratch.json("sections a.toml")["sections"][0]["name"], "station x=2.5");
}
