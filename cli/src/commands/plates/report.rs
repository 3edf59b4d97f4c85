//! Whether the plates can be built, and whether their edges match.

use hullform_kernel::hull::Hull;
use hullform_kernel::shop::{Flattening, Limit, Material, Plate, PlateOptions, Plating};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use crate::flags::values;
use crate::job::Job;

/// With no material named, a hull longer than this many metres is judged as steel.
const LONGEST_IN_PLYWOOD: f64 = 12.0;
/// Edges that differ by more than this share of the hull's size get a note.
const MISMATCH: f64 = 1e-4;

#[derive(clap::Args)]
#[command(next_help_heading = "Buildability")]
pub(super) struct Limits {
    /// Judge the plates by rules of thumb for this material [default: plywood up to 12 m, then steel]
    #[arg(long, value_enum, ignore_case = true)]
    material: Option<Kind>,
    /// Your own limit of stretch or shrink, in per cent
    #[arg(long, value_name = "PERCENT", value_parser = values::positive_number)]
    max_strain: Option<f64>,
    /// Your own limit of twist along a ruling
    #[arg(long, value_name = "DEGREES", value_parser = values::positive_number)]
    max_warp: Option<f64>,
    /// Your own limit of bend radius
    #[arg(long, value_name = "LENGTH", value_parser = values::positive_length, requires = "thickness")]
    min_radius: Option<f64>,
    /// The material's own density, in tonnes a cubic metre
    #[arg(long, value_name = "T/M3", value_parser = values::density)]
    material_density: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Plywood,
    Steel,
    #[value(alias = "aluminum")]
    Aluminium,
}

/// A plate with what is judged of it.
struct Verdict<'a> {
    plate: &'a Plate,
    /// Tonnes, if the thickness is known.
    mass: Option<f64>,
    passed: Vec<&'static str>,
}

impl Limits {
    fn material(&self, hull: &Hull, thickness: f64) -> (&'static str, Material) {
        let usual =
            if hull.bounds().size() > LONGEST_IN_PLYWOOD { Kind::Steel } else { Kind::Plywood };
        let (name, mut material) = match self.material.unwrap_or(usual) {
            Kind::Plywood => ("plywood", Material::PLYWOOD),
            Kind::Steel => ("steel", Material::STEEL),
            Kind::Aluminium => ("aluminium", Material::ALUMINIUM),
        };
        material.density = self.material_density.unwrap_or(material.density);
        material.max_strain =
            self.max_strain.map_or(material.max_strain, |percent| percent / 100.0);
        material.max_warp = self.max_warp.unwrap_or(material.max_warp);
        if let Some(radius) = self.min_radius.filter(|_| thickness > 0.0) {
            material.min_bend_ratio = radius / thickness;
        }
        (name, material)
    }

    /// Shows and reports the plates and their seams, and returns the table of plates.
    pub(super) fn report(
        &self,
        plating: &Plating,
        options: &PlateOptions,
        hull: &Hull,
        job: &mut Job,
    ) -> Table {
        let thickness = options.thickness;
        let (name, material) = self.material(hull, thickness);
        let verdict = |plate| Verdict {
            plate,
            mass: (thickness > 0.0).then_some(plate.area * thickness * material.density),
            passed: material.limits_passed(plate, thickness).into_iter().map(limit_name).collect(),
        };
        let verdicts: Vec<Verdict<'_>> = plating.plates.iter().map(verdict).collect();
        let table = plates_table(&verdicts);
        job.show(table.clone());
        let least_radius = (thickness > 0.0).then_some(material.min_bend_ratio * thickness);
        let radius = least_radius.map_or(
            "; give --thickness to judge bending and weigh the plates".to_owned(),
            |radius| format!(", bend radius {radius:.2} m"),
        );
        job.say(format!(
            "Limits for {name}: strain {} %, warp {} degrees{radius}.",
            Cell::Number(100.0 * material.max_strain, 2),
            material.max_warp
        ));
        note_unbuildable(&verdicts, name, options, job);
        for plate in &plating.plates {
            if let Some(warp) = plate.tip_warp.filter(|&warp| warp > material.max_warp) {
                let name = plate.part.name();
                job.notes.add(format!("the narrow tip of `{name}` twists by {warp:.0} degrees, which its figures leave out; fit it on the boat"));
            }
        }
        report_seams(plating, options, hull, job);
        job.report(json!({
            "material": { "name": name, "density": material.density, "max_strain": material.max_strain, "max_warp": material.max_warp, "min_bend_radius": least_radius },
            "plates": verdicts.iter().map(Verdict::json).collect::<Vec<_>>(),
        }));
        table
    }
}

fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Strain => "strain",
        Limit::Warp => "warp",
        Limit::BendRadius => "bend_radius",
        _ => "other",
    }
}

