//! The units in which results are shown. Results themselves are always in metres and tonnes.

use crate::table::{Cell, Table};
use crate::unit::{FOOT, INCH};

/// The units of drawings and tables.
///
/// ```
/// use hullform_kernel::UnitSystem;
///
/// assert_eq!(UnitSystem::FeetPounds.quantity(0.762, 3, "m"), "2.500 ft");
/// assert_eq!(UnitSystem::FeetPounds.length(0.762), "2'-6\"");
/// assert_eq!(UnitSystem::FeetLongTons.heading("TPC (t/cm)").0, "TPI (LT/in)");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitSystem {
    /// Metres and tonnes.
    #[default]
    Metric,
    /// Feet, inches and pounds, as for boats.
    FeetPounds,
    /// Feet, inches and long tons (LT) of 2240 lb, as for ships.
    FeetLongTons,
}

impl UnitSystem {
    /// The pound in tonnes, by its definition.
    pub const POUND: f64 = 0.453_592_37e-3;
    /// The long ton in tonnes.
    pub const LONG_TON: f64 = 2240.0 * Self::POUND;

    /// The unit that stands for a metric one, such as `m²`, and the factor that takes a value into
    /// it. Any other unit, such as `deg`, stands for itself.
    pub fn unit(self, metric: &str) -> (&str, f64) {
        let (mass, [weight, per_inch, moment]) = match self {
            Self::Metric => return (metric, 1.0),
            Self::FeetPounds => (Self::POUND, ["lb", "lb/in", "ft lb/in"]),
            Self::FeetLongTons => (Self::LONG_TON, ["LT", "LT/in", "ft LT/in"]),
        };
        let (symbol, size) = match metric {
            "mm" => ("in", 1000.0 * INCH),
            "m" => ("ft", FOOT),
            "m²" => ("ft²", FOOT * FOOT),
            "m³" => ("ft³", FOOT * FOOT * FOOT),
            "m rad" => ("ft rad", FOOT),
            "kg" => ("lb", 1000.0 * Self::POUND),
            "t" => (weight, mass),
            "t/m³" => ("lb/ft³", Self::POUND / (FOOT * FOOT * FOOT)),
            "t/cm" => (per_inch, mass / (100.0 * INCH)),
            "t m/cm" => (moment, mass * FOOT / (100.0 * INCH)),
            other => (other, 1.0),
        };
        (symbol, size.recip())
    }

    /// A heading that ends in a metric unit, such as `draft (m)`, as this system has it, and the
    /// factor for the values under it.
    pub fn heading(self, metric: &str) -> (String, f64) {
        let Some((name, unit)) = split(metric) else { return (metric.to_owned(), 1.0) };
        let (unit, factor) = self.unit(unit);
        let name = match (name, unit) {
            ("TPC ", "lb/in") => "PPI ",
            ("TPC ", "LT/in") => "TPI ",
            ("MTC ", "ft lb/in" | "ft LT/in") => "MT1 ",
            _ => name,
        };
        (format!("{name}({unit})"), factor)
    }

    /// A metric value with its unit, as this system has it, and about as finely as `decimals` show it.
    pub fn quantity(self, value: f64, decimals: usize, metric: &str) -> String {
        let (unit, factor) = self.unit(metric);
        format!("{} {unit}", scaled(value, decimals, factor))
    }

    /// A dimension as a drawing gives it: metres to the millimetre, or feet and inches to the
    /// sixteenth.
    pub fn length(self, metres: f64) -> String {
        match self {
            Self::Metric => self.quantity(metres, 3, "m"),
            _ => feet_and_inches(metres, f64::INFINITY),
        }
    }

    /// A table with each column whose heading has a metric unit converted.
    ///
    /// A table whose title has the unit, or that has figures as text in such a column, cannot be
    /// converted whole, and is returned as it is.
    pub fn table(self, mut table: Table) -> Table {
        let (headings, factors): (Vec<_>, Vec<_>) =
            table.headings.iter().map(|heading| self.heading(heading)).unzip();
        let is_figure =
            |cell: &Cell| matches!(cell, Cell::Text(text) if text.contains(char::is_numeric));
        let mut cells = table.rows.iter().flat_map(|row| row.iter().zip(&factors));
        let has_figures = cells.any(|(cell, &factor)| factor != 1.0 && is_figure(cell));
        if has_figures || self.heading(&table.title).0 != table.title {
            return table;
        }
        table.headings = headings;
        for (cell, &factor) in table.rows.iter_mut().flat_map(|row| row.iter_mut().zip(&factors)) {
            if let Cell::Number(value, decimals) = *cell {
                *cell = scaled(value, decimals, factor);
            }
        }
        table
    }
}

/// The words of a heading, and the unit in the brackets that end it.
fn split(heading: &str) -> Option<(&str, &str)> {
    heading.strip_suffix(')')?.rsplit_once('(')
}

