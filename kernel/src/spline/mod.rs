//! Functions y(x): interpolation, PPH, smoothing and robust fairing.
