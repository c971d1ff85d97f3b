//! Where the board stood in each frame: the three registrations of section 9.2.3.

mod link;
mod view;

use rayon::prelude::*;
use serde::Serialize;

use crate::{InspectError, Map, Shot};
use link::{Link, link};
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
    pub travel_mm: Option<f64>,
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

/// A good board's frames, with their poses.
pub(crate) struct Reference(Vec<(Node, Pose)>);

impl Reference {
    pub fn new(rows: &[Row], poses: &Poses, settings: &Settings) -> Self {
        let placed = |node: Node| poses[node.row][node.views[0].camera].map(|pose| (node, pose));
        Self(nodes(rows, settings, Sought::Corners).into_iter().filter_map(placed).collect())
    }
}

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

/// Ties each frame to its neighbours, by corners or by marks.
pub(crate) fn chain(
    rows: &[Row],
    settings: &Settings,
    by_marks: bool,
) -> Result<Poses, InspectError> {
    if rows.len() == 1 && !settings.is_free_running {
        return Ok(vec![vec![Some(Pose::ORIGIN); settings.cameras.len()]]);
    }
    let sought =
        if by_marks { Sought::Marks { diameter_mm: settings.mark_mm } } else { Sought::Corners };
    let nodes = nodes(rows, settings, sought);
    let are_neighbours = |&(a, b): &(usize, usize)| {
        let (own, other) = (&nodes[a].views[0], &nodes[b].views[0]);
        nodes[a].row - nodes[b].row <= 1
            && (own.camera == other.camera || own.bounds().shared_with(&other.bounds()).is_some())
    };
    let pairs: Vec<_> =
        (0..nodes.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(are_neighbours).collect();
    let linked = |&(a, b): &(usize, usize)| {
        (a, b, link(&nodes[a].views, &nodes[b].views, settings.travel_mm))
    };
    let links: Vec<_> = pairs.par_iter().map(linked).collect();

    // The tree of the strongest links, grown from the frame that shows most.
    let mut poses = vec![None; nodes.len()];
    let root = (0..nodes.len()).max_by_key(|&k| nodes[k].points()).expect("there is a frame");
    poses[root] = Some(Pose::ORIGIN);
    loop {
        let outward = links.iter().filter_map(|&(a, b, link)| match (poses[a], poses[b]) {
            (None, Some(known)) => Some((a, known.beyond(link.ok()?, false))),
            (Some(known), None) => Some((b, known.beyond(link.ok()?, true))),
            _ => None,
        });
        let Some((next, pose)) = outward.max_by_key(|(_, pose)| pose.matches) else { break };
        poses[next] = Some(pose);
    }
    if let Some(lost) = first_lost(&nodes, &poses) {
        let gaps = links.iter().filter(|(a, b, _)| poses[*a].is_some() != poses[*b].is_some());
        let nearest = gaps.min_by_key(|gap| gap.0.abs_diff(lost) + gap.1.abs_diff(lost));
        let (a, b, best) =
            nearest.map_or((lost, root, None), |&(a, b, link)| (a, b, link.err().flatten()));
        let (frame, other, cause) = (nodes[b].name(), nodes[a].name(), shortfall(best, settings));
        return Err(match by_marks {
            true => InspectError::FewMarks { frame, other, cause },
            false => InspectError::Overlap { frame, other, cause },
        });
    }
    Ok(by_row(&nodes, &poses, rows))
}

/// Ties each frame to the good board's that it overlaps most.
pub(crate) fn against(
    reference: &Reference,
    rows: &[Row],
    settings: &Settings,
) -> Result<Poses, InspectError> {
    const TRIED_TOGETHER: usize = 3;
    let nodes = nodes(rows, settings, Sought::Corners);
    let good_rows = reference.0.last().map_or(0, |last| last.0.row) + 1;
    let place = |node: &Node| {
        let expected = (node.row as f64 + 0.5) * good_rows as f64 / rows.len() as f64 - 0.5;
        let mut good: Vec<_> =
            reference.0.iter().filter(|g| g.0.views[0].camera == node.views[0].camera).collect();
        good.sort_by(|a, b| {
            (a.0.row as f64 - expected).abs().total_cmp(&(b.0.row as f64 - expected).abs())
        });
        let mut nearest_miss = None;
        for group in good.chunks(TRIED_TOGETHER) {
            let tried: Vec<_> = group
                .iter()
                .map(|(good, pose)| (link(&node.views, &good.views, None), pose))
                .collect();
            let placed =
                tried.iter().filter_map(|(link, pose)| Some(pose.beyond(link.ok()?, false)));
            if let Some(pose) = placed.max_by_key(|pose| pose.matches) {
                return Ok(pose);
            }
            nearest_miss = nearest_miss.or(tried[0].0.err().flatten());
        }
        Err(nearest_miss)
    };
    let placed: Vec<_> = nodes.par_iter().map(place).collect();
    let poses: Vec<_> = placed.iter().map(|pose| pose.ok()).collect();
    if let Some(lost) = first_lost(&nodes, &poses) {
        let cause = shortfall(placed[lost].err().flatten(), settings);
        return Err(InspectError::UnlikeReference { frame: nodes[lost].name(), cause });
    }
    Ok(by_row(&nodes, &poses, rows))
}

/// The first node that has no pose, though it shows much.
fn first_lost(nodes: &[Node], poses: &[Option<Pose>]) -> Option<usize> {
    let most = nodes.iter().map(Node::points).max()? as f64;
    (0..nodes.len()).find(|&k| poses[k].is_none() && nodes[k].points() as f64 >= SLIVER * most)
}

fn shortfall(best: Option<Link>, settings: &Settings) -> String {
    best.map_or("no two points match, so there is no residual".into(), |best| {
        let (Link { matches, residual, correlation, .. }, unit) = (best, settings.unit);
        format!("at best {matches} points match, with a residual of {residual:.3} {unit}, and the pictures then correlate by {correlation:.2}")
    })
}

fn by_row(nodes: &[Node], poses: &[Option<Pose>], rows: &[Row]) -> Poses {
    let mut all = vec![Vec::new(); rows.len()];
    for (node, &pose) in nodes.iter().zip(poses) {
        all[node.row].extend(node.views.iter().map(|_| pose));
    }
    all
}
