//! The files and the table that go with a shell.

use hullform_io::Document;
use hullform_kernel::shop::{Forming, Plate, Plating};
use hullform_kernel::table::{Cell, Table};

use super::Plates;
use crate::outcome::count;
use crate::{Job, Result};

impl Plates {
    pub(super) fn is_shell(&self) -> bool {
        self.plating.plates.iter().any(|plate| plate.forming.is_some())
    }

    /// Queues the expansion, the layout and the forming templates, where files are named for them.
    pub(super) fn write_shell(&self, job: &mut Job) -> Result<()> {
        let (files, cutting) = (&self.settings.shell, &self.settings.cutting);
        let options = cutting.format.options(None);
        for (path, drawing) in files.expansion.iter().zip(self.expansion.iter().cycle()) {
            job.write(path, &Document::Drawings(vec![drawing.clone()]), &options)?;
        }
        if !files.layout.is_empty() {
            let curves = Document::Model(self.plating.curves());
            files.layout.iter().try_for_each(|path| job.write(path, &curves, &options))?;
        }
        if files.forming.is_empty() {
            return Ok(());
        }
        let templates = self.plating.forming_templates();
        if templates.is_empty() {
            job.notes.skipped("no piece is formed, so there are no forming templates");
            return Ok(());
        }
        let title = format!("{}: forming templates", self.name);
        let sheets = cutting.for_patterns().lay_out(&templates, &title, &mut job.notes)?;
        files.forming.iter().try_for_each(|path| sheets.write(path, job))
    }
}

/// The number and the area of the pieces of each kind.
pub(super) fn summary(plating: &Plating) -> Table {
    let mut table = Table::new("Shell", ["forming", "pieces", "area (m²)", "greatest strain (%)"]);
    for kind in [Forming::Flat, Forming::Rolled, Forming::Formed] {
        let own: Vec<&Plate> =
            plating.plates.iter().filter(|own| own.forming == Some(kind)).collect();
        let strain = own.iter().map(|own| own.max_strain.max(-own.min_strain)).fold(0.0, f64::max);
        let area = own.iter().fold(0.0, |sum, plate| sum + plate.area);
        table.rows.push(vec![
            kind.name().into(),
            count(own.len()),
            Cell::Number(area, 2),
            Cell::Number(100.0 * strain, 2),
        ]);
    }
    table
}
