//! The viewpoint, and anti-aliasing.

use super::light::Shader;
use super::outdoors;
use super::shape::Ray;
use super::vector::{Colour, Vector, xyz};
use super::world::World;
use hdrcam_model::Image;

const EYE: Vector = xyz(-0.55, 1.0, 0.35);
const FORWARD: Vector = xyz(0.2, 0.0, 0.98);
const RIGHT: Vector = xyz(0.98, 0.0, -0.2);
/// The frame's height at one metre.
const VIEW_HEIGHT: f32 = 0.86;
/// Wider frames are stretched, so that they still show the room.
const WIDEST_VIEW: f32 = 1.6;
/// The horizon's place from the top. Shifting the lens, not tilting it, keeps uprights upright.
const HORIZON: f32 = 0.38;

/// A pixel that differs from a neighbour by this ratio gets more rays.
const EDGE_CONTRAST: f32 = 1.25;
/// Where those go, in pixels from its centre: no two share a row or a column.
const EDGE_RAYS: [(f32, f32); 4] = [(-0.44, -0.22), (0.22, -0.44), (0.44, 0.22), (-0.22, 0.44)];

/// The geometry of a picture of one size.
#[derive(Clone, Copy)]
pub struct View {
    width: usize,
    height: usize,
    view_width: f32,
}

impl View {
    pub fn new(width: usize, height: usize) -> Self {
        let view_width = (VIEW_HEIGHT * width as f32 / height as f32).min(WIDEST_VIEW);
        Self { width, height, view_width }
    }

    /// The row of the horizon, in pixels from the top edge.
    pub fn horizon(&self) -> f32 {
        HORIZON * self.height as f32
    }

    /// The ray through a place, in pixels from the top left corner.
    pub fn ray(&self, x: f32, y: f32) -> Ray {
        Ray::new(EYE, self.heading(x, y).unit())
    }

    fn heading(&self, x: f32, y: f32) -> Vector {
        let across = (x / self.width as f32 - 0.5) * self.view_width;
        let up = (HORIZON - y / self.height as f32) * VIEW_HEIGHT;
        FORWARD + RIGHT * across + xyz(0.0, up, 0.0)
    }

    /// Moves what column `x` shows of the plane at `z` by `metres` along the room's x. Gives its
    /// new column, and how many times larger it looks there.
    pub fn slide(&self, x: f32, z: f32, metres: f32) -> (f32, f32) {
        let heading = self.heading(x, self.horizon());
        let before = heading * ((z - EYE[2]) / heading[2]);
        let after = before + Vector::along(0, metres);
        let across = after.dot(RIGHT) / after.dot(FORWARD);
        let column = (across / self.view_width + 0.5) * self.width as f32;
        (column, before.dot(FORWARD) / after.dot(FORWARD))
    }
}

/// Renders the rows from `top` down.
pub fn render<'a>(world: &'a World, view: View, top: usize) -> Image<Colour> {
    let (width, height) = (view.width, view.height - top);
    let sample = |shader: &mut Shader<'a>, x: usize, y: usize, (dx, dy): (f32, f32)| {
        let ray = view.ray(x as f32 + 0.5 + dx, (top + y) as f32 + 0.5 + dy);
        match world.trace(&ray) {
            Some(hit) => shader.shade(&hit, ray.direction),
            None => outdoors::view(ray.direction),
        }
    };
    let draft = Image::from_rows(width, height, |y| {
        let mut shader = Shader::new(world);
        (0..width).map(|x| sample(&mut shader, x, y, (0.0, 0.0))).collect()
    });
    let refine = |shader: &mut Shader<'a>, x, y| {
        let centre = draft.at(x, y);
        if !on_edge(&draft, x, y) {
            return centre;
        }
        let rays = EDGE_RAYS.iter().map(|&offset| sample(shader, x, y, offset));
        rays.fold(centre, |sum, ray| sum + ray) * (1.0 / (EDGE_RAYS.len() + 1) as f32)
    };
    Image::from_rows(width, height, |y| {
        let mut shader = Shader::new(world);
        (0..width).map(|x| refine(&mut shader, x, y)).collect()
    })
}

/// The share of a pixel that `world` covers.
pub fn coverage(world: &World, view: View, x: usize, y: usize) -> f32 {
    let rays = EDGE_RAYS.map(|(dx, dy)| view.ray(x as f32 + 0.5 + dx, y as f32 + 0.5 + dy));
    rays.iter().filter(|ray| world.trace(ray).is_some()).count() as f32 / rays.len() as f32
}

fn on_edge(draft: &Image<Colour>, x: usize, y: usize) -> bool {
    let neighbours = [
        (x.saturating_sub(1), y),
        (x, y.saturating_sub(1)),
        ((x + 1).min(draft.width() - 1), y),
        (x, (y + 1).min(draft.height() - 1)),
    ];
    let centre = draft.at(x, y);
    neighbours.into_iter().any(|(x, y)| {
        let excess = centre.zip(draft.at(x, y), |a, b| a.max(b) - EDGE_CONTRAST * a.min(b));
        excess.0.iter().any(|&channel| channel > 0.0)
    })
}
