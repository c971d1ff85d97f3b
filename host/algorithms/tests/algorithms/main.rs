//! Each algorithm alone, on inputs whose right answer is known.

mod flicker;
mod partial;
mod planning;
mod tracker;
