//! Finds a DNG's Bayer pattern, or names the mosaic that it has instead.

use gamut_dng::tags;
use hdrcam_model::BayerPattern;

use super::MOSAIC;
use crate::tiff_directory::Directory;

/// By their codes in a DNG.
const COLOURS: &[u8; 7] = b"RGBCMYW";

/// The pattern at the corner of the active area. A grey or a full-colour image has none.
pub(super) fn pattern(raw: &Directory) -> Result<Option<BayerPattern>, String> {
    let is_mosaic = raw.whole(tags::PHOTOMETRIC_INTERPRETATION) == Some(MOSAIC);
    match (is_mosaic, raw.planes()) {
        (false, 1 | 3) => return Ok(None),
        (true, 1) => {}
        (_, planes) => return Err(format!("its pixels have {planes} colours")),
    }
    let plane_colours = raw.numbers(tags::CFA_PLANE_COLOR);
    let colour = |plane: f64| *plane_colours.get(plane as usize).unwrap_or(&plane) as usize;
    let cells: Vec<_> = raw.numbers(tags::CFA_PATTERN).into_iter().map(colour).collect();
    let period = raw.array(tags::CFA_REPEAT_PATTERN_DIM).unwrap_or([2.0; 2]);
    let [high, wide] = period.map(|side| side as usize);
    if cells.is_empty() || high.checked_mul(wide) != Some(cells.len()) {
        return Err("it does not give its mosaic's pattern".into());
    }
    let is_made_of = |pattern: BayerPattern, block: usize| {
        let expected = |i: usize| pattern.channel_at(i % wide / block, i / wide / block);
        high.is_multiple_of(2 * block)
            && wide.is_multiple_of(2 * block)
            && cells.iter().enumerate().all(|(i, &cell)| cell == expected(i))
    };
    let of_blocks = |block| BayerPattern::ALL.into_iter().find(|&own| is_made_of(own, block));
    let has = |letter| cells.iter().any(|&cell| COLOURS.get(cell) == Some(&letter));
    let name = match of_blocks(1) {
        _ if raw.whole(tags::CFA_LAYOUT).is_some_and(|layout| layout > 1) => {
            "a staggered Super CCD".into()
        }
        Some(pattern) => return Ok(Some(pattern)),
        None if (wide, high) == (6, 6) && !has(b'W') => "an X-Trans".into(),
        None if of_blocks(2).is_some() => "a Quad Bayer".into(),
        None if b"CMYG".iter().copied().all(has) => "a CMYG".into(),
        None => {
            let letters: String =
                COLOURS.iter().copied().filter(|&c| has(c)).map(char::from).collect();
            format!("a {wide}x{high} {letters}")
        }
    };
    Err(format!(
        "its sensor has {name} mosaic, and only Bayer's can be debayered\n  \
        convert it to a linear DNG, or develop it to a 16-bit TIFF"
    ))
}
