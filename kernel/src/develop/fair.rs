//! Fairing chine lines before they are developed.

use super::DevelopError;
use super::lines::Lines;
use super::typos::{suspects, warn};
use crate::Notes;
use crate::model::{ChineLine, Chines};
use crate::spline::{Fit, Fitter};

/// The lines with their points moved onto fair curves, by robust fairing in plan and in profile.
///
/// Points on the centreplane, and ends that are no typos, stay put, and a chine flat keeps its width.
/// The [`suspects`] are put right first. Each, and each line's largest movement, is noted.
pub fn faired(chines: &Chines, notes: &mut Notes) -> Result<Chines, DevelopError> {
    let corrected = |chines: &Chines, notes: &mut Notes| {
        let mut after = chines.clone();
        for suspect in suspects(chines, notes) {
            let point = &mut after.lines[suspect.line].points[suspect.index];
            *if suspect.is_height { &mut point.z } else { &mut point.y } = suspect.suggested;
        }
        after
    };
    // A gross slip makes a line seem to double back, so that it cannot even be put in order.
    let given = match Lines::new(chines, notes) {
        Err(DevelopError::OutOfOrder { .. }) => Lines::new(&corrected(chines, notes), notes)?,
        given => given?,
    };
    let after = corrected(&given.chines, notes);
    let fair =
        |line: &mut ChineLine| if line.points.len() > 3 { fair_line(line, notes) } else { Ok(()) };
    let after = given.with_each_line(&after, fair)?;
    for (line, before) in after.lines.iter().zip(&given.chines.lines).rev() {
        let moved = line.points.iter().zip(&before.points).map(|(a, b)| a.distance(*b));
        let moved = moved.fold(0.0, f64::max);
        notes.repaired(format!("fairing moved `{}` by up to {:.1} mm", line.name, moved * 1e3));
    }
    Ok(after)
}

fn fair_line(line: &mut ChineLine, notes: &mut Notes) -> Result<(), DevelopError> {
    let given = line.points.clone();
    let (last, x) = (given.len() - 1, given.iter().map(|point| point.x).collect::<Vec<_>>());
    let holding = |also: &dyn Fn(usize) -> bool| Fitter {
        held: (0..=last).filter(|&i| i == 0 || i == last || also(i)).collect(),
        ..Fitter::default()
    };
    let mut note_typos = |fit: &Fit, is_height: bool, axis: usize| {
        for suspect in &fit.suspects {
            let values = [suspect.given[axis], suspect.suggested[axis]];
            warn(&line.name, x[suspect.index], is_height, values, notes);
        }
    };
    if x.windows(2).all(|pair| pair[0] < pair[1]) {
        for axis in [1, 2] {
            let values: Vec<f64> = given.iter().map(|point| point[axis]).collect();
            let fitter = holding(&|i| axis == 1 && values[i] == 0.0);
            let fit = fitter.function(&x, &values)?;
            note_typos(&fit, axis == 2, 1);
            (0..=last)
                .filter(|i| !fitter.held.contains(i))
                .for_each(|i| line.points[i][axis] = fit.axes[1].value(x[i]));
        }
    } else {
        let fit = holding(&|_| false).parametric(&given)?;
        note_typos(&fit, true, 2);
        for (own, &parameter) in line.points[1..last].iter_mut().zip(&fit.parameters[1..]) {
            let point = fit.derivatives(parameter)[0];
            *own = if own.y == 0.0 { point.with_y(0.0) } else { point };
        }
    }
    Ok(())
}
