//! Templates to cut: flat plates, frames, and their layout on sheets.

#![expect(dead_code, reason = "plates and frames, which use the rest, follow")]

mod element;
mod patch;
mod relax;
mod strain;
mod system;
mod unroll;

pub use strain::face_strain;
