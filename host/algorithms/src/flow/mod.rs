//! Follows what moved within the picture, after the camera's own motion has been undone.
//!
//! [`follow`] moves each exposure's pixels to where the reference has them, so that any engine
//! can merge what ghost removal would throw away. `docs/stills.md` gives the method.

mod blind;
mod brightness;
mod differences;
mod field;
mod fill;
mod fine;
pub(crate) mod picture;
mod pixels;
mod regions;
mod search;
mod warp;

use hdrcam_model::{Bracket, Exposure, Image, Recipe};

use crate::still::{Event, Prepared};
use blind::Pinned;
use brightness::Scale;
pub use field::{Field, picture_of_fields};
use fill::Filler;
use picture::Pair;

/// A picture with a shorter side than this is left as it is.
const LEAST_SIDE: usize = 32;
/// Pixels along the side of a cell, which has one vector until [`pixels`] gives each its own.
const CELL: usize = 4;

/// Right and down, in the pixels of a [`Pair`].
type Vector = [f32; 2];

/// A bracket in which every exposure shows the reference's moment, as far as that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Followed {
    /// Of the same size and kind as before. A mosaic keeps its pattern.
    pub bracket: Bracket,
    /// The motion that was undone in each exposure. The reference has none.
    pub fields: Vec<Field>,
}

impl Followed {
    /// A sentence for the user, if any exposure was changed.
    pub fn note(&self) -> Option<String> {
        let most = self.fields.iter().map(Field::share).fold(0.0, f64::max);
        let percent = (100.0 * most).max(0.1);
        (most > 0.0)
            .then(|| format!("optical flow followed local motion in {percent:.1}% of the picture"))
    }
}

/// Undoes the local motion in a registered `bracket`, for which `recipe` has been checked.
/// Wherever no motion fits clearly better than none, the samples stay exactly as they are.
pub fn follow(bracket: Bracket, recipe: &Recipe) -> Followed {
    let (size, count, reference) = (bracket.size(), bracket.exposures().len(), recipe.reference);
    let mut fields = vec![Field::still(size); count];
    if size.0.min(size.1) < LEAST_SIDE {
        return Followed { bracket, fields };
    }
    // Each is matched with its neighbour on the reference's side, which is already in place.
    let outward = (0..reference).rev().chain(reference + 1..count);
    let bracket = bracket.with_frames(outward, |k, exposures| {
        let (own, anchor) = (&exposures[k], &exposures[if k < reference { k + 1 } else { k - 1 }]);
        let pair = Pair::new(anchor, own, recipe);
        let (mut field, pinned) = field_of(&pair, size);
        let mut frame = (field.share() > 0.0).then(|| warp::undo(own, &field, &pair, recipe));
        if let Some(hidden) = fill::hidden(&pair, &field) {
            let filler = Filler {
                pair: &pair,
                anchor,
                other: own,
                recipe,
                hidden: &hidden,
                pinned: pinned.as_ref(),
            };
            filler.fill(frame.get_or_insert_with(|| own.frame.clone()));
            field.count_in(&hidden);
        }
        fields[k] = field;
        frame
    });
    Followed { bracket, fields }
}

/// The same as a last step after [`prepare`](crate::still::prepare), which says what it did.
pub fn follow_prepared(prepared: Prepared, tell: &mut dyn FnMut(Event)) -> (Prepared, Vec<Field>) {
    tell(Event::Step("following motion"));
    let followed = follow(prepared.bracket, &prepared.recipe);
    followed.note().into_iter().for_each(|note| tell(Event::Note(note)));
    (Prepared { bracket: followed.bracket, ..prepared }, followed.fields)
}

/// Where each pixel of `anchor` lies in `other`, which is of the same size and kind.
pub fn between(anchor: &Exposure, other: &Exposure, recipe: &Recipe) -> Field {
    let size = anchor.frame.size();
    if size.0.min(size.1) < LEAST_SIDE {
        return Field::still(size);
    }
    field_of(&Pair::new(anchor, other, recipe), size).0
}

fn field_of(pair: &Pair, size: (usize, usize)) -> (Field, Option<Image<Option<Pinned>>>) {
    let whole = search::search(pair);
    let fits = fine::refine(pair, &whole);
    let mut vectors = regions::trusted(&fits);
    if vectors.pixels().iter().all(|&vector| vector == [0.0; 2]) {
        return (Field::still(size), None);
    }
    let pinned = blind::settle(pair, &mut vectors);
    (Field::new(size, pair.factor, pixels::choose(pair, &vectors, &pinned)), Some(pinned))
}

/// The larger of the distances across and down.
#[inline(always)]
fn apart(a: Vector, b: Vector) -> f32 {
    crate::vector::max((a[0] - b[0]).abs(), (a[1] - b[1]).abs())
}

/// The places up to `reach` from (x, y) in an image, and that place itself.
fn around<P>(
    image: &Image<P>,
    (x, y): (usize, usize),
    reach: usize,
) -> impl Iterator<Item = (usize, usize)> + use<P> {
    let near = |at: usize, side: usize| at.saturating_sub(reach)..side.min(at + reach + 1);
    let columns = near(x, image.width());
    near(y, image.height()).flat_map(move |y| columns.clone().map(move |x| (x, y)))
}
