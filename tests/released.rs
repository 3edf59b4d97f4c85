//! What each release's command line took and gave is still taken and given.
//!
//! The records are in `released/`, and `docs/compatibility.md` says how they are made.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::support::Scratch;

/// The share by which a stored hull's volume may change. A table is faired anew whenever it is
/// opened, and fairing may improve.
const VOLUME_TOLERANCE: f64 = 5e-3;

struct Release {
    folder: PathBuf,
    interface: Value,
}

impl Release {
    fn all() -> Vec<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released");
        let folders = root.read_dir().unwrap().map(|entry| entry.unwrap().path());
        let releases: Vec<Self> = folders
            .filter(|folder| folder.join("api.rs").exists())
            .map(|folder| {
                let text = fs::read_to_string(folder.join("interface.json")).unwrap();
                Self { folder, interface: serde_json::from_str(&text).unwrap() }
            })
            .collect();
        assert!(!releases.is_empty(), "no release is recorded in {}", root.display());
        releases
    }

    /// A folder that holds the calls' inputs, and the files that this release wrote.
    fn scratch(&self) -> Scratch {
        let scratch = Scratch::new();
        copy_folder(&self.folder.with_file_name("inputs"), &scratch.path(""));
        copy_folder(&self.folder.join("stored"), &scratch.path(""));
        scratch
    }

    /// What a call no longer gives.
    fn losses(&self, line: &str, then: &Value) -> Vec<String> {
        let scratch = self.scratch();
        let now = scratch.json(line);
        let mut lost = lost_keys(&then["keys"], &now);
        let is_written = |file: &str| {
            texts(&now["files"]).any(|listed| Path::new(listed) == Path::new(file))
                && scratch.path(file).is_file()
        };
        let files = texts(&then["files"]).filter(|file| !is_written(file));
        lost.extend(files.map(|file| format!("the file {file}")));
        for (file, names) in members(&then["layers"]).filter(|(file, _)| is_written(file)) {
            let drawing = scratch.read(file);
            let layers = layers(&drawing);
            let gone = texts(names).filter(|name| !layers.contains(name));
            lost.extend(gone.map(|name| format!("the layer {name} of {file}")));
        }
        lost.into_iter().map(|what| format!("`{line}` has lost {what}")).collect()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in from.read_dir().unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap())
}

fn members(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    object.as_object().unwrap().iter().map(|(key, value)| (key.as_str(), value))
}

/// The layers that a DXF file's entities are on.
fn layers(drawing: &str) -> BTreeSet<&str> {
    let lines: Vec<&str> = drawing.lines().map(str::trim).collect();
    lines.chunks_exact(2).filter(|pair| pair[0] == "8").map(|pair| pair[1]).collect()
}

/// The JSON types that are found at each path, such as `.rows[].volume`.
type Shape<'a> = BTreeMap<String, BTreeSet<&'a str>>;

fn add_shape(value: &Value, path: String, shape: &mut Shape<'_>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            items.iter().for_each(|item| add_shape(item, format!("{path}[]"), shape));
            "array"
        }
        Value::Object(items) => {
            items.iter().for_each(|(key, item)| add_shape(item, format!("{path}.{key}"), shape));
            "object"
        }
    };
    shape.entry(path).or_default().insert(kind);
}

/// The recorded keys that a result lacks, or has with a type that a program would not expect.
fn lost_keys(paths_by_type: &Value, result: &Value) -> Vec<String> {
    let (mut then, mut now) = (Shape::new(), Shape::new());
    for (kind, paths) in members(paths_by_type) {
        for path in texts(paths) {
            then.entry(path.to_owned()).or_default().insert(kind);
        }
    }
    add_shape(result, String::new(), &mut now);
    let loss = |(path, kinds): (String, BTreeSet<&str>)| match now.get(&path) {
        // A list, such as that of the notes, may have become empty. Keys inside it are still missed.
        None if path.ends_with("[]") => None,
        None => Some(format!("the key {path}")),
        // A value that was only ever null does not show its type.
        Some(_) if kinds.iter().eq(&["null"]) => None,
        Some(found) if found.is_subset(&kinds) && !found.iter().eq(&["null"]) => None,
        Some(found) => Some(format!("the type of {path}, from {kinds:?} to {found:?}")),
    };
    then.into_iter().filter_map(loss).collect()
}

