//! Where one frame's content lies in another.

use super::Offset;

/// A turn about the picture's centre, and then a shift.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// Right and down.
    pub offset: Offset,
    /// Anticlockwise.
    pub degrees: f64,
}

impl Pose {
    /// A shift alone.
    pub fn shifted(offset: Offset) -> Self {
        Self { offset, degrees: 0.0 }
    }

    /// A function from a point to where it goes, in a picture of `size`.
    pub fn mapping(self, (width, height): (usize, usize)) -> impl Fn([f64; 2]) -> [f64; 2] {
        let (sin, cos) = self.degrees.to_radians().sin_cos();
        let centre = [width, height].map(|side| (side as f64 - 1.0) / 2.0);
        move |point| {
            let [x, y] = [point[0] - centre[0], point[1] - centre[1]];
            [
                cos * x + sin * y + centre[0] + self.offset[0],
                cos * y - sin * x + centre[1] + self.offset[1],
            ]
        }
    }

    /// This, and then `next`.
    pub fn then(self, next: Self) -> Self {
        Self { offset: next.mapping((1, 1))(self.offset), degrees: self.degrees + next.degrees }
    }

    /// What undoes it.
    pub fn inverse(self) -> Self {
        Self::shifted(self.offset.map(|along| -along))
            .then(Self { offset: [0.0; 2], degrees: -self.degrees })
    }

    /// How far it takes any pixel of a picture of `size`, at most.
    pub fn reach(self, (width, height): (usize, usize)) -> f64 {
        self.offset[0].hypot(self.offset[1])
            + self.degrees.to_radians().abs() * (width as f64).hypot(height as f64) / 2.0
    }
}
