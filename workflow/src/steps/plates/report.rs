//! The plates and their seams, in tables and in JSON.

use std::collections::HashMap;

use hullform_kernel::UnitSystem;
use hullform_kernel::shop::{Forming, Limit, Plate, Plating};
use hullform_kernel::table::{Cell, Table};
use serde_json::{Value, json};

use super::Plates;
use super::buildability::{exceeded, remedy};
use crate::outcome::optional;

/// A plate with what is judged of it.
struct Verdict<'a> {
    plate: &'a Plate,
    /// Tonnes, if the thickness is known.
    mass: Option<f64>,
    exceeded: Vec<&'static str>,
    /// What it takes to make it, if it is past a limit.
    needs: Option<String>,
    /// The length of its seams and butts.
    weld: f64,
}

fn verdicts(result: &Plates) -> Vec<Verdict<'_>> {
    let (material, mut verdicts) = (result.material, Vec::new());
    let mut welds: HashMap<&str, f64> = HashMap::new();
    for (name, length) in
        result.plating.seams.iter().flat_map(|seam| seam.plates.iter().zip(seam.lengths))
    {
        *welds.entry(name).or_default() += length;
    }
    for plate in &result.plating.plates {
        let (thickness, past) = (plate.part.thickness(), exceeded(plate, material, result.size));
        verdicts.push(Verdict {
            plate,
            mass: (thickness > 0.0).then_some(plate.area * thickness * material.density),
            needs: remedy(plate, &past, material),
            exceeded: past.into_iter().map(limit_name).collect(),
            weld: welds.get(plate.part.name()).copied().unwrap_or(0.0),
        });
    }
    verdicts
}

fn least_radius(result: &Plates) -> Option<f64> {
    (result.thickness > 0.0).then_some(result.material.min_bend_ratio * result.thickness)
}

pub(super) fn json(result: &Plates) -> Value {
    let seams = result.plating.seams.iter().zip(1..).map(|(seam, number)| {
        json!({ "name": format!("S{number}"), "plates": seam.plates, "lengths": seam.lengths, "misfit": seam.misfit })
    });
    let laps = result.plating.laps.iter().map(
        |lap| json!({ "plank": lap.plank, "x": lap.at.x, "bevel": lap.bevel, "edge": lap.edge }),
    );
    json!({
        "seams": seams.collect::<Vec<_>>(),
        "laps": laps.collect::<Vec<_>>(),
        "material": {
            "name": result.material_kind.name(),
            "density": result.material.density,
            "max_strain": result.material.max_strain,
            "max_forming": result.material.max_forming,
            "max_warp": result.material.max_warp,
            "min_bend_radius": least_radius(result),
        },
        "plates": verdicts(result).iter().map(Verdict::json).collect::<Vec<_>>(),
    })
}

pub(super) fn limits(result: &Plates, system: UnitSystem) -> String {
    let radius = least_radius(result)
        .map_or("; bends are judged for the thinnest sheet, so give --thickness to judge and weigh your own".to_owned(), |radius| {
            format!(", bend radius {}", system.quantity(radius, 2, "m"))
        });
    let other = match result.is_shell() {
        true => format!("{} % in forming", Cell::Number(100.0 * result.material.max_forming, 2)),
        false => format!("warp {} degrees", result.material.max_warp),
    };
    format!(
        "Limits for {}: strain {} %, {other}{radius}.",
        result.material_kind.name(),
        Cell::Number(100.0 * result.material.max_strain, 2),
    )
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
            "exceeds": self.exceeded, "needs": self.needs, "forming": plate.forming.map(Forming::name), "weld_length": self.weld,
        })
    }

    fn row(&self) -> Vec<Cell> {
        let (plate, size) = (self.plate, self.plate.part.size());
        let verdict = if self.exceeded.is_empty() {
            "ok".to_owned()
        } else {
            format!("past limit: {}", self.exceeded.join(", ").replace('_', " "))
        };
        let mut row = vec![
            plate.part.name().into(),
            Cell::Number(size.x, 3),
            Cell::Number(size.y, 3),
            Cell::Number(plate.area, 3),
            optional(self.mass.map(|tonnes| 1e3 * tonnes), 1),
            optional(plate.warp, 1),
            Cell::Number(100.0 * plate.min_strain, 3),
            Cell::Number(100.0 * plate.max_strain, 3),
            optional(plate.min_bend_radius, 3),
            optional(plate.min_bend_radius.map(|_| plate.tightest_at.x), 2),
            verdict.into(),
        ];
        if let Some(forming) = plate.forming {
            let needs = self.needs.clone().map_or(Cell::Empty, Cell::from);
            row.extend([forming.name().into(), Cell::Number(self.weld, 2), needs]);
        }
        row
    }
}

pub(super) fn plates(result: &Plates) -> Table {
    let verdicts = verdicts(result);
    let mut headings = vec![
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
    if result.is_shell() {
        headings.extend(["forming", "weld (m)", "needs"]);
    }
    let mut table = Table::new("Plates", headings.clone());
    table.rows = verdicts.iter().map(Verdict::row).collect();
    let mut total = vec![Cell::Empty; headings.len()];
    total[0] = "all".into();
    total[3] = Cell::Number(verdicts.iter().map(|verdict| verdict.plate.area).sum(), 3);
    let mass: Option<f64> = verdicts.iter().map(|verdict| verdict.mass).sum();
    total[4] = optional(mass.map(|tonnes| 1e3 * tonnes), 1);
    table.rows.push(total);
    table
}

pub(super) fn seams(plating: &Plating) -> Table {
    let headings = ["seam", "plate", "mate", "on plate (m)", "on mate (m)", "misfit (mm)"];
    let mut table = Table::new("Seams", headings);
    for (seam, number) in plating.seams.iter().zip(1..) {
        let ([plate, mate], [first, second]) = (seam.plates.clone(), seam.lengths);
        table.rows.push(vec![
            format!("S{number}").into(),
            plate.into(),
            mate.into(),
            Cell::Number(first, 4),
            Cell::Number(second, 4),
            Cell::Number(1e3 * seam.misfit, 2),
        ]);
    }
    table
}

pub(super) fn laps(plating: &Plating) -> Table {
    let mut table =
        Table::new("Bevels of the laps", ["plank", "x (m)", "bevel (deg)", "edge left (mm)"]);
    for lap in &plating.laps {
        let figures = [(lap.at.x, 3), (lap.bevel, 1), (1e3 * lap.edge, 1)];
        let cells = figures.map(|(value, decimals)| Cell::Number(value, decimals));
        table.rows.push([&[lap.plank.as_str().into()], &cells[..]].concat());
    }
    table
}
