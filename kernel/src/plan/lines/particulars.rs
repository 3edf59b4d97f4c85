//! The principal dimensions, and the waterline and perpendiculars that they are measured from.

use super::{LinesError, LinesOptions};
use crate::hull::{Bow, Hull, HullError, Plane};
use crate::hydro::{Body, Hydrostatics, Waterplane};
use crate::plan::scale::position;
use crate::table::{Cell, Table};
use crate::{Bounds, Notes, Tolerance, UnitSystem};

/// A hull's principal dimensions, in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particulars {
    /// The way that the bow points.
    pub bow: Bow,
    /// The length of the whole skin.
    pub length: f64,
    /// The greatest breadth, over both sides; of a proa, that of its main hull.
    pub breadth: f64,
    /// The height of the section half way between the perpendiculars.
    pub depth: f64,
    /// The height of the design waterline above the baseline.
    pub draft: f64,
    /// The x of the aft and of the fore perpendicular.
    pub perpendiculars: [f64; 2],
    /// The distance between whole stations.
    pub station_spacing: f64,
    /// The hydrostatics at the design waterline, unless the hull cannot be floated.
    pub afloat: Option<Hydrostatics>,
    /// The units in which [`Self::table`] shows them.
    pub unit_system: UnitSystem,
    is_draft_assumed: bool,
    /// How far the keel lies below the baseline, if the hull is drawn about its waterline.
    keel_drop: Option<f64>,
}

/// The hull's [design draft](crate::hull::Anatomy::design_draft), with a note if it is assumed.
pub fn assumed_draft(hull: &Hull, notes: &mut Notes) -> Result<f64, HullError> {
    Ok(hull.anatomy()?.design_draft(notes))
}

/// The box round a section, unless the plane misses the hull.
fn cut(hull: &Hull, plane: Plane) -> Result<Option<Bounds>, HullError> {
    let sections =
        hull.sections(&[plane], Tolerance::for_curves(hull.bounds().size()).scaled(0.2))?;
    Ok(sections
        .iter()
        .flat_map(|section| &section.curves)
        .map(|curve| curve.bounds())
        .reduce(Bounds::union))
}

impl Particulars {
    pub(super) fn measure(
        hull: &Hull,
        main_body: Option<&Hull>,
        options: &LinesOptions,
        notes: &mut Notes,
    ) -> Result<Self, LinesError> {
        let anatomy = hull.anatomy()?;
        let whole = anatomy.centred_skin()?;
        let skin = main_body.unwrap_or(whole);
        // An outrigger is no part of a proa's breadth, as the second hull is of a catamaran's.
        let overall = whole.whole_bounds();
        let is_symmetric = overall.centre().y.abs() < 0.01 * overall.extent().y;
        let (bounds, baseline) = (skin.bounds(), hull.baseline());
        let (min, max, length) = (bounds.min, bounds.max, bounds.extent().x);
        let bow = options.bow.map_or_else(|| anatomy.bow(notes), Ok)?;
        let draft = options.draft.unwrap_or_else(|| anatomy.design_draft(notes));
        let misses =
            LinesError::Draft { draft, lowest: min.z - baseline, highest: max.z - baseline };
        let waterline =
            if draft.is_finite() { cut(skin, Plane::waterline(baseline + draft))? } else { None };
        let waterline =
            waterline.filter(|waterline| waterline.extent().x > 0.01 * length).ok_or(misses)?;
        let [one, other] = options.perpendiculars.unwrap_or([waterline.min.x, waterline.max.x]);
        let is_near = |x: f64| (min.x - 0.2 * length..=max.x + 0.2 * length).contains(&x);
        if !(is_near(one) && is_near(other) && (other - one).abs() > 0.01 * length) {
            return Err(LinesError::Perpendiculars { from: min.x, to: max.x });
        }
        let floated = Body::new(hull, notes)
            .and_then(|body| body.hydrostatics(Waterplane::level(draft), options.density, notes));
        let afloat = floated.inspect_err(|error| {
            notes.skipped(format!("the title block has no coefficients: {error}"))
        });
        let amidships = cut(skin, Plane::station(one.midpoint(other)))?.unwrap_or(bounds);
        let keel_drop = Some(baseline - anatomy.moulded_base()).filter(|&drop| drop > 0.0);
        if keel_drop.is_some() {
            notes.read_as("the baseline runs through the hull, so the lines plan gives the draft and coefficients to the keel");
        }
        Ok(Self {
            bow,
            length,
            breadth: if is_symmetric { overall } else { skin.whole_bounds() }.extent().y,
            depth: amidships.extent().z,
            draft,
            perpendiculars: if (other - one) * bow.sign() > 0.0 {
                [one, other]
            } else {
                [other, one]
            },
            station_spacing: (other - one).abs() / options.stations as f64,
            afloat: afloat.ok(),
            unit_system: options.unit_system,
            is_draft_assumed: options.draft.or(hull.known.design_draft).is_none(),
            keel_drop,
        })
    }

