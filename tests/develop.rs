//! Tests of develop.