/// Why the flags are not parsed, if they are not. `--help` stops the command from doing anything.
fn refusal(scratch: &Scratch, command: &str, flags: &str) -> Option<String> {
    let output = scratch.attempt(&format!("{command} {flags} --help"));
    (!output.status.success())
        .then(|| format!("{command}: {}", String::from_utf8_lossy(&output.stderr)))
}

/// Each way of typing a recorded flag.
fn spellings(flag: &Value) -> Vec<String> {
    let names = [&flag["long"], &flag["short"]].into_iter().filter_map(Value::as_str);
    let typed = |name: &str| match texts(&flag["values"]).next() {
        None => name.to_owned(),
        Some(_) => texts(&flag["values"])
            .map(|value| format!("{name} {value} {name}={value}"))
            .collect::<Vec<_>>()
            .join(" "),
    };
    names.map(typed).collect()
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Replays the calls that are chosen, of which there must be some.
fn assert_calls_hold(is_chosen: fn(&str) -> bool) {
    for release in Release::all() {
        let calls = members(&release.interface["calls"]).filter(|(line, _)| is_chosen(line));
        let losses: Vec<_> = calls.map(|(line, then)| release.losses(line, then)).collect();
        assert!(!losses.is_empty(), "no call was replayed");
        assert_none(&losses.concat());
    }
}

#[test]
fn every_flag_is_still_taken_with_its_values() {
    let scratch = Scratch::new();
    for release in Release::all() {
        let mut lines = BTreeMap::<&str, Vec<String>>::new();
        for flag in release.interface["flags"].as_array().unwrap() {
            for command in texts(&flag["commands"]) {
                lines.entry(command).or_default().extend(spellings(flag));
            }
        }
        let refused =
            |(command, flags): (&str, Vec<String>)| refusal(&scratch, command, &flags.join(" "));
        assert_none(&lines.into_iter().filter_map(refused).collect::<Vec<_>>());
    }
    for flag in ["--version", "-V", "--help", "-h", "help hydro", "hydro -h"] {
        assert!(scratch.run(flag).contains("hullform"));
    }
}

#[test]
fn asking_for_help_does_not_hide_a_bad_flag() {
    let scratch = Scratch::new();
    for flags in ["--no-such-flag", "--material cheese", "--thickness thick", "--one-side=2"] {
        assert!(refusal(&scratch, "plates", flags).is_some(), "{flags}");
    }
}

#[test]
fn projects_still_build_with_their_keys_files_and_layers() {
    assert_calls_hold(|line| line.starts_with("build "));
}

#[test]
fn other_commands_still_give_their_keys_files_and_layers() {
    assert_calls_hold(|line| !line.starts_with("build "));
}

#[test]
fn a_lost_key_or_a_changed_type_is_noticed() {
    let then = json!({
        "object": ["", ".rows[]"],
        "array": [".rows"],
        "number": [".rows[].volume"],
        "null": [".rows[].cb"],
    });
    let lost = |row: Value| lost_keys(&then, &json!({ "rows": [row] })).len();
    assert_eq!(lost(json!({ "volume": 1.5, "cb": 0.5, "new": true })), 0);
    assert_eq!(lost(json!({ "volume": 1.5 })), 1);
    assert_eq!(lost(json!({ "volume": "1.5", "cb": null })), 1);
    assert_eq!(lost(json!({ "volume": null, "cb": null })), 1);
    assert_eq!(lost_keys(&then, &json!({ "rows": [] })).len(), 2);
}

#[test]
fn every_stored_file_still_opens_with_its_volume() {
    for release in Release::all() {
        let (scratch, draft) = (release.scratch(), release.interface["draft"].as_str().unwrap());
        for (file, then) in members(&release.interface["volumes"]) {
            let result = scratch.json(&format!("hydro {file} --draft {draft}"));
            let (now, then) =
                (result["rows"][0]["volume"].as_f64().unwrap(), then.as_f64().unwrap());
            assert!((now / then - 1.0).abs() < VOLUME_TOLERANCE, "{file} has {now} m³, not {then}");
        }
    }
}
