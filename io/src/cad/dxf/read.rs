//! From entities to a model, with every block expanded.

use std::collections::HashMap;

use glam::{DAffine3, DVec3};
use hullform_kernel::mesh::Mesh;
use hullform_kernel::model::{Colour, Label, Model, Object};
use hullform_kernel::{Notes, limits};

use super::names::DEFAULT_LAYER;
use super::pairs::{self, Record};
use super::sections::{self, Sections};
use super::{curves, meshes};
use crate::cad::budget::Budget;
use crate::cad::part::Part;
use crate::cad::{text, units};
use crate::{Error, ErrorKind, ReadOptions};

/// The colour numbers that stand for that of the block, and for that of the layer.
const BY_BLOCK: f64 = 0.0;
const BY_LAYER: f64 = 256.0;

pub(super) fn model(
    content: &[u8],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model, Error> {
    let pairs = pairs::parse(content)?;
    let sections = Sections::of(&pairs)?;
    let (part, loose_faces, places, open_blocks) = Default::default();
    let budget = Budget::for_file(content.len());
    let mut reader =
        Reader { sections: &sections, budget, notes, part, loose_faces, places, open_blocks };
    reader.add_all(&sections.entities, DAffine3::IDENTITY, &Label::default())?;
    let Reader { mut part, loose_faces, .. } = reader;
    let welded = |faces: Object<Mesh>| Object { shape: faces.shape.welded(), ..faces };
    part.model.meshes.extend(loose_faces.into_iter().map(welded));
    part.model.meshes.retain(|mesh| !mesh.shape.triangles().is_empty());
    units::into_metres(part.finish(notes)?, sections.unit, options, notes)
}

struct Reader<'a> {
    sections: &'a Sections<'a>,
    budget: Budget,
    notes: &'a mut Notes,
    part: Part,
    /// The 3DFACEs, as one mesh for each layer and colour.
    loose_faces: Vec<Object<Mesh>>,
    places: HashMap<(String, Option<Colour>), usize>,
    /// The blocks that are being expanded, outermost first.
    open_blocks: Vec<String>,
}