/// A converted number, with decimals that keep its precision.
fn scaled(value: f64, decimals: usize, factor: f64) -> Cell {
    // A long ton is so near a tonne that it needs no further decimal.
    let gained = (1.02 * factor).log10().floor() as isize;
    Cell::Number(value * factor, decimals.saturating_add_signed(-gained))
}

/// Such as `2'-6 3/8"`, or `6"` under a foot. A length that is more than `slack` inches from a whole
/// sixteenth has thousandths of an inch in place of the fraction.
pub(crate) fn feet_and_inches(metres: f64, slack: f64) -> String {
    let inches = metres.abs() / INCH;
    let is_fraction = (inches - (16.0 * inches).round() / 16.0).abs() <= slack;
    let parts: u64 = if is_fraction { 16 } else { 1000 };
    let count = (inches * parts as f64).round() as u64;
    let (feet, inches, rest) = (count / parts / 12, count / parts % 12, count % parts);
    let common = 1 << rest.trailing_zeros().min(4);
    let inches = match (feet, inches, rest) {
        (.., 0) => inches.to_string(),
        _ if !is_fraction => format!("{inches}.{rest:03}").trim_end_matches('0').to_owned(),
        (0, 0, _) => format!("{}/{}", rest / common, parts / common),
        _ => format!("{inches} {}/{}", rest / common, parts / common),
    };
    let sign = if metres < 0.0 && count > 0 { "-" } else { "" };
    if feet == 0 { format!("{sign}{inches}\"") } else { format!("{sign}{feet}'-{inches}\"") }
}

#[cfg(test)]
mod tests {
    use super::UnitSystem::{FeetLongTons, FeetPounds, Metric};
    use super::*;

    #[test]
    fn factors_follow_the_definitions() {
        for (system, metric, one, symbol) in [
            (FeetPounds, "mm", 25.4, "in"),
            (FeetPounds, "m", 0.3048, "ft"),
            (FeetPounds, "m²", 0.092_903_04, "ft²"),
            (FeetPounds, "m³", 0.028_316_846_592, "ft³"),
            (FeetPounds, "t", 0.000_453_592_37, "lb"),
            (FeetPounds, "t/m³", 0.016_018_463_373_960_14, "lb/ft³"),
            (FeetLongTons, "kg", 0.453_592_37, "lb"),
            (FeetLongTons, "t", 1.016_046_908_8, "LT"),
            (FeetLongTons, "t/cm", 1.016_046_908_8 / 2.54, "LT/in"),
            (FeetLongTons, "t m/cm", 0.121_925_629_056, "ft LT/in"),
            (FeetLongTons, "deg", 1.0, "deg"),
            (Metric, "t", 1.0, "t"),
        ] {
            let (unit, factor) = system.unit(metric);
            assert_eq!(unit, symbol);
            assert!((one * factor - 1.0).abs() < 1e-14, "{metric}");
        }
    }

    #[test]
    fn inches_carry_into_feet_and_fractions_are_in_lowest_terms() {
        for (inches, rounded, exact) in [
            (0.0, "0\"", "0\""),
            (-0.0001, "0\"", "0\""),
            (0.75, "3/4\"", "3/4\""),
            (11.99, "1'-0\"", "11.99\""),
            (12.5, "1'-0 1/2\"", "1'-0 1/2\""),
            (-30.3125, "-2'-6 5/16\"", "-2'-6 5/16\""),
            (121.04, "10'-1 1/16\"", "10'-1.04\""),
        ] {
            assert_eq!(FeetPounds.length(inches * INCH), rounded);
            assert_eq!(feet_and_inches(inches * INCH, 1e-3), exact);
        }
    }

    #[test]
    fn a_table_is_converted_whole_or_not_at_all() {
        let mut table = Table::new("Parts", ["part", "x (m)", "lap (mm)", "bevel (deg)"]);
        let numbers = [(3.048, 3), (12.7, 1), (5.0, 1)];
        let cells = numbers.map(|(value, decimals)| Cell::Number(value, decimals));
        table.rows.push([&["A".into()], &cells[..]].concat());
        table.rows.push(vec!["B".into(), "flat".into()]);
        let converted = FeetPounds.table(table.clone());
        assert_eq!(converted.headings, ["part", "x (ft)", "lap (in)", "bevel (deg)"]);
        let shown: Vec<_> = converted.rows[0].iter().map(Cell::to_string).collect();
        assert_eq!(shown, ["A", "10.000", "0.500", "5.0"]);
        assert_eq!(FeetPounds.table(converted.clone()), converted);
        assert_eq!(Metric.table(table.clone()), table);

        let titled = Table { title: "Half-breadths (m)".into(), ..table.clone() };
        table.rows[0][1] = "3 to 4".into();
        for table in [titled, table] {
            assert_eq!(FeetPounds.table(table.clone()), table);
        }
    }
}
