//! `hullform formats`: what can be read and written.

use hullform_kernel::table::Table;
use serde_json::json;

use crate::failure::Result;
use crate::job::Job;

/// List the file formats, and what is read from and written to each
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hullform formats --json")]
pub(crate) struct Args {}

pub(crate) fn run(_args: &Args, job: &mut Job) -> Result<()> {
    let mut table = Table::new("Formats", ["format", "extensions", "reads", "writes"]);
    let mut formats = Vec::new();
    for format in job.registry.formats() {
        let (name, reads, writes) = (format.name(), format.reads(), format.writes());
        let extensions = format!(".{}", format.extensions().join(" ."));
        let row = [name, &extensions, reads.unwrap_or("-"), writes.unwrap_or("-")];
        table.rows.push(row.map(Into::into).to_vec());
        formats.push(json!({
            "name": name,
            "extensions": format.extensions(),
            "reads": reads,
            "writes": writes,
        }));
    }
    job.show(table);
    job.report(json!({ "formats": formats }));
    Ok(())
}