impl Reader<'_> {
    fn add_all(
        &mut self,
        records: &[Record<'_>],
        placement: DAffine3,
        holder: &Label,
    ) -> Result<(), Error> {
        let is_part = |next: &Record<'_>| matches!(next.kind(), "VERTEX" | "ATTRIB" | "SEQEND");
        for group in records.chunk_by(|_, next| is_part(next)) {
            self.budget.spend(group.iter().map(|record| record.0.len()).sum())?;
            let vertices = group[1..].iter().take_while(|part| part.kind() == "VERTEX").count();
            if group.iter().any(|part| part.kind() == "ATTRIB") {
                self.notes.skipped("skipped the text of a block's attributes");
            }
            if group[0].integer(67)? == 1 {
                self.notes.skipped("skipped an entity in paper space");
            } else {
                let label = self.label(group[0], holder)?;
                self.add(group[0], &group[1..=vertices], placement, label)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        entity: Record<'_>,
        vertices: &[Record<'_>],
        placement: DAffine3,
        label: Label,
    ) -> Result<(), Error> {
        let is_mesh =
            || Ok::<_, Error>(entity.integer(70)? & (meshes::GRID | meshes::POLYFACE) != 0);
        match entity.kind() {
            "INSERT" => self.insert(entity, placement, &label)?,
            "POINT" => {
                let shape = placement.transform_point3(entity.point(10)?);
                self.part.model.points.push(Object { shape, label });
            }
            "3DFACE" => {
                let mesh = match meshes::mesh(entity, &[]) {
                    Ok(mesh) => mesh.transformed(placement),
                    Err(error) => return self.part.lose_face(label, error),
                };
                let place =
                    self.places.entry((label.layer.clone(), label.colour)).or_insert_with(|| {
                        self.loose_faces.push(Object { shape: Mesh::default(), label });
                        self.loose_faces.len() - 1
                    });
                self.loose_faces[*place].shape.append(&mesh);
            }
            kind @ ("MESH" | "POLYLINE") if kind == "MESH" || is_mesh()? => {
                if kind == "MESH" && entity.integer(91)? > 0 {
                    self.notes.warn("a smoothed MESH was read as its control cage; convert it to a surface or a plain mesh before exporting");
                }
                let shape = match meshes::mesh(entity, vertices) {
                    Ok(mesh) => mesh.transformed(placement),
                    Err(error) => return self.part.lose_face(label, error),
                };
                self.part.model.meshes.push(Object { shape, label });
            }
            "LINE" | "ARC" | "CIRCLE" | "ELLIPSE" | "LWPOLYLINE" | "POLYLINE" | "SPLINE" => {
                match curves::curve(entity, vertices)? {
                    Some(curve) => self
                        .part
                        .model
                        .curves
                        .push(Object { shape: curve.transformed(placement), label }),
                    None => self.notes.skipped("skipped a curve that has no length"),
                }
            }
            kind if kind == "3DSOLID" || kind == "BODY" || kind.ends_with("SURFACE") => {
                let cause = format!("an ACIS {kind} is not read; export it as IGES or STEP");
                self.part.lose_unread_face(label, cause);
            }
            kind => self
                .notes
                .skipped(format!("skipped an entity of type {}", text::quoted(kind.as_bytes()))),
        }
        Ok(())
    }

    /// In a block, an entity on the default layer takes the layer of what inserts it.
    fn label(&mut self, entity: Record<'_>, holder: &Label) -> Result<Label, Error> {
        let written = self.sections.decode(entity.text(8));
        let is_default = written.is_empty() || written == DEFAULT_LAYER;
        let name = if is_default { &holder.layer } else { &written };
        let key = if name.is_empty() { DEFAULT_LAYER.to_owned() } else { name.to_lowercase() };
        let layer = self.sections.layers.get(&key);
        if layer.is_some_and(|layer| layer.is_hidden) || entity.integer(60)? == 1 {
            self.notes.assumed("an entity that the file hides was read like the others");
        }
        let name = layer.filter(|_| !is_default).map_or(name, |layer| &layer.name);
        let mut label = Label::new(self.sections.attached_name(entity), name);
        label.colour = sections::colour(entity)?.or(match entity.real_or(62, BY_LAYER)? {
            BY_BLOCK => holder.colour,
            BY_LAYER => layer.and_then(|layer| layer.colour),
            _ => None,
        });
        Ok(label)
    }

    fn insert(
        &mut self,
        entity: Record<'_>,
        placement: DAffine3,
        label: &Label,
    ) -> Result<(), Error> {
        let name = self.sections.decode(entity.text(2));
        let (key, shown) = (name.to_lowercase(), text::quoted(name.as_bytes()));
        let Some(block) = self.sections.blocks.get(&key).filter(|block| !block.is_external) else {
            self.notes.skipped(format!("skipped the block {shown}, which is not in this file"));
            return Ok(());
        };
        if self.open_blocks.contains(&key) {
            return Err(
                entity.invalid(format!("the block {shown} holds itself, which makes a cycle"))
            );
        }
        if self.open_blocks.len() >= limits::NESTING {
            return Err(entity
                .invalid(format!("blocks are nested more than {} deep", limits::NESTING))
                .with_kind(ErrorKind::OverLimit));
        }
        let scale = DVec3::new(
            entity.real_or(41, 1.0)?,
            entity.real_or(42, 1.0)?,
            entity.real_or(43, 1.0)?,
        );
        let outer = placement
            * curves::own_axes(entity)?
            * DAffine3::from_translation(entity.point(10)?)
            * DAffine3::from_rotation_z(entity.real(50)?.to_radians());
        let inner = DAffine3::from_scale(scale) * DAffine3::from_translation(-block.base);
        let spacing = DVec3::new(entity.real(44)?, entity.real(45)?, 0.0);
        let (columns, rows) = (entity.integer(70)?.max(1), entity.integer(71)?.max(1));
        self.open_blocks.push(key);
        for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)))
        {
            self.budget.spend(0)?;
            let step =
                DAffine3::from_translation(spacing * DVec3::new(column as f64, row as f64, 0.0));
            self.add_all(&block.entities, outer * step * inner, label)?;
        }
        self.open_blocks.pop();
        Ok(())
    }
}
