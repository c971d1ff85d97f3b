//! Painted solids in groups, and the three questions that rendering asks of them.

use super::shape::{Bounds, Ray, Shape};
use super::vector::{Colour, Vector, ease, xyz};

/// A solid dims the ambient light up to this far away.
const AMBIENT_REACH: f32 = 0.22;

#[derive(Clone, Copy)]
pub enum Paint {
    Matte(Colour),
    Gloss(Colour),
    /// Matte, coloured by position in the room.
    Pattern(fn(Vector) -> Colour),
    /// A book's colour, with lettering on its spine.
    Binding(Colour),
    /// Gives light, by position in the room, and reflects none.
    Glow(fn(Vector) -> Colour),
}

pub struct Solid {
    pub shape: Shape,
    pub bounds: Bounds,
    pub paint: Paint,
}

/// A box, from its extent along each axis.
pub fn block(x: [f32; 2], y: [f32; 2], z: [f32; 2], paint: Paint) -> Solid {
    Solid {
        shape: Shape::Block,
        bounds: Bounds::between(xyz(x[0], y[0], z[0]), xyz(x[1], y[1], z[1])),
        paint,
    }
}

pub fn ellipsoid(centre: Vector, half: Vector, paint: Paint) -> Solid {
    Solid { shape: Shape::Ellipsoid, bounds: Bounds { centre, half }, paint }
}

pub fn ball(centre: Vector, radius: f32, paint: Paint) -> Solid {
    ellipsoid(centre, xyz(radius, radius, radius), paint)
}

/// A cone or cylinder that runs from `base` along `axis`, with `radii` at its two ends.
pub fn cone(base: Vector, axis: usize, length: f32, radii: [f32; 2], paint: Paint) -> Solid {
    let widest = radii[0].max(radii[1]);
    let radii = radii.map(|radius| radius / widest);
    let centre = base + Vector::along(axis, length / 2.0);
    let mut half = xyz(widest, widest, widest);
    half.0[axis] = length / 2.0;
    Solid { shape: Shape::Cone { axis, radii }, bounds: Bounds { centre, half }, paint }
}

/// Solids close together, which a ray can pass with one test.
pub struct Group {
    bounds: Bounds,
    solids: Vec<Solid>,
    casts_shadows: bool,
}

impl Group {
    pub fn new(solids: impl IntoIterator<Item = Solid>) -> Self {
        let solids: Vec<Solid> = solids.into_iter().collect();
        let bounds = solids.iter().map(|s| s.bounds).reduce(Bounds::union);
        Self { bounds: bounds.expect("a group holds a solid"), solids, casts_shadows: true }
    }

    /// For walls, and for details whose shadows are not worth their time.
    pub fn shadowless(solids: impl IntoIterator<Item = Solid>) -> Self {
        Self { casts_shadows: false, ..Self::new(solids) }
    }
}

pub struct Hit<'a> {
    pub point: Vector,
    pub normal: Vector,
    pub solid: &'a Solid,
}

pub struct World {
    groups: Vec<Group>,
}

impl World {
    pub fn new(groups: Vec<Group>) -> Self {
        Self { groups }
    }

    /// The first surface along `ray`.
    pub fn trace(&self, ray: &Ray) -> Option<Hit<'_>> {
        let (mut nearest, mut found) = (f32::MAX, None);
        for group in &self.groups {
            if group.bounds.entry(ray, nearest).is_none() {
                continue;
            }
            for solid in &group.solids {
                if let Some(entry) = solid.bounds.entry(ray, nearest)
                    && let Some((distance, normal)) = solid.shape.hit(&solid.bounds, ray, entry)
                    && distance < nearest
                {
                    (nearest, found) = (distance, Some((normal, solid)));
                }
            }
        }
        found.map(|(normal, solid)| Hit { point: ray.at(nearest), normal, solid })
    }

    /// The share that `hit` sees of a light in `direction`, `spread` radians in radius.
    pub fn visibility(&self, hit: &Hit, direction: Vector, spread: f32) -> f32 {
        if hit.normal.dot(direction) < -spread {
            return 0.0;
        }
        let ray = Ray::new(hit.point + hit.normal * 1e-3, direction);
        let mut visible = 1.0;
        for solid in self.casters(hit, |bounds| bounds.near_beam(&ray, spread)) {
            visible *= 1.0 - solid.shape.cover(&solid.bounds, &ray, spread);
        }
        visible
    }

    /// A stand-in for ambient occlusion: from 1 in the open toward 0 beside large solids.
    pub fn openness(&self, hit: &Hit) -> f32 {
        let close = |bounds: &Bounds| bounds.step_from(hit.point).length() < AMBIENT_REACH;
        let open = |solid: &Solid| {
            let Bounds { centre, half } = solid.bounds;
            let toward = centre - hit.point;
            let gap = match solid.shape {
                Shape::Block => solid.bounds.step_from(hit.point).length(),
                _ => toward.length() * (1.0 - 1.0 / toward.zip(half, |t, h| t / h).length()),
            };
            let thickness = half[0].min(half[1]).min(half[2]);
            let rise = toward.dot(hit.normal) + half.dot(hit.normal.map(f32::abs));
            let reach = (0.03 + 2.5 * thickness).min(AMBIENT_REACH);
            1.0 - 0.5 * ease(reach, 0.0, gap).powi(2) * ease(0.0, 0.05, rise)
        };
        self.casters(hit, close).map(open).product()
    }

    fn casters<'a>(
        &'a self,
        hit: &'a Hit,
        relevant: impl Fn(&Bounds) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = &'a Solid> {
        let groups = self.groups.iter();
        groups
            .filter(move |group| group.casts_shadows && relevant(&group.bounds))
            .flat_map(|group| &group.solids)
            .filter(move |solid| relevant(&solid.bounds) && !std::ptr::eq(*solid, hit.solid))
    }
}
