//! Maps between planes, and their least-squares fits.

use std::ops::Mul;

use nalgebra::{Matrix3, SMatrix, SVector, Vector3};
use serde::{Deserialize, Serialize};

/// A position or a step in a plane. A pixel's centre is at whole coordinates.
pub type Point = nalgebra::Vector2<f64>;

/// A point, and where a map should take it.
pub(crate) type Pair = (Point, Point);

/// A projective map that has an inverse. `a * b` applies `b` first. It is stored by rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "[[f64; 3]; 3]", into = "[[f64; 3]; 3]")]
pub struct Map(Matrix3<f64>);

impl Map {
    /// Moves nothing.
    pub const IDENTITY: Self = Self(Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0));

    /// Moves by `step`.
    pub fn shift(step: Point) -> Self {
        Self(Matrix3::new_translation(&step))
    }

    /// Turns the x axis towards the y axis.
    pub fn turn(degrees: f64) -> Self {
        Self(Matrix3::new_rotation(degrees.to_radians()))
    }

    /// Scales each axis, by factors that are not 0.
    pub fn stretch(x: f64, y: f64) -> Self {
        Self(Matrix3::new_nonuniform_scaling(&Point::new(x, y)))
    }

    /// Scales both axes alike.
    pub fn zoom(factor: f64) -> Self {
        Self::stretch(factor, factor)
    }

    /// Looks at the plane aslant: the scale shrinks by `slope` for each unit from the origin.
    pub(crate) fn tilt(slope: Point) -> Self {
        Self(Matrix3::new(1.0, 0.0, 0.0, 0.0, 1.0, 0.0, slope.x, slope.y, 1.0))
    }

    /// Where it takes `point`.
    #[inline]
    pub fn apply(&self, point: Point) -> Point {
        let m = &self.0;
        let row = |r: usize| m[(r, 0)] * point.x + m[(r, 1)] * point.y + m[(r, 2)];
        let scale = 1.0 / row(2);
        Point::new(row(0) * scale, row(1) * scale)
    }

    /// The way back.
    pub fn inverse(&self) -> Self {
        Self(self.0.try_inverse().expect("a map is checked when it is made"))
    }

    /// How much it magnifies around `point`.
    pub fn scale_at(&self, point: Point) -> f64 {
        self.area_at(point).abs().sqrt()
    }

    /// Whether it mirrors around `point`.
    pub fn mirrors_at(&self, point: Point) -> bool {
        self.area_at(point) < 0.0
    }

    /// How far an affine map turns the x axis.
    pub fn degrees(&self) -> f64 {
        self.0[(1, 0)].atan2(self.0[(0, 0)]).to_degrees()
    }

    fn area_at(&self, point: Point) -> f64 {
        self.0.determinant() / (self.0 * point.push(1.0)).z.powi(3)
    }

    fn checked(matrix: Matrix3<f64>) -> Option<Self> {
        let is_finite = |m: &Matrix3<f64>| m.iter().all(|k| k.abs() < 1e9);
        (is_finite(&matrix) && is_finite(&matrix.try_inverse()?)).then_some(Self(matrix))
    }

    /// The best turn and shift.
    pub(crate) fn fit_rigid(pairs: &[Pair]) -> Option<Self> {
        Self::fit_conformal(pairs, false)
    }

    /// The best turn, shift and scale.
    pub(crate) fn fit_similarity(pairs: &[Pair]) -> Option<Self> {
        Self::fit_conformal(pairs, true)
    }

    fn fit_conformal(pairs: &[Pair], scales: bool) -> Option<Self> {
        let (from, to) = (mean(pairs.iter().map(|p| p.0)), mean(pairs.iter().map(|p| p.1)));
        let (mut cos, mut sin, mut spread) = (0.0, 0.0, 0.0);
        for (a, b) in pairs.iter().map(|(a, b)| (a - from, b - to)) {
            (cos, sin, spread) = (cos + a.dot(&b), sin + a.perp(&b), spread + a.norm_squared());
        }
        let length = if scales { spread } else { f64::hypot(cos, sin) };
        let (cos, sin) = (cos / length, sin / length);
        let (x, y) = (to.x - cos * from.x + sin * from.y, to.y - sin * from.x - cos * from.y);
        Self::checked(Matrix3::new(cos, -sin, x, sin, cos, y, 0.0, 0.0, 1.0))
    }

    /// The best affine map, unless the points are nearly in a line.
    pub fn fit_affine(pairs: &[(Point, Point)]) -> Option<Self> {
        let normal = normalising(pairs.iter().map(|p| p.0))?;
        let (mut squares, mut products) = (Matrix3::zeros(), Matrix3::zeros());
        for (from, to) in pairs {
            let from: Vector3<f64> = normal.apply(*from).push(1.0);
            squares += from * from.transpose();
            products += to.push(1.0) * from.transpose();
        }
        let is_spread = (squares / pairs.len() as f64).determinant() > 0.01;
        Self::checked(products * squares.try_inverse().filter(|_| is_spread)? * normal.0)
    }

    /// The best homography (eq. 9.10), unless the points leave it loose.
    pub(crate) fn fit_projective(pairs: &[Pair]) -> Option<Self> {
        let from = normalising(pairs.iter().map(|p| p.0))?;
        let to = normalising(pairs.iter().map(|p| p.1))?;
        let (mut squares, mut products) = (SMatrix::<f64, 8, 8>::zeros(), SVector::zeros());
        for (a, b) in pairs.iter().map(|&(a, b)| (from.apply(a), to.apply(b))) {
            let across = [a.x, a.y, 1.0, 0.0, 0.0, 0.0, -a.x * b.x, -a.y * b.x];
            let down = [0.0, 0.0, 0.0, a.x, a.y, 1.0, -a.x * b.y, -a.y * b.y];
            for (row, value) in [(SVector::from(across), b.x), (SVector::from(down), b.y)] {
                squares += row * row.transpose();
                products += row * value;
            }
        }
        let is_held = squares.symmetric_eigenvalues().min() > 0.01;
        let h = squares.cholesky().filter(|_| is_held)?.solve(&products);
        let fitted = Matrix3::new(h[0], h[1], h[2], h[3], h[4], h[5], h[6], h[7], 1.0);
        Self::checked(to.inverse().0 * fitted * from.0)
    }

    /// How far it misses one pair.
    pub(crate) fn miss(&self, (from, to): &Pair) -> f64 {
        (self.apply(*from) - to).norm()
    }

    /// The root mean square of its misses.
    pub(crate) fn residual(&self, pairs: &[Pair]) -> f64 {
        (pairs.iter().map(|pair| self.miss(pair).powi(2)).sum::<f64>() / pairs.len() as f64).sqrt()
    }
}

