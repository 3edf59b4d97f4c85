//! From measured points to a fair hull surface, and from a hull back to a table of offsets.

mod layout;
