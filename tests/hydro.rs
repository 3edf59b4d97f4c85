//! Tests of hydro.
