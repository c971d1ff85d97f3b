//! Pictures for people to compare.

use hdrcam_model::float::pixel_at;
use hdrcam_model::{Frame, Image, Recipe, Response, Srgb8};
use image::RgbImage;
use image::imageops::{FilterType, resize};

/// One exposure as an ordinary camera would show it.
pub fn exposure_picture(frame: &Frame, recipe: &Recipe) -> Srgb8 {
    let (width, height) = frame.size();
    let encode = |code: f64| {
        let code = (code / f64::from(recipe.levels.range())).clamp(0.0, 1.0);
        (Response::Srgb.code(recipe.response.signal(code)) * 255.0).round() as u8
    };
    let codes = |x, y| pixel_at(frame, recipe.levels, x, y).codes;
    Image::from_rows(width, height, |y| (0..width).map(|x| codes(x, y).map(encode)).collect())
}

/// Pictures of one height, left to right.
pub fn side_by_side(pictures: &[&Srgb8]) -> Srgb8 {
    let width = pictures.iter().map(|picture| picture.width()).sum();
    Image::from_rows(width, pictures[0].height(), |y| {
        pictures.iter().flat_map(|picture| picture.row(y)).copied().collect()
    })
}

/// Pictures top to bottom, each scaled to `width`.
pub fn stacked(pictures: &[&Srgb8], width: usize) -> Srgb8 {
    let scaled = |picture: &&Srgb8| {
        let (from_width, from_height) = (picture.width() as u32, picture.height() as u32);
        let source = RgbImage::from_fn(from_width, from_height, |x, y| {
            picture.at(x as usize, y as usize).into()
        });
        let height = (picture.height() * width).div_ceil(picture.width());
        let scaled = resize(&source, width as u32, height as u32, FilterType::CatmullRom);
        scaled.pixels().map(|pixel| pixel.0).collect::<Vec<_>>()
    };
    let pixels: Vec<_> = pictures.iter().flat_map(scaled).collect();
    Image::new(width, pixels.len() / width, pixels)
}
