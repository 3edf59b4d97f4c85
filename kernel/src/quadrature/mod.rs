//! Rules of integration, on samples and on functions.
