//! The library, used as another program would use it.

use std::error::Error as _;

use hullform_workflow::io::ErrorKind;
use hullform_workflow::kernel::hydro::HydroError;
use hullform_workflow::{Boat, Input, Job, Outcome, Project, Settings, build, hydro, sections};

type Checked = Result<(), Box<dyn std::error::Error>>;

/// Half of a 10 x 4 x 2 m barge, with no deck and no ends.
const BARGE: &str =
    "v 0 0 0\nv 0 2 0\nv 0 2 2\nv 10 0 0\nv 10 2 0\nv 10 2 2\nf 1 2 5 4\nf 2 3 6 5\n";

fn barge(job: &mut Job) -> Result<(tempfile::TempDir, Boat), Box<dyn std::error::Error>> {
    let (folder, mut input) = (tempfile::tempdir()?, Input::default());
    input.files.push(folder.path().join("barge.obj"));
    std::fs::write(&input.files[0], BARGE)?;
    Ok((folder, Boat::open(&input, job)?))
}

#[test]
fn a_boat_serves_many_jobs_and_each_gets_its_notes() -> Checked {
    let (_folder, boat) = barge(&mut Job::new())?;
    for draft in [0.5, 1.0] {
        let (mut job, mut settings) = (Job::new(), hydro::Settings::default());
        settings.draft.push(draft);
        assert!(
            (hydro::run(&boat, &settings, &mut job)?.rows[0].volume - 40.0 * draft).abs() < 1e-9
        );
        hydro::run(&boat, &settings, &mut job)?;
        assert!(job.notes.iter().any(|note| note.text.contains("mirror image") && note.count == 1));
    }
    Ok(())
}

#[test]
fn nothing_is_written_before_the_job_is_committed_and_never_over_an_input() -> Checked {
    let mut job = Job::new();
    let (folder, boat) = barge(&mut job)?;
    let (cut, path) =
        (sections::run(&boat, &Default::default(), &mut job)?, folder.path().join("cut.igs"));
    assert!(cut.write(&folder.path().join("barge.obj"), &mut job).is_err());
    cut.write(&path, &mut job)?;
    assert!(!path.exists());
    job.commit()?;
    assert!(path.exists());
    Ok(())
}

#[test]
fn a_project_made_in_code_is_built() -> Checked {
    let mut job = Job::new();
    let (folder, _) = barge(&mut job)?;
    let mut project = Project::open(&[folder.path().join("barge.obj")], &mut job)?;
    project.build.skip = vec![build::Step::Report, build::Step::Lines];
    project.stability.displacement.push(41.0);
    let built = build::run(&project, folder.path(), &mut job)?;
    let curves = built.stability.ok_or("no stability")?.curves;
    // KB + BM at a draft of 1 m.
    assert!((curves[0].gm - (0.5 + 16.0 / 12.0)).abs() < 1e-6);
    assert!(built.lines.is_none() && built.plates.is_some());
    Ok(())
}

#[test]
fn settings_are_the_same_from_serde_from_words_and_in_code() -> Checked {
    let mut typed = sections::Settings::default();
    (typed.x, typed.diagonal) = (vec![0.0, 0.5, 1.0, 0.9144], vec![(1.0, 30.0), (2.0, 45.0)]);
    typed.format.max_rows = Some(8);
    let json = r#"{ "x": ["0:1:0.5", "3ft"], "diagonal": [[1, 30], [2, 45]], "max_rows": 8 }"#;
    let mut read: sections::Settings = serde_json::from_str(json)?;
    assert!((read.x[3] - 0.9144).abs() < 1e-12);
    read.overrule(&[("x", vec!["0,0.5".as_ref(), "1,0.9144".as_ref()])])?;
    assert_eq!(read, typed);
    Ok(())
}

#[test]
fn an_error_has_a_kind_and_a_source() -> Checked {
    let (mut job, mut settings) = (Job::new(), hydro::Settings::default());
    let missing = Project::open(&["no such boat.toml"], &mut job).err().ok_or("it opened")?;
    assert_eq!(missing.details().kind(), ErrorKind::FileSystem);
    assert!(missing.source().is_some_and(|source| source.is::<std::io::Error>()));

    let (_folder, boat) = barge(&mut job)?;
    settings.draft.push(-1.0);
    let dry = hydro::run(&boat, &settings, &mut job).err().ok_or("it floated")?;
    assert!(!dry.is_usage() && dry.source().is_some_and(|source| source.is::<HydroError>()));
    settings.displacement.push(10.0);
    assert!(hydro::run(&boat, &settings, &mut job).is_err_and(|error| error.is_usage()));
    Ok(())
}
