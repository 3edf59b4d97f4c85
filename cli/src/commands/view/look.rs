//! The flags that say how the hull is looked at.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use glam::DVec3;
use hullform_viewer::{Camera, Mode, Overlay, View};

use crate::flags::values;

type Parsed<T> = Result<T, String>;

const CAMERAS: [(&str, Camera); 6] = [
    ("bow", Camera::BOW),
    ("quarter", Camera::QUARTER),
    ("above", Camera::ABOVE),
    ("profile", Camera::PROFILE),
    ("plan", Camera::PLAN),
    ("body", Camera::BODY),
];

#[derive(clap::Args)]
pub(super) struct Look {
    /// What the skin shows
    #[arg(long, default_value = "shaded", value_parser = one_of(Mode::ALL, Mode::name))]
    mode: Mode,
    /// What to draw over it, parted by commas
    #[arg(long, value_name = "OVERLAYS", value_delimiter = ',', value_parser = one_of(Overlay::ALL, Overlay::name))]
    show: Vec<Overlay>,
    /// bow, quarter, above, profile, plan, body, or degrees from ahead and above the horizon: 60,-15
    #[arg(long, default_value = "bow", value_parser = camera, allow_hyphen_values = true)]
    camera: Camera,
    /// [default: parallel for profile, plan and body]
    #[arg(long, value_parser = ["perspective", "parallel"])]
    projection: Option<String>,
    /// The magnification; at 1 the hull fills the picture
    #[arg(long, value_name = "F", default_value = "1", value_parser = values::positive_number)]
    zoom: f64,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y,Z", value_parser = point, allow_hyphen_values = true)]
    centre: Option<DVec3>,
    /// The width and height in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x800", value_parser = pixels)]
    pub(super) size: [u32; 2],
    /// Zebra stripes in half a turn of the reflected ray
    #[arg(long, value_name = "N", default_value = "16", value_parser = values::positive_number)]
    stripes: f64,
    /// Run the stripes up the picture, not across it
    #[arg(long)]
    upright_stripes: bool,
    /// The top of the legend: 1/m² or 1/m, or strain as a fraction [default: from the hull]
    #[arg(long, value_name = "VALUE", value_parser = values::positive_number)]
    range: Option<f64>,
}

impl Look {
    pub(super) fn view(&self) -> View {
        let mut view = View::default();
        view.mode = self.mode;
        view.overlays.extend(&self.show);
        view.camera = self.camera;
        if let Some(projection) = &self.projection {
            view.camera.is_perspective = projection == "perspective";
        }
        (view.camera.zoom, view.camera.centre) = (self.zoom, self.centre);
        (view.stripes, view.has_upright_stripes) = (self.stripes, self.upright_stripes);
        view.range = self.range;
        view
    }
}

/// A parser that takes the names of these choices, and lists them in the help.
fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let named = move |word: String| {
        all.iter().copied().find(|&choice| name(choice) == word).ok_or("no such name")
    };
    PossibleValuesParser::new(all.iter().map(|&choice| name(choice))).try_map(named)
}

fn camera(text: &str) -> Parsed<Camera> {
    let named = CAMERAS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    match (named, values::numbers(text).as_ref().map(|list| &list.0[..])) {
        (Some(&(_, camera)), _) => Ok(camera),
        (_, Ok(&[azimuth, elevation])) => Ok(Camera::new(azimuth, elevation, true)),
        _ => {
            Err(format!("give two angles, or one of {}", CAMERAS.map(|(name, _)| name).join(", ")))
        }
    }
}

fn point(text: &str) -> Parsed<DVec3> {
    <[f64; 3]>::try_from(values::lengths(text)?.0)
        .map(DVec3::from)
        .map_err(|_| "give x, y and z".to_owned())
}

fn pixels(text: &str) -> Parsed<[u32; 2]> {
    let sides = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]));
    sides.ok_or_else(|| "write it as 1280x800".to_owned())
}
