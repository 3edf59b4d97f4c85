//! Tests of integrate.
