//! The file formats, and what is read from and written to each.

use hullform_kernel::table::Table;
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Item, Job, Outcome};

/// A job's formats, in the order in which they are asked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Formats {
    /// Each format.
    pub formats: Vec<Entry>,
}

/// What one format says of itself.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// Its short name.
    pub name: String,
    /// Its extensions, without the dot.
    pub extensions: Vec<String>,
    /// What it reads, if anything.
    pub reads: Option<String>,
    /// What it writes, if anything.
    pub writes: Option<String>,
}

/// Lists the formats.
pub fn run(job: &Job) -> Formats {
    let formats = job.formats.formats().map(|format| Entry {
        name: format.name().to_owned(),
        extensions: format.extensions().iter().map(|&extension| extension.to_owned()).collect(),
        reads: format.reads().map(str::to_owned),
        writes: format.writes().map(str::to_owned),
    });
    Formats { formats: formats.collect() }
}

impl Outcome for Formats {
    fn json(&self) -> Value {
        json!(self)
    }

    fn items(&self) -> Vec<Item> {
        let mut table = Table::new("Formats", ["format", "extensions", "reads", "writes"]);
        for Entry { name, extensions, reads, writes } in &self.formats {
            let [reads, writes] = [reads, writes].map(|what| what.as_deref().unwrap_or("-"));
            let extensions = format!(".{}", extensions.join(" ."));
            table.rows.push([name, &extensions, reads, writes].map(Into::into).to_vec());
        }
        vec![table.into()]
    }
}
