//! What a command works on: the input files as one thing, and the hull that they come to.

use std::cell::OnceCell;
use std::path::PathBuf;

use hullform_io::Document;
use hullform_kernel::hull::Hull;
use hullform_kernel::model::Model;
use hullform_kernel::{Tolerance, Unit};

use crate::commands::{develop, fair, info};
use crate::failure::{Failure, Result};
use crate::flags::Input;
use crate::job::Job;

pub(crate) struct Subject {
    /// What the files hold, turned and scaled as the flags ask: a model, offsets or chine lines.
    pub(crate) document: Document,
    /// The first file.
    pub(crate) path: PathBuf,
    /// The first file's format.
    pub(crate) format: String,
    /// `--tolerance`, if it was given.
    pub(crate) tolerance: Option<Tolerance>,
    pub(crate) baseline: f64,
    is_whole: bool,
    unit: Option<Unit>,
    hull: OnceCell<Hull>,
}

impl Subject {
    pub(crate) fn load(input: &Input, job: &mut Job) -> Result<Self> {
        let mut parts = input.files.iter().map(|path| {
            let content = job.read(path)?;
            let format = job.registry.reader(path, &content)?;
            let document = format.read(&content, &input.read_options(), &mut job.notes);
            Ok::<_, Failure>((
                path,
                format.name().to_owned(),
                document.map_err(|error| error.in_file(path))?,
            ))
        });
        let (path, format, mut document) =
            parts.next().ok_or_else(|| Failure::usage("no input file was named"))??;
        for part in parts {
            match (&mut document, part?) {
                (Document::Model(model), (.., Document::Model(more))) => model.append(more),
                (document, (path, _, other)) => {
                    let failure = Failure::new(format!(
                        "{} cannot be joined to {}",
                        other.kind(),
                        document.kind()
                    ));
                    return Err(failure
                        .help("only CAD files can be read together as one hull")
                        .in_file(path));
                }
            }
        }
        let document =
            input.arrange(document, &mut job.notes).map_err(|failure| failure.in_file(path))?;
        let Input { tolerance, baseline, whole: is_whole, .. } = *input;
        let unit = input.read_options().unit;
        Ok(Self {
            document,
            path: path.clone(),
            format,
            tolerance,
            baseline,
            is_whole,
            unit,
            hull: OnceCell::new(),
        })
    }

    /// The boat's name: that of the first file, without its extension.
    pub(crate) fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The unit that the file's lengths were read in.
    pub(crate) fn unit(&self) -> Unit {
        let stated = if let Document::Model(model) = &self.document { model.unit } else { None };
        self.unit.or(stated).unwrap_or_default()
    }

    /// The CAD geometry: as it was read, or else the surfaces of [`Self::hull`].
    pub(crate) fn model(&self, job: &mut Job) -> Result<&Model> {
        match (&self.document, self.hull.get()) {
            (Document::Model(model), None) => Ok(model),
            _ => Ok(self.hull(job)?.model()),
        }
    }

    /// The hull. Chine lines are developed; offsets, and section curves alone, are faired.
    pub(crate) fn hull(&self, job: &mut Job) -> Result<&Hull> {
        if let Some(hull) = self.hull.get() {
            return Ok(hull);
        }
        let model = match &self.document {
            Document::Model(model) if model.faces.len() + model.meshes.len() > 0 => {
                Ok(model.clone())
            }
            Document::Chines(_) => develop::surfaces(self, job),
            _ => fair::surfaces(self, job),
        };
        let hull = self.adopt(model.map_err(|failure| failure.in_file(&self.path))?)?;
        info::warn_of_oddities(hull.bounds(), &mut job.notes);
        Ok(hull)
    }

    /// Takes surfaces that a command has made as the hull, unless there is one already.
    pub(crate) fn adopt(&self, model: Model) -> Result<&Hull> {
        let hull = Hull::new(model, self.baseline)
            .map_err(|error| Failure::from(error).in_file(&self.path))?;
        Ok(self.hull.get_or_init(|| if self.is_whole { hull.taken_as_whole() } else { hull }))
    }

    /// `--tolerance`, or the default for curves on something `size` long.
    pub(crate) fn curve_tolerance(&self, size: f64) -> Result<Tolerance> {
        Ok(self.tolerance.unwrap_or(Tolerance::for_curves(size)).suited_to(size)?)
    }

    /// `--tolerance`, or the default for meshes of something `size` long.
    pub(crate) fn mesh_tolerance(&self, size: f64) -> Result<Tolerance> {
        Ok(self.tolerance.unwrap_or(Tolerance::for_meshes(size)).suited_to(size)?)
    }
}
