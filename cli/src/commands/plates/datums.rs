//! The stations and waterlines that plates and frames share.

use hullform_io::Document;
use hullform_kernel::model::Chines;
use hullform_kernel::plan::Bow;
use hullform_kernel::shop::Datums;

use crate::commands::sections::{even_stations, round_steps};
use crate::failure::Result;
use crate::flags::values::{self, List};
use crate::job::Job;
use crate::subject::Subject;

/// The stations of a hull whose file names none.
const USUAL_STATIONS: usize = 10;
/// Lines that share more points than this were sampled by a program, not measured at stations.
const MOST_MEASURED: usize = 41;

#[derive(clap::Args)]
#[command(next_help_heading = "Stations and marks")]
pub(crate) struct DatumFlags {
    /// Stations at these x [default: those of a table of chine lines, or else ten]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    x: Vec<List>,
    /// This many stations, each in the middle of an equal share of the hull's length
    #[arg(long, value_name = "N", value_parser = values::count)]
    stations: Option<usize>,
    /// Mark the design waterline this far above the baseline
    #[arg(long, value_name = "LENGTH", value_parser = values::length, allow_hyphen_values = true)]
    draft: Option<f64>,
    /// Mark level lines at these z [default: one near half the depth, if there is no --draft]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    z: Vec<List>,
    /// The way that the bow points, +x or -x [default: judged from the shape]
    #[arg(long, value_name = "WAY", value_parser = values::bow, allow_hyphen_values = true)]
    bow: Option<Bow>,
}

impl DatumFlags {
    pub(crate) fn of(&self, subject: &Subject, job: &mut Job) -> Result<Datums> {
        let hull = subject.hull(job)?;
        let (bounds, mut datums) = (hull.bounds(), Datums::default());
        let all = |lists: &[List]| -> Vec<f64> {
            lists.iter().flat_map(|list| &list.0).copied().collect()
        };
        datums.stations = all(&self.x);
        datums
            .stations
            .extend(self.stations.into_iter().flat_map(|count| even_stations(hull, count)));
        if let (true, Document::Chines(chines)) = (datums.stations.is_empty(), &subject.document) {
            let inner = bounds.grown(-0.01 * bounds.size());
            datums.stations = designers_stations(chines);
            datums.stations.retain(|x| (inner.min.x..inner.max.x).contains(x));
        }
        if datums.stations.is_empty() {
            datums.stations = even_stations(hull, USUAL_STATIONS);
        }
        datums.stations.sort_by(f64::total_cmp);
        datums.stations.dedup();

        datums.design_waterline = self.draft.map(|draft| hull.baseline() + draft);
        datums.waterlines = all(&self.z);
        if datums.design_waterline.is_some_and(|z| z <= bounds.min.z || z >= bounds.max.z) {
            job.notes.add(format!(
                "the design waterline is not marked: the hull spans z {:.3} to {:.3} m",
                bounds.min.z, bounds.max.z
            ));
        }
        if self.draft.is_none() && self.z.is_empty() {
            let from_middle = |z: &f64| (z - bounds.centre().z).abs();
            let levels = round_steps(bounds.min.z, bounds.max.z, 10.0);
            datums
                .waterlines
                .extend(levels.min_by(|a, b| from_middle(a).total_cmp(&from_middle(b))));
        }
        datums.bow = Some(self.bow.map_or_else(|| Bow::detect(hull, &mut job.notes), Ok)?);
        Ok(datums)
    }
}

/// The stations that a file names, or else those at which all of its lines have a point.
fn designers_stations(chines: &Chines) -> Vec<f64> {
    let sheer = chines.lines.last().filter(|line| line.points.len() <= MOST_MEASURED);
    let Some(sheer) = sheer.filter(|_| chines.stations.is_empty()) else {
        return chines.stations.clone();
    };
    let is_shared =
        |x: &f64| chines.lines.iter().all(|line| line.points.iter().any(|point| point.x == *x));
    sheer.points.iter().map(|point| point.x).filter(is_shared).collect()
}
