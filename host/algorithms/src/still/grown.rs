//! Dilation and erosion.

use hdrcam_model::Image;

/// The `pick` of the square around each pixel.
pub(super) fn grown<P: Copy + Default + Send + Sync>(
    plane: &Image<P>,
    radius: usize,
    pick: impl Fn(P, P) -> P + Sync,
) -> Image<P> {
    let (width, height) = plane.size();
    let fold = |to: &mut [P], from: &[P]| {
        to.iter_mut().zip(from).for_each(|(to, &from)| *to = pick(*to, from))
    };
    Image::from_rows(width, height, |y| {
        let mut column = plane.row(y).to_vec();
        (y.saturating_sub(radius)..height.min(y + radius + 1))
            .for_each(|y| fold(&mut column, plane.row(y)));
        let mut row = column.clone();
        for by in 1..=radius.min(width) {
            fold(&mut row[by..], &column);
            fold(&mut row, &column[by..]);
        }
        row
    })
}
