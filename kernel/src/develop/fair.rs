//! Fairing chine lines before they are developed.

use super::DevelopError;
use super::lines::Lines;
use super::rails::flat_between;
use crate::Notes;
use crate::model::{ChineLine, Chines};
use crate::spline::{Fit, Fitter};

/// The lines with their points moved onto fair curves, by robust fairing in plan and in profile.
///
/// Ends, and points on the centreplane, stay where they are, and a chine flat keeps its width.
/// Each typo, and each line's largest movement, is noted.
pub fn faired(chines: &Chines, notes: &mut Notes) -> Result<Chines, DevelopError> {
    let given = Lines::new(chines, notes)?;
    let (before, mut after) = (&given.chines.lines, given.chines.clone());
    for (index, line) in before.iter().enumerate().rev() {
        match before
            .get(index + 1)
            .filter(|upper| index > 0 && flat_between(line, upper, &given).is_some())
        {
            Some(upper) => {
                for place in 0..line.points.len() {
                    let width = line.points[place] - upper.points[place];
                    after.lines[index].points[place] = after.lines[index + 1].points[place] + width;
                }
            }
            None if line.points.len() > 3 => fair_line(&mut after.lines[index], notes)?,
            None => {}
        }
        let points = &mut after.lines[index].points;
        points
            .iter_mut()
            .filter(|point| point.y * given.side < 0.0)
            .for_each(|point| point.y = 0.0);
        let moved =
            points.iter().zip(&line.points).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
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
    let mut note_typos = |fit: &Fit, what: &str, axis: usize| {
        for suspect in &fit.suspects {
            let (x, given, meant) =
                (x[suspect.index], suspect.given[axis], suspect.suggested[axis]);
            notes.warn(format!("the {what} of `{}` at x = {x:.3} m looks wrong: {given:.4} m, where {meant:.4} m would be fair", line.name));
        }
    };
    if x.windows(2).all(|pair| pair[0] < pair[1]) {
        for (axis, what) in [(1, "half-breadth"), (2, "height")] {
            let values: Vec<f64> = given.iter().map(|point| point[axis]).collect();
            let fitter = holding(&|i| axis == 1 && values[i] == 0.0);
            let fit = fitter.function(&x, &values)?;
            note_typos(&fit, what, 1);
            (0..=last)
                .filter(|i| !fitter.held.contains(i))
                .for_each(|i| line.points[i][axis] = fit.axes[1].value(x[i]));
        }
    } else {
        let fit = holding(&|_| false).parametric(&given)?;
        note_typos(&fit, "height", 2);
        for (own, &parameter) in line.points[1..last].iter_mut().zip(&fit.parameters[1..]) {
            let point = fit.derivatives(parameter)[0];
            *own = if own.y == 0.0 { point.with_y(0.0) } else { point };
        }
    }
    Ok(())
}
