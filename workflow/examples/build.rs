//! The main job: any hull or project file to surfaces, drawings, templates and a report.
//!
//!     cargo run --release -p hullform-workflow --example build -- fixtures/launch.toml out

use hullform_workflow::{Job, Project, build};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, folder] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give an input file and a folder to write to".into());
    };
    let mut job = Job::new();
    let mut project = Project::open(&[input], &mut job)?;
    project.plates.thickness = Some(0.012);

    let built = build::run(&project, folder.as_ref(), &mut job)?;
    job.commit()?;

    for row in built.hydro.iter().flat_map(|afloat| &afloat.rows) {
        println!("{:.2} m: {:.3} t", row.draft, row.displacement);
    }
    job.notes.iter().for_each(|note| println!("{}: {note}", note.kind.name()));
    Ok(())
}
