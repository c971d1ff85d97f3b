//! Where the board stood in each frame: the three registrations of section 9.2.3.

mod chain;
mod link;
mod pace;
mod reference;
mod view;

use rayon::prelude::*;
use serde::Serialize;

use crate::{Map, Shot};
pub(crate) use chain::chain;
use link::Link;
pub(crate) use reference::Reference;
use view::{Sought, View};

/// A frame that cannot be placed is left out if it has less than this share of the best's points.
const SLIVER: f64 = 0.4;

/// How frames are tied together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Each to the one before, by the board's own corners.
    #[default]
    Features,
    /// Each to the one before, by the round marks on a fixture.
    Fiducials,
    /// Each to a frame of the good board, by corners. Its own need hardly overlap.
    Reference,
}

impl Method {
    /// What the command line calls it.
    pub fn name(self) -> &'static str {
        ["features", "fiducials", "reference"][self as usize]
    }
}

/// What the cameras saw at one trigger.
#[derive(Clone)]
pub struct Row {
    /// Counted from 0 in the recording.
    pub index: usize,
    /// One for each camera.
    pub shots: Vec<Shot>,
}

/// Where the board is in one frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FrameFit {
    /// The frame's file, or what else messages call it.
    pub name: String,
    /// Its camera.
    pub camera: usize,
    /// Its row in the recording.
    pub index: usize,
    /// From CAD millimetres to its pixels: the thesis's M C.
    pub cad_to_pixels: Map,
    /// The points that tie it to another frame; 0 for the frame that the others are tied to.
    pub matches: usize,
    /// The root mean square of their misses.
    pub residual_mm: f64,
}

/// What registration must know.
pub(crate) struct Settings<'a> {
    /// From the tester's coordinates to each camera's pixels.
    pub cameras: &'a [Map],
    /// What the tester's coordinates are in.
    pub unit: &'static str,
    pub mark_mm: f64,
    pub is_free_running: bool,
}

/// Frames that were taken at one instant.
struct Node {
    row: usize,
    views: Vec<View>,
}

impl Node {
    fn points(&self) -> usize {
        self.views.iter().map(|view| view.points.len()).sum()
    }

    /// The name of the frame that shows most.
    fn name(&self) -> String {
        self.views
            .iter()
            .max_by_key(|view| view.points.len())
            .expect("there is a camera")
            .name
            .clone()
    }
}

/// From a frame's tester coordinates to the standing ones, and how well that is known.
#[derive(Clone, Copy)]
pub(crate) struct Pose {
    pub map: Map,
    pub matches: usize,
    pub residual: f64,
}

impl Pose {
    const ORIGIN: Self = Self { map: Map::IDENTITY, matches: 0, residual: 0.0 };

    fn beyond(self, link: Link, is_reversed: bool) -> Self {
        let step = if is_reversed { link.map.inverse() } else { link.map };
        Self { map: self.map * step, matches: link.matches, residual: link.residual }
    }
}

/// By row and camera. A frame that shows too little to be placed has none.
pub(crate) type Poses = Vec<Vec<Option<Pose>>>;

fn nodes(rows: &[Row], settings: &Settings, sought: Sought) -> Vec<Node> {
    let range = Shot::common_range(rows.iter().flat_map(|row| &row.shots));
    let of_row = |(row, Row { shots, .. }): (usize, &Row)| {
        let view = |(k, shot)| View::new(shot, k, settings.cameras[k], range, sought);
        let views: Vec<_> = shots.par_iter().enumerate().map(view).collect();
        match settings.is_free_running {
            true => views.into_iter().map(|view| Node { row, views: vec![view] }).collect(),
            false => vec![Node { row, views }],
        }
    };
    rows.par_iter().enumerate().flat_map_iter(of_row).collect()
}

/// The first node that has no pose, though it shows much.
fn first_lost(nodes: &[Node], poses: &[Option<Pose>]) -> Option<usize> {
    let most = nodes.iter().map(Node::points).max()? as f64;
    (0..nodes.len()).find(|&k| poses[k].is_none() && nodes[k].points() as f64 >= SLIVER * most)
}

/// Why the link that most points voted for was not taken.
fn shortfall(best: Option<Link>, settings: &Settings) -> String {
    best.map_or("no two points match, so there is no residual".into(), |best| {
        let (Link { matches, residual, correlation, .. }, unit) = (best, settings.unit);
        let objection = match correlation < link::LEAST_CORRELATION {
            true => format!("the pictures then correlate by only {correlation:.2}"),
            false => "they are too few, or a panel repeats itself and they break the pace".into(),
        };
        format!("at best {matches} points match, with a residual of {residual:.3} {unit}, but {objection}")
    })
}

fn by_row(nodes: &[Node], poses: &[Option<Pose>], rows: &[Row]) -> Poses {
    let mut all = vec![Vec::new(); rows.len()];
    for (node, &pose) in nodes.iter().zip(poses) {
        all[node.row].extend(node.views.iter().map(|_| pose));
    }
    all
}
