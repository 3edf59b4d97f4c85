//! The notes and the files of one run.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use hullform_io::{Document, Registry, Staged, WriteOptions};
use hullform_kernel::Notes;

use crate::{Error, Result};

type Progress = Box<dyn Fn(usize, usize, &str) + Send + Sync>;

/// What one run has read, has to say and has to write.
///
/// Outputs wait in memory until [`Job::commit`], so a run that fails changes nothing on the disk.
#[derive(Default)]
pub struct Job {
    /// The formats that are read and written. Add to them to plug one in.
    pub formats: Registry,
    /// What was assumed, repaired or skipped.
    pub notes: Notes,
    progress: Option<Progress>,
    inputs: Vec<PathBuf>,
    provided: Vec<(PathBuf, Arc<Vec<u8>>)>,
    outputs: Vec<(PathBuf, Arc<Vec<u8>>)>,
    /// How many of those a branch was given.
    inherited: usize,
}

impl Job {
    /// A job with every built-in format.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has `listener` told, as each step of a long run starts, how many are done, how many there
    /// are, and its name.
    pub fn on_progress(&mut self, listener: impl Fn(usize, usize, &str) + Send + Sync + 'static) {
        self.progress = Some(Box::new(listener));
    }

    /// Has an input of this name read from memory, and not from the disk.
    pub fn provide(&mut self, name: impl Into<PathBuf>, content: Vec<u8>) {
        self.provided.push((name.into(), Arc::new(content)));
    }

    /// The files read so far.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// The outputs queued so far.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.outputs.iter().map(|(path, _)| path.as_path())
    }

    /// Queues a document in the format that the path's extension names.
    pub fn write(
        &mut self,
        path: &Path,
        document: &Document,
        options: &WriteOptions,
    ) -> Result<()> {
        let content = self.formats.writer(path)?.write(document, options, &mut self.notes);
        self.write_bytes(path, content.map_err(|error| error.in_file(path))?)
    }

    /// Queues a file. It may replace neither an input nor another output.
    pub fn write_bytes(&mut self, path: &Path, content: Vec<u8>) -> Result<()> {
        if self.inputs.contains(&resolved(path)) {
            let error = Error::new("this is an input, and would be overwritten");
            return Err(error.help("give the output another name or folder").in_file(path));
        }
        if self.files().any(|queued| queued == path) {
            return Err(Error::usage("two outputs have this one name").in_file(path));
        }
        self.outputs.push((path.to_owned(), Arc::new(content)));
        Ok(())
    }

    /// Writes every output beside its place, and only then moves them all in.
    pub fn commit(&self) -> Result<()> {
        let staged = self.outputs.iter().map(|(path, content)| Staged::new(path, content));
        let staged = staged.collect::<std::result::Result<Vec<_>, _>>()?;
        Ok(staged.into_iter().try_for_each(Staged::commit)?)
    }

    /// The content of an input, which no output may then replace.
    pub(crate) fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        if let Some((_, content)) = self.provided.iter().find(|(name, _)| name == path) {
            return Ok(content.to_vec());
        }
        self.protect(path);
        Ok(hullform_io::read_bytes(path)?)
    }

    /// Forbids any output to replace this file.
    pub fn protect(&mut self, path: &Path) {
        self.inputs.extend(path.canonicalize().ok().filter(|path| !self.inputs.contains(path)));
    }

    pub(crate) fn report_progress(&self, done: usize, total: usize, name: &str) {
        self.progress.iter().for_each(|listener| listener(done, total, name));
    }

    /// A job for a part of this one's work, which may be done beside other parts. It knows the notes
    /// and the names of the outputs so far.
    pub(crate) fn branch(&self) -> Self {
        Self {
            formats: self.formats.clone(),
            notes: self.notes.clone(),
            progress: None,
            inputs: self.inputs.clone(),
            provided: self.provided.clone(),
            outputs: self.outputs.clone(),
            inherited: self.outputs.len(),
        }
    }

    /// Takes a branch's notes, and its outputs too if its work came to no error.
    pub(crate) fn join(&mut self, mut branch: Self, outcome: Result<()>) -> Result<()> {
        self.notes.merge(&branch.notes);
        branch.inputs.iter().for_each(|input| self.protect(input));
        outcome?;
        let mut own = branch.outputs.drain(branch.inherited..);
        own.try_for_each(|(path, content)| self.write_bytes(&path, Arc::unwrap_or_clone(content)))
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
