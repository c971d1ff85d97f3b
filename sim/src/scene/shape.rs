//! The three shapes that everything is built of: where a ray hits each, and how each shades it.

use super::vector::{Vector, ease, greater, lesser, xyz};

pub struct Ray {
    pub origin: Vector,
    /// Of unit length.
    pub direction: Vector,
    reciprocal: Vector,
}

impl Ray {
    pub fn new(origin: Vector, direction: Vector) -> Self {
        Self { origin, direction, reciprocal: direction.map(f32::recip) }
    }

    pub fn at(&self, distance: f32) -> Vector {
        self.origin + self.direction * distance
    }
}

/// A box along the axes.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub centre: Vector,
    pub half: Vector,
}

impl Bounds {
    pub fn between(low: Vector, high: Vector) -> Self {
        Self { centre: low.mix(high, 0.5), half: (high - low) * 0.5 }
    }

    pub fn union(self, other: Self) -> Self {
        let low = (self.centre - self.half).zip(other.centre - other.half, f32::min);
        let high = (self.centre + self.half).zip(other.centre + other.half, f32::max);
        Self::between(low, high)
    }

    /// The shortest step from `point` into the box.
    pub fn step_from(&self, point: Vector) -> Vector {
        (self.centre - point)
            .zip(self.half, |offset, half| offset - greater(lesser(offset, half), -half))
    }

    /// How far along `ray` it enters the box, if it does so before `limit`.
    pub fn entry(&self, ray: &Ray, limit: f32) -> Option<f32> {
        let middle = (self.centre - ray.origin) * ray.reciprocal;
        let reach = self.half * ray.reciprocal.map(f32::abs);
        let (near, far) = (middle - reach, middle + reach);
        let entry = greater(greater(near[0], near[1]), near[2]);
        let exit = lesser(lesser(far[0], far[1]), far[2]);
        (entry <= exit && exit > 0.0 && entry < limit).then_some(entry)
    }

    /// Whether a beam that widens by `spread` for each metre may touch the box.
    pub fn near_beam(&self, ray: &Ray, spread: f32) -> bool {
        let farthest = (self.centre - ray.origin).dot(ray.direction)
            + self.half.dot(ray.direction.map(f32::abs));
        let half = self.half.map(|half| half + 1.2 * spread * farthest);
        farthest > 0.0 && Self { half, ..*self }.entry(ray, f32::MAX).is_some()
    }

    /// The share of such a beam that the box stops: the sum over the three faces it would leave by.
    fn cover(&self, ray: &Ray, spread: f32) -> f32 {
        let offset = ray.origin - self.centre;
        let face = |axis: usize| {
            let plane = self.half[axis].copysign(ray.direction[axis]);
            let distance = (plane - offset[axis]) * ray.reciprocal[axis];
            if !(1e-4..20.0).contains(&distance) {
                return 0.0;
            }
            let overlap = |side: usize| {
                let slant = ray.direction[side] * ray.reciprocal[axis];
                let radius = spread * distance * (1.0 + slant * slant).sqrt();
                let miss = offset[side] + ray.direction[side] * distance;
                let below = |edge: f32| ease(-radius, radius, edge - miss);
                below(self.half[side]) - below(-self.half[side])
            };
            overlap((axis + 1) % 3) * overlap((axis + 2) % 3)
        };
        (face(0) + face(1) + face(2)).min(1.0)
    }
}

/// What fills a [`Bounds`].
#[derive(Clone, Copy)]
pub enum Shape {
    Block,
    Ellipsoid,
    /// A capped cone; `radii` are those of its low and high ends, as shares of the bounds.
    Cone {
        axis: usize,
        radii: [f32; 2],
    },
}

impl Shape {
    /// The distance to the surface and its normal, given where `ray` enters `bounds`.
    pub fn hit(self, bounds: &Bounds, ray: &Ray, entry: f32) -> Option<(f32, Vector)> {
        // In these coordinates the bounds run from -1 to 1, and the ray starts on them.
        let scale = bounds.half.map(f32::recip);
        let start = (ray.at(entry) - bounds.centre) * scale;
        let step = ray.direction * scale;
        let (depth, normal) = match self {
            Self::Block => {
                let outermost =
                    |a: usize, b: usize| [a, b][usize::from(start[b].abs() > start[a].abs())];
                let axis = outermost(outermost(0, 1), 2);
                (0.0, Vector::along(axis, start[axis]))
            }
            Self::Ellipsoid => {
                let depth = first_root(step.dot(step), start.dot(step), start.dot(start) - 1.0)?;
                (depth, start + step * depth)
            }
            Self::Cone { axis, radii } => hit_cone(axis, radii, start, step)?,
        };
        Some((entry + depth, (normal * scale).unit()))
    }

    /// The share that the shape stops of a beam that widens by `spread` for each metre.
    pub fn cover(self, bounds: &Bounds, ray: &Ray, spread: f32) -> f32 {
        match self {
            Self::Block => bounds.cover(ray, spread),
            Self::Cone { axis, radii } => {
                // The square inside its mean section, so that no neighbour is within it.
                let side = 0.36 * (radii[0] + radii[1]);
                let half = bounds.half * (xyz(side, side, side) + Vector::along(axis, 1.0 - side));
                Bounds { half, ..*bounds }.cover(ray, spread)
            }
            Self::Ellipsoid => {
                let scale = bounds.half.map(f32::recip);
                let (start, step) = ((ray.origin - bounds.centre) * scale, ray.direction * scale);
                let nearest = -start.dot(step) / step.dot(step);
                if nearest <= 0.0 {
                    return 0.0;
                }
                let miss = (start + step * nearest).length();
                let blur = spread * nearest * step.length() + 1e-3;
                ease(1.0 + blur, (1.0 - blur).max(0.0), miss) / (blur * blur).max(1.0)
            }
        }
    }
}

/// Where `a t² + 2 b t + c` falls through zero.
fn first_root(a: f32, b: f32, c: f32) -> Option<f32> {
    let discriminant = b * b - a * c;
    (discriminant >= 0.0).then(|| (-b - discriminant.sqrt()) / a)
}

fn hit_cone(axis: usize, radii: [f32; 2], start: Vector, step: Vector) -> Option<(f32, Vector)> {
    let radial = |vector: Vector| vector - Vector::along(axis, vector[axis]);
    let slope = (radii[1] - radii[0]) / 2.0;
    let (radius, growth) = (radii[0] + slope * (start[axis] + 1.0), slope * step[axis]);
    let (out, outward) = (radial(start), radial(step));
    let outside = out.dot(out) - radius * radius;
    if outside < 0.0 && start[axis].abs() > 0.999 {
        return Some((0.0, Vector::along(axis, start[axis])));
    }
    let curvature = outward.dot(outward) - growth * growth;
    let depth = first_root(curvature, out.dot(outward) - radius * growth, outside)?;
    let point = start + step * depth;
    (point[axis].abs() <= 1.0).then(|| (depth, radial(point).unit() - Vector::along(axis, slope)))
}
