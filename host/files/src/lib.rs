//! Reads brackets and writes HDR and tone-mapped images.
