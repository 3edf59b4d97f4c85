//! The Global section: the delimiters, the writer and the unit.

use hullform_kernel::{Notes, Unit};

use super::parameters::{Delimiters, Parameters};
use super::records::{DATA_WIDTH, Record};
use crate::cad::damaged;
use crate::{Error, ReadOptions};

/// Each unit's flag, names and length in metres.
const UNITS: &[(usize, &[&str], f64)] = &[
    (1, &["INCH", "IN", "INCHES"], 0.0254),
    (2, &["MM"], 1e-3),
    (4, &["FT", "FEET"], 0.3048),
    (5, &["MI"], 1609.344),
    (6, &["M"], 1.0),
    (7, &["KM"], 1e3),
    (8, &["MIL"], 2.54e-5),
    (9, &["UM"], 1e-6),
    (10, &["CM"], 1e-2),
    (11, &["UIN"], 2.54e-8),
];

// Places in the section, counted from 0.
const SENDER: usize = 2;
const SYSTEM: usize = 4;
const MODEL_SCALE: usize = 12;
const UNIT_FLAG: usize = 13;
const UNIT_NAME: usize = 14;
const RESOLUTION: usize = 18;

pub(super) struct Global {
    pub(super) delimiters: Delimiters,
    parameters: Parameters,
    line: usize,
}

/// The flag and the name by which a file states a unit.
pub(super) fn flag_and_name(unit: Unit) -> Result<(usize, &'static str), Error> {
    let found = UNITS.iter().find(|(.., metres)| *metres == unit.metres());
    let found = found
        .ok_or_else(|| Error::invalid_option(format!("IGES has no flag for the unit {unit}")))?;
    Ok((found.0, found.1[0]))
}

impl Global {
    pub(super) fn parse(records: &[Record<'_>]) -> Result<Self, Error> {
        let Some(first) = records.first() else {
            return Err(damaged("the Global section is missing"));
        };
        let mut data: Vec<u8> = records.iter().flat_map(|record| record.data).copied().collect();
        let delimiters = Delimiters::declared_in(&data);
        // The section may stop early.
        data.push(delimiters.record);
        let line_of = |offset: usize| records[(offset / DATA_WIDTH).min(records.len() - 1)].line;
        let parameters = Parameters::parse(&data, delimiters, line_of)?;
        Ok(Self { delimiters, parameters, line: first.line })
    }

    pub(super) fn writer(&self) -> Option<String> {
        let [sender, system] = [SENDER, SYSTEM].map(|index| self.parameters.string(index));
        // Maxsurf and I-DEAS name themselves as the sender, and put something else for the system.
        let is_program =
            |name: &&str| ["Maxsurf", "I-DEAS"].iter().any(|own| name.starts_with(own));
        sender.filter(is_program).or(system).map(|name| name.trim().to_owned())
    }

    /// The distance within which the file takes points as one, in its own numbers, or zero.
    pub(super) fn resolution(&self) -> f64 {
        self.parameters.number(RESOLUTION).unwrap_or(0.0).max(0.0)
    }

    /// The true length, in metres, that a 1 in the file stands for, if the file says.
    pub(super) fn unit(
        &self,
        options: &ReadOptions,
        notes: &mut Notes,
    ) -> Result<Option<f64>, Error> {
        let flag = self.parameters.number(UNIT_FLAG);
        let name = self.parameters.string(UNIT_NAME).unwrap_or_default().trim().to_uppercase();
        let by_flag = UNITS.iter().find(|unit| Some(unit.0 as f64) == flag);
        let by_name = UNITS.iter().find(|unit| unit.1.contains(&name.as_str()));
        if let Some((flagged, _)) = by_flag.zip(by_name).filter(|(a, b)| a.0 != b.0) {
            let flagged = flagged.1[0];
            notes.assumed(format!(
                "the unit flag says {flagged} but the name {name}; the flag was used"
            ));
        }
        // Some writers put 0 for a scale that they do not use.
        let scale = self.parameters.number(MODEL_SCALE).filter(|&s| s != 0.0).unwrap_or(1.0);
        if !(1e-9..=1e9).contains(&scale) {
            let cause = format!("the model scale is {scale:e}, but must be from 1e-9 to 1e9");
            return Err(damaged(cause).at_line(self.line));
        }
        let is_omitted = flag.is_none() && name.is_empty() && options.unit.is_none();
        if is_omitted {
            notes.assumed(
                "the file states no unit, which in IGES means inches; --units gives another",
            );
        }
        let unit =
            by_flag.or(by_name).or(UNITS.first().filter(|_| is_omitted)).map(|unit| unit.2 / scale);
        if scale != 1.0 && unit.is_some() {
            notes.read_as(format!(
                "the model is drawn at a scale of {scale}, and was read at full size"
            ));
        }
        Ok(unit)
    }
}
