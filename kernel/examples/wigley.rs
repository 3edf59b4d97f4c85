//! Embeds the kernel: builds the Wigley hull, cuts a station and floats it.
//!
//! Run it with `cargo run --example wigley`.

use hullform_kernel::glam::dvec3;
use hullform_kernel::hull::{Hull, Plane};
use hullform_kernel::hydro::{Body, Waterplane};
use hullform_kernel::model::Model;
use hullform_kernel::nurbs::{Face, Knots, Surface};
use hullform_kernel::{Notes, Tolerance};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (length, beam, draft) = (100.0, 10.0, 6.25);

    // Its waterlines and stations are parabolas, so one biquadratic patch is exact.
    let station =
        |x: f64, y: f64| [dvec3(x, 0.0, 0.0), dvec3(x, y, draft / 2.0), dvec3(x, y, draft)];
    let net = [station(0.0, 0.0), station(length / 2.0, beam), station(length, 0.0)].concat();
    let surface = Surface::new(Knots::uniform(2, 3)?, Knots::uniform(2, 3)?, net, None)?;
    let mut model = Model::new();
    model.faces.push(Face::from(surface).into());
    let hull = Hull::new(model, 0.0)?;

    for section in hull.sections(&[Plane::station(length / 2.0)], Tolerance::new(0.001)?)? {
        for curve in section.curves {
            println!("half girth {:.3} m, {} control points", curve.length(), curve.points().len());
        }
    }

    let mut notes = Notes::new();
    let afloat =
        Body::new(&hull, &mut notes)?.hydrostatics(Waterplane::level(draft), 1.025, &mut notes)?;
    println!(
        "volume {:.2} m³; 4/9 LBT is {:.2} m³",
        afloat.volume,
        4.0 / 9.0 * length * beam * draft
    );
    notes.lines().iter().for_each(|note| println!("note: {note}"));
    Ok(())
}
