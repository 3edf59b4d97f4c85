//! What the sections of a file define: its unit, encoding, layers, blocks and entities.

use std::collections::HashMap;

use encoding_rs::Encoding;
use glam::DVec3;
use hullform_kernel::model::Colour;

use super::pairs::{self, Pair, Record};
use super::{APPLICATION, UNITS, colours, names};
use crate::Error;
use crate::cad::{damaged, text};

#[derive(Default)]
pub(super) struct Sections<'a> {
    /// In metres.
    pub(super) unit: Option<f64>,
    encoding: Option<&'static Encoding>,
    /// Names are compared in any letter case, so these two are keyed by lower case.
    pub(super) layers: HashMap<String, Layer>,
    pub(super) blocks: HashMap<String, Block<'a>>,
    pub(super) entities: Vec<Record<'a>>,
}

pub(super) struct Layer {
    pub(super) name: String,
    pub(super) colour: Option<Colour>,
    pub(super) is_hidden: bool,
}

pub(super) struct Block<'a> {
    pub(super) base: DVec3,
    /// Whether its entities are in another file.
    pub(super) is_external: bool,
    pub(super) entities: Vec<Record<'a>>,
}

impl<'a> Sections<'a> {
    pub(super) fn of(pairs: &'a [Pair<'a>]) -> Result<Self, Error> {
        let records: Vec<Record<'a>> = pairs::records(pairs).collect();
        if records.first().is_none_or(|first| first.kind() != "SECTION") {
            return Err(damaged("it does not start with a DXF section").at_line(1));
        }
        let mut sections = Self::default();
        for section in records.split(|record| record.kind() == "ENDSEC") {
            let [opening, records @ ..] = section else { continue };
            match opening.text(2) {
                b"HEADER" => sections.read_header(*opening)?,
                b"TABLES" => {
                    let mut layers = records.iter().filter(|record| record.kind() == "LAYER");
                    layers.try_for_each(|&layer| sections.add_layer(layer))?;
                }
                b"BLOCKS" => {
                    let mut blocks = records.split(|record| record.kind() == "ENDBLK");
                    blocks.try_for_each(|block| sections.add_block(block))?;
                }
                b"ENTITIES" => sections.entities.extend(records),
                _ => {}
            }
        }
        Ok(sections)
    }

    fn read_header(&mut self, header: Record<'a>) -> Result<(), Error> {
        let variable = |name: &str| header.groups(9).find(|group| group.0[0].is(9, name));
        if let Some(variable) = variable("$INSUNITS") {
            let index = usize::try_from(variable.integer(70)? - 1).ok();
            self.unit = index.and_then(|index| UNITS.get(index)).copied();
        }
        // From R2007 on, text is UTF-8 whatever code page is named.
        if variable("$ACADVER").is_none_or(|version| version.text(1) < b"AC1021".as_slice()) {
            self.encoding = variable("$DWGCODEPAGE").and_then(|page| encoding(page.text(3)));
        }
        Ok(())
    }

    fn add_layer(&mut self, record: Record<'a>) -> Result<(), Error> {
        let name = self.decode(record.text(2));
        let whole = Some(self.attached_name(record))
            .filter(|w| !w.is_empty() && names::stands_for(&name, w));
        let layer = Layer {
            name: whole.unwrap_or_else(|| name.clone()),
            colour: colour(record)?,
            is_hidden: record.integer(62)? < 0 || record.integer(70)? & 1 != 0,
        };
        self.layers.insert(name.to_lowercase(), layer);
        Ok(())
    }

    fn add_block(&mut self, records: &[Record<'a>]) -> Result<(), Error> {
        if let [opening, entities @ ..] = records {
            let (base, is_external) = (opening.point(10)?, opening.integer(70)? & 4 != 0);
            let block = Block { base, is_external, entities: entities.to_vec() };
            self.blocks.insert(self.decode(opening.text(2)).to_lowercase(), block);
        }
        Ok(())
    }

    pub(super) fn decode(&self, bytes: &[u8]) -> String {
        // Many programs write UTF-8 under the Western code page that they were given as a default.
        let stated = self.encoding.filter(|&encoding| encoding != encoding_rs::WINDOWS_1252);
        let decoded = stated.map(|encoding| encoding.decode_without_bom_handling(bytes).0);
        text::unescape(&decoded.unwrap_or_else(|| text::decode(bytes).into()))
    }

    /// The name in the record's extended data, or nothing.
    pub(super) fn attached_name(&self, record: Record<'_>) -> String {
        let own = record.groups(1001).filter(|data| data.0[0].is(1001, APPLICATION));
        let bytes: Vec<u8> =
            own.flat_map(|data| data.all(1000)).flat_map(Pair::text).copied().collect();
        self.decode(&bytes)
    }
}

/// The record's own colour, unless it takes another's or the usual one.
pub(super) fn colour(record: Record<'_>) -> Result<Option<Colour>, Error> {
    if record.all(420).next().is_some() {
        return Ok(Some(colours::unpacked(record.integer(420)?)));
    }
    let number = u8::try_from(record.integer(62)?.unsigned_abs()).ok();
    Ok(number.filter(|&n| n != 0 && n != colours::FOREGROUND).map(colours::numbered))
}

/// The encoding of a code page such as `ANSI_1251`, `DOS866` or `ISO8859-2`.
fn encoding(page: &[u8]) -> Option<&'static Encoding> {
    let page = text::decode(page).to_lowercase();
    let label = match page.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => "shift_jis".to_owned(),
        "936" => "gbk".to_owned(),
        "949" | "ksc5601" => "euc-kr".to_owned(),
        "950" => "big5".to_owned(),
        "866" => "ibm866".to_owned(),
        number if number.parse::<u16>().is_ok() => format!("windows-{number}"),
        name => name.to_owned(),
    };
    Encoding::for_label(label.as_bytes())
}
