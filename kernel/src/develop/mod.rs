//! From chine lines to developable panels.
