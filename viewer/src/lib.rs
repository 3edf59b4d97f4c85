//! Pictures of a hull, drawn without a GPU: in a window, as a PNG, or in an HTML report.
