//! Comparing the RTL with the golden model.

use std::fmt::Debug;

use hdrcam_model::Image;
use hdrcam_model::golden::CoreOutput;

/// The first place where the RTL and the model differ.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: the RTL gives {rtl}, the model {model}")]
pub struct Mismatch {
    place: String,
    rtl: String,
    model: String,
}

fn compare<T: Debug + PartialEq>(
    rtl: &[T],
    model: &[T],
    place: impl Fn(usize) -> String,
) -> Result<(), Mismatch> {
    let Some(i) = (0..rtl.len().max(model.len())).find(|&i| rtl.get(i) != model.get(i)) else {
        return Ok(());
    };
    let show = |value: Option<&T>| value.map_or("nothing".into(), |value| format!("{value:?}"));
    Err(Mismatch { place: place(i), rtl: show(rtl.get(i)), model: show(model.get(i)) })
}

/// Compares two images of `what`.
pub fn compare_images<P: Debug + PartialEq>(
    what: &str,
    rtl: &Image<P>,
    model: &Image<P>,
) -> Result<(), Mismatch> {
    let place = |i| format!("{what}, pixel ({}, {})", i % model.width(), i / model.width());
    compare(rtl.pixels(), model.pixels(), place)
}

/// Compares all three streams of a frame, for the exposures that the model was given.
pub fn compare_frames(rtl: &CoreOutput, model: &CoreOutput) -> Result<(), Mismatch> {
    compare_images("HDR stream", &rtl.hdr, &model.hdr)?;
    compare_images("display stream", &rtl.display, &model.display)?;
    let (rtl, model) = (&rtl.statistics, &model.statistics);
    for (k, model) in model.exposures.iter().enumerate() {
        let rtl = &rtl.exposures[k];
        compare(&rtl.brightness, &model.brightness, |i| format!("exposure {k}, bin {i}"))?;
        compare(&rtl.rows, &model.rows, |i| format!("exposure {k}, row {i}"))?;
        compare(&rtl.columns, &model.columns, |i| format!("exposure {k}, column {i}"))?;
    }
    let (rtl, model) = (&rtl.radiance, &model.radiance);
    compare(&rtl.histogram, &model.histogram, |i| format!("radiance bin {i}"))?;
    let [rtl, model] = [rtl, model].map(|of| [of.log_average, of.darkest, of.brightest]);
    compare(&rtl, &model, |i| ["log-average", "darkest", "brightest"][i].into())
}