impl Verdict<'_> {
    fn json(&self) -> Value {
        let (plate, size) = (self.plate, self.plate.part.size());
        json!({
            "name": plate.part.name(), "length": size.x, "width": size.y, "area": plate.area, "mass": self.mass,
            "max_warp": plate.warp, "tip_warp": plate.tip_warp, "min_strain": plate.min_strain, "max_strain": plate.max_strain,
            "min_bend_radius": plate.min_bend_radius, "min_bend_radius_at": plate.min_bend_radius.map(|_| plate.tightest_at),
            "exceeds": self.passed,
        })
    }

    fn row(&self) -> Vec<Cell> {
        let (plate, size) = (self.plate, self.plate.part.size());
        let number = |value: Option<f64>, decimals| {
            value.map_or(Cell::Empty, |value| Cell::Number(value, decimals))
        };
        let verdict = if self.passed.is_empty() {
            "ok".to_owned()
        } else {
            format!("past limit: {}", self.passed.join(", ").replace('_', " "))
        };
        vec![
            plate.part.name().into(),
            Cell::Number(size.x, 3),
            Cell::Number(size.y, 3),
            Cell::Number(plate.area, 3),
            number(self.mass.map(|tonnes| 1e3 * tonnes), 1),
            number(plate.warp, 1),
            Cell::Number(100.0 * plate.min_strain, 3),
            Cell::Number(100.0 * plate.max_strain, 3),
            number(plate.min_bend_radius, 3),
            number(plate.min_bend_radius.map(|_| plate.tightest_at.x), 2),
            verdict.into(),
        ]
    }
}

fn plates_table(verdicts: &[Verdict<'_>]) -> Table {
    let headings = [
        "plate",
        "length (m)",
        "width (m)",
        "area (m²)",
        "weight (kg)",
        "warp (deg)",
        "least strain (%)",
        "most strain (%)",
        "bend radius (m)",
        "at x (m)",
        "verdict",
    ];
    let mut table = Table::new("Plates", headings);
    table.rows = verdicts.iter().map(Verdict::row).collect();
    let mut total = vec![Cell::Empty; headings.len()];
    total[0] = "all".into();
    total[3] = Cell::Number(verdicts.iter().map(|verdict| verdict.plate.area).sum(), 3);
    total[4] = verdicts
        .iter()
        .map(|verdict| verdict.mass)
        .sum::<Option<f64>>()
        .map_or(Cell::Empty, |tonnes| Cell::Number(1e3 * tonnes, 1));
    table.rows.push(total);
    table
}

fn note_unbuildable(
    verdicts: &[Verdict<'_>],
    material: &str,
    options: &PlateOptions,
    job: &mut Job,
) {
    let failed: Vec<&Plate> = verdicts
        .iter()
        .filter(|verdict| !verdict.passed.is_empty())
        .map(|verdict| verdict.plate)
        .collect();
    let advice = match (failed.iter().any(|plate| plate.warp.is_none()), options.strakes) {
        (true, None) => "--strakes or --seams makes narrower plates, which strain less",
        (true, Some(_)) => "they must be formed, or made narrower with more --strakes",
        (false, _) => {
            "for chine lines, `hullform develop --fair` looks for typos and `--adjust` eases them"
        }
    };
    if !failed.is_empty() {
        job.notes.add(format!(
            "{} of the {} plates go past the limits for {material}; {advice}",
            failed.len(),
            verdicts.len()
        ));
    }
}

fn report_seams(plating: &Plating, options: &PlateOptions, hull: &Hull, job: &mut Job) {
    let headings = ["seam", "plate", "mate", "on plate (m)", "on mate (m)", "difference (mm)"];
    let (mut table, mut rows, mut worst) = (Table::new("Seams", headings), Vec::new(), 0.0_f64);
    for (seam, number) in plating.seams.iter().zip(1..) {
        let (name, [first, second]) = (format!("S{number}"), seam.lengths);
        rows.push(json!({ "name": name, "plates": seam.plates, "lengths": seam.lengths }));
        let lengths = [
            Cell::Number(first, 4),
            Cell::Number(second, 4),
            Cell::Number(1e3 * (first - second), 2),
        ];
        table.rows.push(
            [name].into_iter().chain(seam.plates.clone()).map(Cell::from).chain(lengths).collect(),
        );
        worst = worst.max((first - second).abs());
    }
    if worst > MISMATCH * hull.bounds().size() {
        let cause = match options.flattening {
            Flattening::MatchedEdges if options.thickness > 0.0 => {
                "the plates' thickness and forming take that up"
            }
            _ => "forming must take that up, so leave a --margin",
        };
        job.notes.add(format!(
            "mating edges differ by up to {:.1} mm on the flat; {cause}",
            1e3 * worst
        ));
    }
    if !rows.is_empty() {
        job.show(table);
    }
    job.report(json!({ "seams": rows }));
}
