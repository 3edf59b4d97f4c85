//! One module a command. None uses another.

pub mod convert;
pub mod curve;
pub mod develop;
pub mod fair;
pub mod formats;
pub mod frames;
pub mod hydro;
pub mod info;
pub mod integrate;
pub mod lines;
pub mod new;
pub mod offsets;
pub mod plates;
pub mod sections;
pub mod stability;
pub mod view;
