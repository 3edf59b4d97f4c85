//! A program for each release that uses all of its public API. See `docs/compatibility.md`.

#![allow(deprecated, reason = "what is deprecated must still work")]
#![allow(unused, clippy::all, reason = "the code is generated, and is never run")]

#[rustfmt::skip]
#[path = "a1d050c/api.rs"]
mod release_a1d050c;