impl Mul for Map {
    type Output = Self;

    fn mul(self, first: Self) -> Self {
        Self(self.0 * first.0)
    }
}

impl TryFrom<[[f64; 3]; 3]> for Map {
    type Error = &'static str;

    fn try_from(rows: [[f64; 3]; 3]) -> Result<Self, Self::Error> {
        Self::checked(Matrix3::from(rows).transpose()).ok_or("a matrix has no inverse")
    }
}

impl From<Map> for [[f64; 3]; 3] {
    fn from(map: Map) -> Self {
        map.0.transpose().into()
    }
}

pub(crate) fn mean(points: impl Iterator<Item = Point>) -> Point {
    let (sum, count) = points.fold((Point::zeros(), 0.0), |(sum, n), point| (sum + point, n + 1.0));
    sum / count
}

/// Brings points to the origin, at a mean square distance of 1.
fn normalising(points: impl Iterator<Item = Point> + Clone) -> Option<Map> {
    let centre = mean(points.clone());
    let spread = mean(points.map(|point| (point - centre).map(|k| k * k))).sum().sqrt();
    Map::checked((Map::zoom(1.0 / spread) * Map::shift(-centre)).0)
}

/// A rectangle along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let none = Self { low: Point::repeat(f64::MAX), high: Point::repeat(f64::MIN) };
        points.into_iter().fold(none, |b, p| Self { low: b.low.inf(&p), high: b.high.sup(&p) })
    }

    /// From the first pixel's centre to the last's.
    pub fn of_image((width, height): (usize, usize)) -> Self {
        Self { low: Point::zeros(), high: Point::new(width as f64 - 1.0, height as f64 - 1.0) }
    }

    pub fn around_origin(size: Point) -> Self {
        Self { low: -size / 2.0, high: size / 2.0 }
    }

    pub fn size(&self) -> Point {
        self.high - self.low
    }

    pub fn centre(&self) -> Point {
        (self.low + self.high) / 2.0
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.add_scalar(-margin), high: self.high.add_scalar(margin) }
    }

    pub fn corners(&self) -> [Point; 4] {
        let Self { low, high } = *self;
        [low, Point::new(high.x, low.y), high, Point::new(low.x, high.y)]
    }

    /// The bounds of its image under `map`.
    pub fn through(&self, map: &Map) -> Self {
        Self::of(self.corners().map(|corner| map.apply(corner)))
    }

    pub fn shared_with(&self, other: &Self) -> Option<Self> {
        let shared = Self { low: self.low.sup(&other.low), high: self.high.inf(&other.high) };
        (shared.size().min() >= 0.0).then_some(shared)
    }

    /// How far inside `point` is; negative outside.
    #[inline]
    pub fn depth(&self, point: Point) -> f64 {
        let across = (point.x - self.low.x).min(self.high.x - point.x);
        across.min((point.y - self.low.y).min(self.high.y - point.y))
    }

    /// The size of an image of it at `scale`, and the map from that image's pixels.
    pub fn raster(&self, scale: f64) -> ((usize, usize), Map) {
        let [width, height] = (self.size() * scale).map(|side| side.round().max(2.0)).into();
        let middle = Point::new(width - 1.0, height - 1.0) / 2.0;
        let map = Map::shift(self.centre()) * Map::zoom(1.0 / scale) * Map::shift(-middle);
        ((width as usize, height as usize), map)
    }

    /// `scale`, or less if an image of it would have more than `pixels`.
    pub fn scale_within(&self, scale: f64, pixels: f64) -> f64 {
        const LONGEST_SIDE: f64 = 30_000.0;
        scale.min((pixels / self.size().product()).sqrt()).min(LONGEST_SIDE / self.size().max())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_fit_recovers_a_map_of_its_kind_and_refuses_a_line() {
        let rigid = Map::shift(Point::new(30.0, -7.0)) * Map::turn(25.0);
        let affine = rigid * Map::stretch(2.0, -3.0);
        type Fit = fn(&[Pair]) -> Option<Map>;
        let fits: [(Fit, Map); 4] = [
            (Map::fit_rigid, rigid),
            (Map::fit_similarity, rigid * Map::zoom(12.0)),
            (Map::fit_affine, affine),
            (Map::fit_projective, affine * Map::tilt(Point::new(0.001, -0.002))),
        ];
        for (fit, map) in fits {
            let pairs = Bounds::of_image((90, 50)).corners().map(|p| (p, map.apply(p)));
            let other = Point::new(17.0, 23.0);
            assert!(fit(&pairs).unwrap().miss(&(other, map.apply(other))) < 1e-8);
            assert_eq!(fit(&[pairs[0]; 4]), None);
        }
        let line = [0.0, 1.0, 2.0, 5.0].map(|k| (Point::repeat(k), Point::repeat(k)));
        assert_eq!((Map::fit_affine(&line), Map::fit_projective(&line)), (None, None));
    }
}
