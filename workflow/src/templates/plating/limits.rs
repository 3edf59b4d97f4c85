//! What the plates are made of, and the limits that they are judged by.

use hullform_kernel::shop::Material;

use crate::settings::{choice, one, settings, values};

/// With no material named, a hull longer than this many metres is judged as steel.
const LONGEST_IN_PLYWOOD: f64 = 12.0;

settings! {
    /// What the plates are judged by.
    pub struct Limits under "Buildability" {
        /// Judge the plates by rules of thumb for this material [default: plywood up to 12 m, then steel]
        material: Option<MaterialKind> => choice("MATERIAL", [
            ("plywood", MaterialKind::Plywood, ""),
            ("steel", MaterialKind::Steel, ""),
            ("aluminium", MaterialKind::Aluminium, ""),
            ("aluminum", MaterialKind::Aluminium, ""),
        ]),
        /// Your own limit of stretch or shrink, in per cent
        max_strain: Option<f64> => one("PERCENT", values::positive_number),
        /// Your own limit of what forming puts into a piece of shell, in per cent [default: 1 in metal]
        max_forming: Option<f64> => one("PERCENT", values::positive_number),
        /// Your own limit of twist along a ruling
        max_warp: Option<f64> => one("DEGREES", values::positive_number),
        /// Your own limit of bend radius
        min_radius: Option<f64> => one("LENGTH", values::positive_length).requires(&["thickness"]),
        /// The material's own density, in tonnes a cubic metre
        material_density: Option<f64> => one("T/M3", values::density),
    }
}

/// What plates are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the material that it is named for")]
pub enum MaterialKind {
    Plywood,
    Steel,
    Aluminium,
}

impl MaterialKind {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plywood => "plywood",
            Self::Steel => "steel",
            Self::Aluminium => "aluminium",
        }
    }
}

impl Limits {
    /// The material for a hull that is `size` long.
    pub(crate) fn material(&self, size: f64, thickness: f64) -> (MaterialKind, Material) {
        let usual =
            if size > LONGEST_IN_PLYWOOD { MaterialKind::Steel } else { MaterialKind::Plywood };
        let kind = self.material.unwrap_or(usual);
        let mut material = match kind {
            MaterialKind::Plywood => Material::PLYWOOD,
            MaterialKind::Steel => Material::STEEL,
            MaterialKind::Aluminium => Material::ALUMINIUM,
        };
        material.density = self.material_density.unwrap_or(material.density);
        material.max_strain =
            self.max_strain.map_or(material.max_strain, |percent| percent / 100.0);
        material.max_forming =
            self.max_forming.map_or(material.max_forming, |percent| percent / 100.0);
        material.max_warp = self.max_warp.unwrap_or(material.max_warp);
        if let Some(radius) = self.min_radius.filter(|_| thickness > 0.0) {
            material.min_bend_ratio = radius / thickness;
        }
        (kind, material)
    }
}
