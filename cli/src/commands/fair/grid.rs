//! The two methods that give y(x, z) over a rectangular grid.

use glam::DVec2;
use hullform_kernel::fair::Grid;
use hullform_kernel::model::{Label, Model, Object, OffsetKind, Offsets};
use hullform_kernel::nurbs::{Direction, Face, Surface};
use hullform_kernel::table::{Cell, Table};
use serde_json::json;

use super::{Method, counts, explain, place};
use crate::failure::{Failure, Result};
use crate::flags::values::{self, List};
use crate::job::Job;

#[derive(clap::Args)]
#[group(id = "grid")]
#[command(next_help_heading = "Grid methods")]
pub(super) struct Settings {
    /// The degree of a nubs surface, or one along x and one along z: 2, 3x2 [default: 3]
    #[arg(long, value_name = "N", value_parser = counts)]
    degree: Option<[usize; 2]>,
    /// Its inner knots along x [default: spread as the stations are]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    x_knots: Option<List>,
    /// Its inner knots along z [default: spread as the waterlines are]
    #[arg(long, value_name = "LIST", value_parser = values::lengths, allow_hyphen_values = true)]
    z_knots: Option<List>,
    /// Report the half-breadth here; repeat it for several
    #[arg(long, value_name = "X,Z", value_parser = place, allow_hyphen_values = true)]
    at: Vec<DVec2>,
}

impl Settings {
    pub(super) fn shapes_a_spline(&self) -> bool {
        self.degree.is_some() || self.x_knots.is_some() || self.z_knots.is_some()
    }

    pub(super) fn has_places(&self) -> bool {
        !self.at.is_empty()
    }

    fn b_spline(&self, grid: &Grid, net: Option<[usize; 2]>) -> Result<Surface> {
        let sizes = net.unwrap_or(grid.size());
        let degrees = self.degree.unwrap_or(sizes.map(|count| count.saturating_sub(1).clamp(1, 3)));
        let knots = |axis: usize, given: &Option<List>| match given {
            Some(List(knots))
                if net.is_some() && knots.len() + degrees[axis] + 1 != sizes[axis] =>
            {
                let cause = format!(
                    "{} inner knots of degree {} make {} control points, not the {} of --net",
                    knots.len(),
                    degrees[axis],
                    knots.len() + degrees[axis] + 1,
                    sizes[axis]
                );
                Err(Failure::usage(cause).help("leave out --net"))
            }
            Some(List(knots)) => Ok(knots.clone()),
            None => grid
                .inner_knots([Direction::U, Direction::V][axis], degrees[axis], sizes[axis])
                .map_err(explain),
        };
        grid.b_spline(degrees, [&knots(0, &self.x_knots)?, &knots(1, &self.z_knots)?])
            .map_err(explain)
    }
}

pub(super) fn surface(
    offsets: &Offsets,
    settings: &super::Settings,
    job: &mut Job,
) -> Result<Model> {
    let grid = Grid::new(offsets).map_err(explain)?;
    let surface = match settings.method {
        Method::Bilinear => grid.bilinear()?,
        _ => settings.grid.b_spline(&grid, settings.net)?,
    };
    let mut misses = Vec::new();
    for station in &offsets.stations {
        for offset in station.offsets.iter().filter(|offset| offset.kind == OffsetKind::Waterline) {
            misses.push(
                (grid.half_breadth(&surface, DVec2::new(station.x, offset.z))? - offset.y).abs(),
            );
        }
    }
    if misses.len() < offsets.stations.iter().map(|station| station.offsets.len()).sum() {
        job.notes.add("the grid methods use only the waterlines, not the keel, sheer or buttocks");
    }
    let rms = (misses.iter().map(|miss| miss * miss).sum::<f64>() / misses.len() as f64).sqrt();
    let most = misses.into_iter().fold(0.0, f64::max);
    let net = [Direction::U, Direction::V].map(|direction| surface.knots(direction).point_count());
    job.say(format!("Fitted {} x {} control points; the half-breadths are off by {:.1} mm rms, and {:.1} mm at most.", net[0], net[1], rms * 1e3, most * 1e3));

    let mut table = Table::new("Half-breadths", ["x (m)", "z (m)", "y (m)"]);
    let mut values = Vec::new();
    for &at in &settings.grid.at {
        let y = grid.half_breadth(&surface, at)?;
        table.rows.push([at.x, at.y, y].map(|value| Cell::Number(value, 4)).to_vec());
        values.push(json!({ "x": at.x, "z": at.y, "y": y }));
    }
    if !values.is_empty() {
        job.show(table);
    }
    job.report(json!({ "net": net, "suspects": [], "rms_deviation": rms, "max_deviation": most, "values": values }));
    let mut model = Model::new();
    model
        .faces
        .push(Object { shape: Face::from(surface).flipped(), label: Label::new("hull", "Hull") });
    Ok(model)
}
