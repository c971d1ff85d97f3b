//! Registration by features or by fiducials: each frame is tied to its neighbours.

use rayon::prelude::*;

use super::link::{Link, Links, links};
use super::pace::{at_pace, common_pace};
use super::view::Sought;
use super::{Node, Pose, Poses, Row, Settings, by_row, first_lost, nodes, shortfall};
use crate::InspectError;

/// A pair of nodes that may overlap.
struct Edge {
    later: usize,
    earlier: usize,
    /// They are one camera's, and so a step of the conveyor apart.
    is_step: bool,
    links: Links,
    chosen: Option<Link>,
}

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
    let edges = edges(&nodes);

    // The tree of the strongest links, grown from the frame that shows most.
    let mut poses = vec![None; nodes.len()];
    let root = (0..nodes.len()).max_by_key(|&k| nodes[k].points()).expect("there is a frame");
    poses[root] = Some(Pose::ORIGIN);
    loop {
        let outward =
            edges.iter().filter_map(|edge| match (poses[edge.later], poses[edge.earlier]) {
                (None, Some(known)) => Some((edge.later, known.beyond(edge.chosen?, false))),
                (Some(known), None) => Some((edge.earlier, known.beyond(edge.chosen?, true))),
                _ => None,
            });
        let Some((next, pose)) = outward.max_by_key(|(_, pose)| pose.matches) else { break };
        poses[next] = Some(pose);
    }
    let Some(lost) = first_lost(&nodes, &poses) else { return Ok(by_row(&nodes, &poses, rows)) };
    let gaps =
        edges.iter().filter(|edge| poses[edge.later].is_some() != poses[edge.earlier].is_some());
    let gap = gaps.min_by_key(|edge| edge.later.abs_diff(lost) + edge.earlier.abs_diff(lost));
    let (a, b, best) =
        gap.map_or((root, lost, None), |edge| (edge.earlier, edge.later, edge.links.first));
    let (frame, other, cause) = (nodes[a].name(), nodes[b].name(), shortfall(best, settings));
    Err(match by_marks {
        true => InspectError::FewMarks { frame, other, cause },
        false => InspectError::Overlap { frame, other, cause },
    })
}

fn edges(nodes: &[Node]) -> Vec<Edge> {
    let edge = |(later, earlier): (usize, usize)| {
        let (own, other) = (&nodes[later].views, &nodes[earlier].views);
        let is_step = own[0].camera == other[0].camera;
        let may_overlap = is_step || own[0].bounds().shared_with(&other[0].bounds()).is_some();
        may_overlap.then(|| Edge {
            later,
            earlier,
            is_step,
            links: links(own, other),
            chosen: None,
        })
    };
    let recent = |a: usize| {
        (0..a).rev().take_while(move |&b| nodes[a].row - nodes[b].row <= 1).map(move |b| (a, b))
    };
    let pairs: Vec<_> = (0..nodes.len()).flat_map(recent).collect();
    let mut edges: Vec<_> = pairs.into_par_iter().filter_map(edge).collect();

    let (pixel, is_panel) =
        (nodes[0].views[0].pixel(), edges.iter().any(|edge| edge.links.is_ambiguous()));
    let steps: Vec<_> =
        edges.iter().filter(|edge| is_panel && edge.is_step).map(|edge| &edge.links).collect();
    let pace = common_pace(&steps, pixel);
    for edge in &mut edges {
        edge.chosen = match pace {
            Some(pace) if edge.is_step => at_pace(&edge.links, pace, pixel),
            _ => edge.links.sound.first().copied().filter(|_| !edge.links.is_ambiguous()),
        };
    }
    edges
}
