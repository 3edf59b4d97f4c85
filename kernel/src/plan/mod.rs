//! The lines plan and plots, as drawings.
