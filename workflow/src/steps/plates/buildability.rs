//! Whether the plates can be built, and whether their edges match.

use hullform_kernel::Notes;
use hullform_kernel::shop::{Limit, Material, Plate, PlateOptions, Plating};

use super::MaterialKind;

/// Edges that differ by more than this share of the hull's size get a note.
const MISMATCH: f64 = 1e-4;

/// With no thickness given, bends are judged for the thinnest sheet that boats are built of.
const THINNEST: f64 = 0.003;

/// The limits that a plate of a hull `size` long goes past.
pub(super) fn exceeded(plate: &Plate, material: Material, size: f64) -> Vec<Limit> {
    let own = plate.part.thickness();
    material.limits_exceeded(plate, if own > 0.0 { own } else { THINNEST.min(size / 2000.0) })
}

/// What it takes to make a plate that goes past these limits.
pub(super) fn remedy(plate: &Plate, exceeded: &[Limit], material: Material) -> Option<String> {
    let is_metal = material.max_forming > material.max_strain;
    let thickest = plate.min_bend_radius.unwrap_or(0.0) / material.min_bend_ratio;
    let thinner = (thickest >= THINNEST)
        .then(|| format!("sheet of {:.0} mm at most", (1e3 * thickest).floor()));
    Some(match (*exceeded.first()?, plate.forming, thinner) {
        (Limit::BendRadius, _, Some(thinner)) if is_metal => format!("a press, or {thinner}"),
        (Limit::BendRadius, _, Some(thinner)) => thinner,
        (Limit::BendRadius, ..) | (_, Some(_), _) if is_metal => {
            "hot forming, or a bar or a casting".to_owned()
        }
        (Limit::BendRadius, ..) | (_, Some(_), _) => "laminating, or solid timber".to_owned(),
        _ if plate.warp.is_some() => "easier lines".to_owned(),
        _ => "narrower plates".to_owned(),
    })
}

pub(super) fn note_unbuildable(
    plating: &Plating,
    (kind, material, size): (MaterialKind, Material, f64),
    (options, is_chined): (&PlateOptions, bool),
    notes: &mut Notes,
) {
    let fails = |plate: &&Plate| !exceeded(plate, material, size).is_empty();
    let failed: Vec<&Plate> = plating.plates.iter().filter(fails).collect();
    let is_curved = !is_chined && failed.iter().any(|plate| plate.warp.is_none());
    let advice = match (is_curved, options.strakes) {
        _ if options.shell.is_some() => "the plate list says what each of them needs",
        (true, None) => {
            "--sheet lays out a metal shell, and --strakes or --seams makes narrower plates, which strain less"
        }
        (true, Some(_)) => "they must be formed; for metal, give --sheet in place of --strakes",
        (false, _) => {
            "for chine lines, `hullform develop --fair` looks for typos and `--adjust` eases them"
        }
    };
    if !failed.is_empty() {
        notes.warn(format!(
            "{} of the {} plates go past the limits for {}; {advice}",
            failed.len(),
            plating.plates.len(),
            kind.name()
        ));
    }
    for plate in &plating.plates {
        if let Some(warp) = plate.tip_warp.filter(|&warp| warp > material.max_warp) {
            let name = plate.part.name();
            notes.warn(format!("the narrow tip of `{name}` twists by {warp:.0} degrees, which its figures leave out; fit it on the boat"));
        }
    }
}

/// Warns of mating edges that differ in length, on a hull that is `size` long.
pub(super) fn note_mismatch(plating: &Plating, size: f64, notes: &mut Notes) {
    let worst = plating.seams.iter().map(|seam| seam.misfit.abs()).fold(0.0, f64::max);
    if worst > MISMATCH * size {
        notes.warn(format!(
            "mating edges differ by up to {:.1} mm; forming must take that up, so leave a --margin",
            1e3 * worst
        ));
    }
}
