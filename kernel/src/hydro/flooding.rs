//! A hull whose cockpit, or whose open inside, has filled because the water is over its rim.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec3;

use super::{Body, HydroError};
use crate::hull::{Wells, place};

/// A hull's wells, and its body with each set of them flooded that has been asked for.
#[derive(Clone)]
pub(super) struct Flooding {
    wells: Arc<Wells>,
    bodies: Arc<Mutex<HashMap<Vec<bool>, Arc<Body>>>>,
}

/// A hull with some of its wells flooded.
pub(super) struct Flooded {
    /// It has the same origin as the dry one.
    pub(super) body: Arc<Body>,
    pub(super) count: usize,
    /// A point at which the water comes in.
    inlet: DVec3,
}

impl Flooded {
    pub(super) fn warning(&self) -> String {
        format!(
            "the water is over the rim of a cockpit or an open boat at {}, which is taken as flooded; use only the results at which that rim is dry",
            place(self.inlet)
        )
    }
}

impl Flooding {
    pub(super) fn new(wells: Arc<Wells>) -> Self {
        Self { wells, bodies: Arc::default() }
    }
}

impl fmt::Debug for Flooding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} wells", self.wells.rims().count())
    }
}

impl Body {
    /// If the water at `level` along `up` is over the rim of any well, the hull with those wells
    /// flooded.
    pub(super) fn flooded(&self, up: DVec3, level: f64) -> Result<Option<Flooded>, HydroError> {
        let Some(Flooding { wells, bodies }) = &self.flooding else { return Ok(None) };
        let under = |rim: &[DVec3]| {
            let lowest = rim.iter().copied().min_by(|a, b| up.dot(*a).total_cmp(&up.dot(*b)))?;
            (up.dot(lowest - self.origin) < level - self.deck_slack()).then_some(lowest)
        };
        let inlets: Vec<Option<DVec3>> = wells.rims().map(under).collect();
        let Some(&inlet) = inlets.iter().flatten().next() else { return Ok(None) };
        let count = inlets.iter().flatten().count();
        let key: Vec<bool> = inlets.iter().map(Option::is_some).collect();
        let known = || bodies.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(body) = known().get(&key) {
            return Ok(Some(Flooded { body: body.clone(), count, inlet }));
        }
        // Made outside the lock, since it works in parallel.
        let (hull, shell) = wells.with_flooded(&key)?;
        let body =
            Arc::new(Self::of(&hull, &shell, &shell.closure(), self.origin, self.moulded_base)?);
        Ok(Some(Flooded { body: known().entry(key).or_insert(body).clone(), count, inlet }))
    }
}
