//! Blocks, and the model that results from placing every object.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DMat4, DVec4};
use hullform_kernel::model::{Label, LostFace, Model, Object};
use hullform_kernel::{Notes, limits};

use super::attributes::{Attributes, FROM_OBJECT, FROM_PARENT, Layer};
use super::chunk::Reader;
use super::{Outcome, codes, unusable};
use crate::Error;
use crate::cad::budget::{Budget, numbers_in};
use crate::cad::damaged;

/// The kind of a block whose objects are in another file.
const LINKED: i32 = 3;

pub(super) struct Block {
    id: u128,
    name: String,
    members: Vec<u128>,
    is_linked: bool,
}

/// An object of the file.
pub(super) struct Record {
    pub(super) attributes: Attributes,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// Shapes and lost faces, still without labels.
    Shapes(Box<Model>),
    /// A block, and where it goes.
    Reference(u128, DAffine3),
    /// What to say of an object that is no skin and is left out.
    Skipped(String),
}

impl Content {
    pub(super) fn lost(cause: impl Into<String>) -> Self {
        let mut model = Model::new();
        model.lost_faces.push(LostFace::new(Label::default(), cause));
        Self::Shapes(Box::new(model))
    }
}

pub(super) fn block(data: &mut Reader<'_>) -> Result<Block, Error> {
    if data.rest().starts_with(&codes::ANONYMOUS.to_le_bytes()) {
        return data.anonymous()?.open(newer_block);
    }
    data.version()?;
    let (id, members, name) = (data.uuid()?, data.list(Reader::uuid)?, data.string()?);
    skip_description(data)?;
    Ok(Block { id, name, members, is_linked: data.int()? == LINKED })
}

/// The layout from version 60 on.
fn newer_block(data: &mut Reader<'_>) -> Result<Block, Error> {
    data.take(8)?;
    let (id, name) = data.expect(codes::COMPONENT)?.open(id_and_name)?;
    let (is_linked, _units) = (data.int()? == LINKED, data.chunk()?);
    skip_description(data)?;
    let members = if data.flag()? { data.list(Reader::uuid)? } else { Vec::new() };
    Ok(Block { id, name, members, is_linked })
}

/// Each item is there only if a byte before it is 1.
fn id_and_name(data: &mut Reader<'_>) -> Result<(u128, String), Error> {
    let skip = |data: &mut Reader<'_>, size: usize| {
        let is_there = data.byte()? == 1;
        data.take(if is_there { size } else { 0 }).map(drop)
    };
    data.take(8)?;
    skip(data, 12)?;
    let id = if data.byte()? == 1 { data.uuid()? } else { 0 };
    skip(data, 4)?;
    skip(data, 4)?;
    Ok((id, if data.byte()? == 1 { data.string()? } else { String::new() }))
}

fn skip_description(data: &mut Reader<'_>) -> Result<(), Error> {
    (0..3).try_for_each(|_| data.items(2).map(drop))?;
    data.skip_box()
}

pub(super) fn reference(data: &mut Reader<'_>) -> Outcome<Content> {
    let (_version, block) = (data.version()?, data.uuid()?);
    let rows: Vec<f64> = super::chunk::reals(data.take(128)?).collect();
    let matrix = DMat4::from_cols_slice(&rows).transpose();
    if !(matrix.is_finite() && matrix.row(3).abs_diff_eq(DVec4::W, 1e-9)) {
        return unusable("its block is placed by a matrix that is not affine");
    }
    Ok(Content::Reference(block, DAffine3::from_mat4(matrix)))
}

/// Where an object goes, and what it takes from the references that lead to it.
#[derive(Default)]
struct Holder {
    placement: DAffine3,
    label: Label,
    is_hidden: bool,
}

struct Placer<'a> {
    layers: &'a HashMap<i32, Layer>,
    blocks: HashMap<u128, &'a Block>,
    records: HashMap<u128, &'a Record>,
    /// The numbers in each block once it is expanded, and how deeply blocks nest in it.
    sizes: HashMap<u128, (usize, usize)>,
    model: Model,
    bodies: usize,
    notes: &'a mut Notes,
}

/// Every object that is in the model, with the members of blocks wherever they are placed.
pub(super) fn placed(
    records: &[Record],
    blocks: &[Block],
    layers: &HashMap<i32, Layer>,
    budget: &Budget,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let members: HashSet<u128> = blocks.iter().flat_map(|block| &block.members).copied().collect();
    let mut placer = Placer {
        layers,
        blocks: blocks.iter().map(|block| (block.id, block)).collect(),
        records: records.iter().map(|record| (record.attributes.id, record)).collect(),
        sizes: HashMap::new(),
        model: Model::new(),
        bodies: 0,
        notes,
    };
    let is_free = |own: &Attributes| !own.is_in_block && !members.contains(&own.id);
    let (on_pages, in_model): (Vec<_>, Vec<_>) = (records.iter())
        .filter(|record| is_free(&record.attributes))
        .partition(|record| record.attributes.is_on_page);
    if !on_pages.is_empty() {
        placer.notes.skipped("skipped what is drawn on layouts, which are no part of the model");
    }
    // The cost is known before any copy is made, so that a refusal is quick.
    for record in &in_model {
        budget.spend(placer.size(record, &mut Vec::new())?.0)?;
    }
    let unplaced = blocks.iter().filter(|block| !placer.sizes.contains_key(&block.id)).count();
    if unplaced > 0 {
        let text = format!("blocks that are defined but not placed were left out: {unplaced}");
        placer.notes.read_as(text);
    }
    in_model.iter().for_each(|record| placer.place(record, &Holder::default()));
    Ok(placer.model)
}

