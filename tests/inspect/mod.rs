//! Board inspection.