    /// The distance between the perpendiculars.
    pub fn length_between_perpendiculars(&self) -> f64 {
        (self.perpendiculars[1] - self.perpendiculars[0]).abs()
    }

    /// The dimensions and coefficients, each in a row of its name, value and unit. Feet and
    /// inches are words, with no unit beside them.
    pub fn table(&self) -> Table {
        let of = |value: fn(&Hydrostatics) -> Option<f64>| self.afloat.as_ref().and_then(value);
        let (system, tonnes) = (self.unit_system, of(|afloat| Some(afloat.displacement)));
        let (mass, (unit, factor)) = match tonnes {
            Some(tonnes) if tonnes < 1.0 => (Some(tonnes * 1000.0), system.unit("kg")),
            tonnes => (tonnes, system.unit("t")),
        };
        let mass = mass.map(|mass| mass * factor);
        let mass_decimals =
            mass.map_or(0.0, |mass| 3.0 - mass.log10().floor()).clamp(0.0, 6.0) as usize;
        let lcb =
            of(|afloat| Some(afloat.lcb)).map(|x| (x - self.perpendiculars[0]) * self.bow.sign());
        let draft = self.draft + self.keel_drop.unwrap_or(0.0);
        let draft_name = format!(
            "Draft{}{}",
            if self.keel_drop.is_some() { " to the keel" } else { "" },
            if self.is_draft_assumed { " (assumed)" } else { "" }
        );
        let number = |value: Option<f64>, decimals, metric| {
            let (unit, factor) = system.unit(metric);
            Some((Cell::Number(value? * factor, decimals), unit))
        };
        let worded = |metres: Option<f64>, words: &dyn Fn(f64) -> String| match system {
            UnitSystem::Metric => number(metres, 3, "m"),
            _ => Some((words(metres?).into(), "")),
        };
        let length = |metres| worded(metres, &|metres| system.length(metres));
        // Rounding it would add up along the hull.
        let spacing = worded(Some(self.station_spacing), &|metres| position(metres, system));
        let rows = [
            ("Length overall", length(Some(self.length))),
            ("Length between perpendiculars", length(Some(self.length_between_perpendiculars()))),
            ("Length on the waterline", length(of(|afloat| Some(afloat.lwl)))),
            ("Breadth", length(Some(self.breadth))),
            ("Depth amidships", length(Some(self.depth))),
            (&draft_name, length(Some(draft))),
            ("Station spacing", spacing),
            ("Displacement", mass.map(|mass| (Cell::Number(mass, mass_decimals), unit))),
            ("LCB forward of AP", length(lcb)),
            ("Wetted area", number(of(|afloat| Some(afloat.wetted_area)), 2, "m²")),
            ("Block coefficient, on Lwl", number(of(|afloat| afloat.cb), 3, "")),
            ("Prismatic coefficient", number(of(|afloat| afloat.cp), 3, "")),
            ("Midship coefficient", number(of(|afloat| afloat.cm), 3, "")),
            ("Waterplane coefficient", number(of(|afloat| afloat.cwp), 3, "")),
        ];
        let mut table = Table::new("Principal dimensions", ["", "", ""]);
        let row = |(name, value): (&str, Option<(Cell, &str)>)| {
            value.map(|(cell, unit)| vec![name.into(), cell, unit.into()])
        };
        table.rows.extend(rows.into_iter().filter_map(row));
        table
    }
}
