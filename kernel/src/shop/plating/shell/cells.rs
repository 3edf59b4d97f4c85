//! The cells that seams and butts cut a zone into, with those that are too narrow joined to others.

use std::collections::BTreeMap;

use glam::DVec2;

use super::girth::Zone;
use crate::Bounds;
use crate::hull::KnuckleAngles;
use crate::numerics::{DisjointSets, min_max};
use crate::shop::flatten::{Barriers, Patch, undirected};

/// A cell under this share of a sheet's width, on the mean, is the tip of a strake that runs out.
const NARROW: f64 = 0.22;
/// So is one under this share of a sheet's area.
const SMALL: f64 = 0.04;
/// Two strakes that are together under this share of a sheet's width go on as one, a stealer.
const STEALER: f64 = 0.8;
/// A cell under this share of a sheet's width goes with its neighbour even across a slight knuckle,
/// which is one whose cosine is above the next.
const SCRAP: f64 = 0.03;
const SLIGHT: f64 = 0.7;

struct Cell {
    triangles: Vec<usize>,
    strake: usize,
    bay: usize,
    area: f64,
    bounds: Bounds,
    /// The length of the smooth edge that it shares with each other cell.
    neighbours: BTreeMap<usize, f64>,
    /// A cell that it meets at a slight knuckle.
    across_knuckle: Option<usize>,
}

impl Cell {
    fn width(&self) -> f64 {
        self.area / self.bounds.size()
    }
}

/// Each cell of a zone, with the index of its strake.
pub(super) fn cells(
    zone: Zone,
    [seams, butts]: [&[f64]; 2],
    knuckles: KnuckleAngles,
    sheet: DVec2,
) -> Vec<(usize, Patch)> {
    let (mut patch, mut barriers) = (zone.patch, Barriers::new());
    let mut along: Vec<f64> = patch.vertices.iter().map(|vertex| vertex.point[zone.axis]).collect();
    patch.cut_at_each(&mut along, butts, &mut barriers);
    // The second parameter carries the cut field through the next cut.
    patch.vertices.iter_mut().zip(along).for_each(|(vertex, along)| vertex.parameters.y = along);
    let mut girths: Vec<f64> = patch.vertices.iter().map(|vertex| vertex.parameters.x).collect();
    patch.cut_at_each(&mut girths, seams, &mut barriers);

    let (across, is_smooth) = (patch.across(), Patch::smoothness(knuckles));
    let (mut sets, mut borders) = (DisjointSets::new(patch.triangles.len()), Vec::new());
    let mut creases = Vec::new();
    for (index, triangle) in patch.triangles.iter().enumerate() {
        for edge in triangle.edges() {
            match across(edge) {
                Some(other) if !is_smooth(edge, triangle, &patch.triangles[other]) => {
                    let cosine = triangle.normals[0].dot(patch.triangles[other].normals[0]);
                    creases.extend((cosine > SLIGHT).then_some([index, other]));
                }
                Some(other) if barriers.contains(&undirected(edge)) => {
                    borders.push((index, other, edge))
                }
                Some(other) => sets.join([index, other]),
                None => {}
            }
        }
    }
    let (owners, mut cells) = (sets.numbered(), Vec::<Cell>::new());
    for ((index, triangle), &owner) in patch.triangles.iter().enumerate().zip(&owners) {
        let Some(bounds) = Bounds::of(patch.points(triangle)) else { continue };
        if owner == cells.len() {
            let middle = patch.middle_parameters(triangle);
            let [strake, bay] = [(seams, middle.x), (butts, middle.y)]
                .map(|(all, at)| all.partition_point(|&own| own < at));
            cells.push(Cell {
                triangles: Vec::new(),
                strake,
                bay,
                area: 0.0,
                bounds,
                neighbours: BTreeMap::new(),
                across_knuckle: None,
            });
        }
        let cell = &mut cells[owner];
        cell.triangles.push(index);
        (cell.area, cell.bounds) = (cell.area + patch.area_of(triangle), cell.bounds.union(bounds));
    }
    for (own, other, [a, b]) in
        borders.into_iter().filter(|(own, other, _)| owners[*own] != owners[*other])
    {
        *cells[owners[own]].neighbours.entry(owners[other]).or_default() +=
            patch.vertices[a].point.distance(patch.vertices[b].point);
    }
    for [own, other] in creases.into_iter().map(|pair| pair.map(|index| owners[index])) {
        if own != other {
            cells[own].across_knuckle = Some(other);
        }
    }
    // Strakes that were made narrow to ease their strain must not be joined again.
    let [low, high] = min_max(girths);
    let edges = [&[low], seams, &[high]].concat();
    let widest = edges.array_windows().map(|[from, to]| to - from).fold(sheet.y / 3.0, f64::max);
    join_narrow(&mut cells, sheet.with_y(widest.min(sheet.y)));
    let part = |cell: &Cell| {
        (cell.strake, patch.part(cell.triangles.iter().map(|&index| patch.triangles[index])))
    };
    cells.iter().filter(|cell| !cell.triangles.is_empty()).map(part).collect()
}

/// Joins each tip to the cell that it shares most edge with, and then makes stealers.
fn join_narrow(cells: &mut [Cell], sheet: DVec2) {
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by(|&a, &b| cells[a].area.total_cmp(&cells[b].area));
    for &index in &order {
        let own = &cells[index];
        let is_tip = own.width() < NARROW * sheet.y || own.area < SMALL * sheet.element_product();
        let longest =
            own.neighbours.iter().max_by(|a, b| a.1.total_cmp(b.1)).map(|(&other, _)| other);
        // A wrinkle in the surface may fence off a scrap, which is no plate by itself.
        let is_scrap = own.width() < SCRAP * sheet.y;
        let beyond =
            own.across_knuckle.filter(|&other| is_scrap && !cells[other].triangles.is_empty());
        if let Some(other) = longest.filter(|_| is_tip).or(beyond) {
            absorb(cells, other, index);
        }
    }
    for index in order {
        let own = &cells[index];
        let beside = own.neighbours.keys().copied().filter(|&other| cells[other].bay == own.bay);
        let narrowest = beside.min_by(|&a, &b| cells[a].width().total_cmp(&cells[b].width()));
        if let Some(other) =
            narrowest.filter(|&other| own.width() + cells[other].width() < STEALER * sheet.y)
        {
            absorb(cells, other, index);
        }
    }
}

fn absorb(cells: &mut [Cell], kept: usize, gone: usize) {
    let (triangles, neighbours) =
        (std::mem::take(&mut cells[gone].triangles), std::mem::take(&mut cells[gone].neighbours));
    let (area, bounds) = (cells[gone].area, cells[gone].bounds);
    for (other, length) in neighbours {
        cells[other].neighbours.remove(&gone);
        if other != kept {
            *cells[other].neighbours.entry(kept).or_default() += length;
            *cells[kept].neighbours.entry(other).or_default() += length;
        }
    }
    let cell = &mut cells[kept];
    cell.triangles.extend(triangles);
    (cell.area, cell.bounds) = (cell.area + area, cell.bounds.union(bounds));
}
