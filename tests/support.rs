//! Runs the binary as a user would.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A scratch folder in which the binary runs.
pub(crate) struct Scratch(TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// The command for a line of words parted by spaces. `fixtures/NAME` stands for that fixture.
    pub(crate) fn command(&self, line: &str) -> Command {
        let word = |word: &str| word.strip_prefix("fixtures/").map_or(word.into(), fixture);
        let mut command = Command::new(env!("CARGO_BIN_EXE_hullform"));
        command.args(line.split_whitespace().map(word)).current_dir(self.0.path());
        command
    }

    pub(crate) fn attempt(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The standard output of a run that must succeed.
    #[track_caller]
    pub(crate) fn run(&self, line: &str) -> String {
        let output = self.attempt(line);
        assert!(
            output.status.success(),
            "`{line}` failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    /// Checks that a run ends with this exit status and says all of these things.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, status: i32, phrases: &[&str]) {
        let output = self.attempt(line);
        let said = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "`{line}` said: {said}");
        for phrase in phrases {
            assert!(said.contains(phrase), "`{line}` should mention `{phrase}`, but said: {said}");
        }
    }
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(name)
}

/// Checks that a JSON number is within `tolerance` of what is expected.
#[track_caller]
pub(crate) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    let found = value.as_f64().unwrap_or(f64::NAN);
    assert!(
        (found - expected).abs() <= tolerance,
        "{value} is not within {tolerance} of {expected}"
    );
}

/// Whether any of a result's notes holds this phrase.
pub(crate) fn has_note(result: &Value, phrase: &str) -> bool {
    result["notes"].as_array().unwrap().iter().any(|note| note.as_str().unwrap().contains(phrase))
}
