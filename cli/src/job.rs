//! What one run has to say and to write. Nothing reaches the disk until the whole run has succeeded.

use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use hullform_io::{Document, Registry, Staged, WriteOptions};
use hullform_kernel::Notes;
use hullform_kernel::drawing::Drawing;
use hullform_kernel::table::Table;
use serde_json::{Map, Value};

use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::project::Project;

/// A part of a command's results for people: on the terminal, and in `build`'s report.
pub(crate) enum Item {
    Heading(String),
    Line(String),
    Table(Table),
    /// Shown only in the report.
    Figure(Drawing),
}

pub(crate) struct Job {
    pub(crate) registry: Registry,
    pub(crate) notes: Notes,
    pub(crate) items: Vec<Item>,
    pub(crate) json: Map<String, Value>,
    pub(crate) progress: Progress,
    project: Option<Project>,
    inputs: Vec<PathBuf>,
    outputs: Vec<(PathBuf, Vec<u8>)>,
}

impl Job {
    pub(crate) fn new() -> Self {
        let (items, progress, inputs, outputs) = Default::default();
        Self {
            registry: Registry::new(),
            notes: Notes::new(),
            json: Map::new(),
            items,
            progress,
            project: None,
            inputs,
            outputs,
        }
    }

    /// The content of an input, which no output may then replace.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        self.protect(path);
        Ok(hullform_io::read_bytes(path)?)
    }

    /// Takes the project file that the command line named, if it named one.
    pub(crate) fn follow(&mut self, project: Option<Project>) {
        project.iter().for_each(|project| self.protect(project.path()));
        self.project = project;
    }

    pub(crate) fn project(&self) -> Option<&Project> {
        self.project.as_ref()
    }

    /// Forbids any output to replace this file.
    pub(crate) fn protect(&mut self, path: &Path) {
        self.inputs.extend(path.canonicalize());
    }

    pub(crate) fn say(&mut self, line: impl Into<String>) {
        self.items.push(Item::Line(line.into()));
    }

    pub(crate) fn show(&mut self, table: Table) {
        self.items.push(Item::Table(table));
    }

    pub(crate) fn illustrate(&mut self, drawing: Drawing) {
        self.items.push(Item::Figure(drawing));
    }

    /// Adds the keys of a JSON object to what `--json` prints. They are public: choose them to last.
    pub(crate) fn report(&mut self, object: Value) {
        if let Value::Object(keys) = object {
            self.json.extend(keys);
        }
    }

    /// Queues a document in the format that the path's extension names.
    pub(crate) fn write(
        &mut self,
        path: &Path,
        document: &Document,
        options: &WriteOptions,
    ) -> Result<()> {
        let content = self.registry.writer(path)?.write(document, options, &mut self.notes);
        self.write_bytes(path, content.map_err(|error| error.in_file(path))?)
    }

    pub(crate) fn write_bytes(&mut self, path: &Path, content: Vec<u8>) -> Result<()> {
        if self.inputs.contains(&resolved(path)) {
            let failure = Failure::new("this is an input, and would be overwritten");
            return Err(failure.help("give the output another name or folder").in_file(path));
        }
        if self.files().any(|queued| queued == path) {
            return Err(Failure::usage("two outputs have this one name").in_file(path));
        }
        self.outputs.push((path.to_owned(), content));
        Ok(())
    }

    /// The files read so far.
    pub(crate) fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Runs one step of a larger job under a heading, with its JSON under `key`. If the step fails,
    /// nothing that it said or queued is kept.
    pub(crate) fn step(
        &mut self,
        key: &str,
        heading: &str,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (items, outputs, json) =
            (self.items.len(), self.outputs.len(), std::mem::take(&mut self.json));
        self.items.push(Item::Heading(heading.to_owned()));
        let outcome = work(self);
        let own = std::mem::replace(&mut self.json, json);
        if outcome.is_err() {
            self.outputs.truncate(outputs);
        } else if !own.is_empty() {
            self.json.insert(key.to_owned(), own.into());
        }
        if outcome.is_err() || self.items.len() == items + 1 {
            self.items.truncate(items);
        }
        outcome
    }

    /// The outputs queued so far.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.outputs.iter().map(|(path, _)| path.as_path())
    }

    /// Writes every output beside its place, and only then moves them all in.
    pub(crate) fn commit(&self) -> Result<()> {
        static WRITING: Mutex<()> = Mutex::new(());
        if self.outputs.is_empty() {
            return Ok(());
        }
        let _writing = WRITING.lock();
        // Ctrl-C waits for the files. If no handler can be set, it may leave a hidden one behind.
        ctrlc::set_handler(|| {
            let _finished = WRITING.lock();
            std::process::exit(130);
        })
        .ok();
        let staged = self.outputs.iter().map(|(path, content)| Staged::new(path, content));
        let staged = staged.collect::<std::result::Result<Vec<_>, _>>()?;
        Ok(staged.into_iter().try_for_each(Staged::commit)?)
    }
}

/// The file that a path will lead to, though some of its folders may not be there yet.
fn resolved(path: &Path) -> PathBuf {
    let step = |mut reached: PathBuf, part: Component| {
        if part == Component::ParentDir {
            reached.pop();
        } else {
            reached.push(part);
        }
        reached.canonicalize().unwrap_or(reached)
    };
    path.components().fold(Path::new(".").canonicalize().unwrap_or_default(), step)
}