impl Placer<'_> {
    /// The numbers that an object expands to, and its depth. `open` are the blocks that hold it.
    fn size(&mut self, record: &Record, open: &mut Vec<u128>) -> Result<(usize, usize), Error> {
        let block = match &record.content {
            Content::Shapes(model) => {
                let names = record.attributes.name.len()
                    + self.layers.get(&record.attributes.layer).map_or(0, |layer| layer.name.len());
                return Ok((numbers(model, names), 0));
            }
            Content::Reference(id, _) if self.blocks.contains_key(id) => self.blocks[id],
            _ => return Ok((0, 0)),
        };
        if open.contains(&block.id) {
            let cause = format!("the block `{}` holds itself", block.name.escape_debug());
            return Err(damaged(cause));
        }
        if !self.sizes.contains_key(&block.id) && open.len() <= limits::NESTING {
            open.push(block.id);
            let (mut sum, mut deepest) = (0_usize, 0);
            for id in &block.members {
                let member = self.records.get(id).copied();
                let (size, depth) = member.map_or(Ok((0, 0)), |member| self.size(member, open))?;
                sum = (sum + size + Budget::ENTITY).min(usize::MAX / 4);
                deepest = deepest.max(depth);
            }
            open.pop();
            self.sizes.insert(block.id, (sum, deepest + 1));
        }
        let size = self.sizes.get(&block.id).filter(|(_, depth)| *depth <= limits::NESTING);
        size.copied().ok_or_else(|| {
            Error::over_limit(format!("blocks are nested more than {} deep", limits::NESTING))
                .with_help("explode them in Rhino")
        })
    }

    fn place(&mut self, record: &Record, holder: &Holder) {
        let own = &record.attributes;
        let layer = self.layers.get(&own.layer).cloned().unwrap_or_default();
        let name = if own.name.is_empty() { &holder.label.name } else { &own.name };
        // Blocks are often drawn on the first layer, and then it is where they are placed that tells.
        let is_placed = layer.name == "Default" && !holder.label.layer.is_empty();
        let mut label =
            Label::new(name, if is_placed { holder.label.layer.clone() } else { layer.name });
        label.colour = match own.colour_source {
            FROM_OBJECT => own.colour,
            FROM_PARENT => holder.label.colour.or(layer.colour),
            _ => layer.colour,
        };
        let is_hidden = holder.is_hidden || own.is_hidden || layer.is_hidden;
        let here = Holder { placement: holder.placement, label, is_hidden };
        match &record.content {
            Content::Reference(block, placement) => {
                self.place_block(
                    *block,
                    &Holder { placement: here.placement * *placement, ..here },
                );
            }
            content => self.add(content, &here),
        }
    }

    fn place_block(&mut self, id: u128, holder: &Holder) {
        let Some(&block) = self.blocks.get(&id) else {
            return self.add(&Content::lost("its block is not in the file"), holder);
        };
        let lost =
            |why: &str| Content::lost(format!("the block `{}` {why}", block.name.escape_debug()));
        if block.is_linked && block.members.is_empty() {
            self.add(&lost("is in another file; embed it with BlockManager in Rhino"), holder);
        }
        for member in &block.members {
            match self.records.get(member) {
                Some(&member) => self.place(member, holder),
                None => self.add(&lost("names an object that is not in the file"), holder),
            }
        }
    }

    fn add(&mut self, content: &Content, Holder { placement, label, is_hidden }: &Holder) {
        let mut model = match content {
            Content::Shapes(model) if *placement == DAffine3::IDENTITY => (**model).clone(),
            Content::Shapes(model) => model.transformed(*placement),
            Content::Skipped(note) => return self.notes.skipped(note),
            Content::Reference(..) => return,
        };
        fn name<T>(objects: &mut [Object<T>], label: &Label) {
            objects.iter_mut().for_each(|object| object.label.clone_from(label));
        }
        name(&mut model.faces, label);
        name(&mut model.curves, label);
        name(&mut model.meshes, label);
        name(&mut model.points, label);
        model.lost_faces.iter_mut().for_each(|face| face.label.clone_from(label));
        model.faces.iter_mut().for_each(|face| face.label.body = Some(self.bodies));
        self.bodies += usize::from(!model.faces.is_empty());
        match is_hidden {
            true => self.model.hidden.get_or_insert_default().append(model),
            false => self.model.append(model),
        }
    }
}

/// What a copy of some shapes costs, when each has a label with so many bytes.
fn numbers(model: &Model, names: usize) -> usize {
    let faces = model.faces.iter().map(|face| numbers_in(&face.shape));
    let curves = model.curves.iter().map(|curve| 3 * curve.shape.points().len());
    let meshes = model.meshes.iter().map(|mesh| &mesh.shape);
    let meshes = meshes.map(|mesh| 3 * mesh.vertices().len() + 2 * mesh.triangles().len());
    let count = model.labels().count() + model.lost_faces.len();
    faces.chain(curves).chain(meshes).sum::<usize>() + count * (Budget::ENTITY + names / 8)
}
