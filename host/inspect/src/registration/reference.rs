//! Registration against a reference: each frame is tied to the good board's that it overlaps.

use rayon::prelude::*;

use super::link::{Link, Links, links};
use super::pace::steadiest;
use super::view::Sought;
use super::{Node, Pose, Poses, Row, Settings, by_row, first_lost, nodes, shortfall};
use crate::{InspectError, Map};

/// The good board's frames are tried this many at a time, the likeliest first.
const TRIED_TOGETHER: usize = 3;

/// A good board's frames, each with its map to standing coordinates.
pub(crate) struct Reference(Vec<(Node, Map)>);

impl Reference {
    pub fn new(rows: &[Row], poses: &Poses, settings: &Settings) -> Self {
        let placed =
            |node: Node| poses[node.row][node.views[0].camera].map(|pose| (node, pose.map));
        Self(nodes(rows, settings, Sought::Corners).into_iter().filter_map(placed).collect())
    }

    pub fn place(&self, rows: &[Row], settings: &Settings) -> Result<Poses, InspectError> {
        let nodes = nodes(rows, settings, Sought::Corners);
        let share = |node: &Node| (node.row as f64 + 0.5) / rows.len() as f64;
        let places: Vec<_> = nodes.par_iter().map(|node| self.places(node, share(node))).collect();
        let mut chosen: Vec<_> = places.iter().map(|own| own.sound.first().copied()).collect();
        if places.iter().any(Links::is_ambiguous) {
            let runs = nodes.len() / rows.len();
            for camera in 0..runs {
                let run: Vec<_> = places[camera..].iter().step_by(runs).collect();
                let steady = steadiest(&run, nodes[0].views[0].pixel());
                chosen[camera..]
                    .iter_mut()
                    .step_by(runs)
                    .zip(steady)
                    .for_each(|(own, link)| *own = link);
            }
        }
        let poses: Vec<_> =
            chosen.iter().map(|&link| Some(Pose::ORIGIN.beyond(link?, false))).collect();
        if let Some(lost) = first_lost(&nodes, &poses) {
            let cause = shortfall(places[lost].first, settings);
            return Err(InspectError::UnlikeReference { frame: nodes[lost].name(), cause });
        }
        Ok(by_row(&nodes, &poses, rows))
    }

    /// The links to standing coordinates of a node that comes after this `share` of its pass.
    fn places(&self, node: &Node, share: f64) -> Links {
        let expected = share * self.0.last().map_or(0, |last| last.0.row + 1) as f64 - 0.5;
        let distance = |good: &Node| (good.row as f64 - expected).abs();
        let mut good: Vec<_> =
            self.0.iter().filter(|good| good.0.views[0].camera == node.views[0].camera).collect();
        good.sort_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)));
        let (middle, pixel) =
            (node.views[node.views.len() / 2].bounds().centre(), node.views[0].pixel());

        let (mut found, mut places) = (Vec::new(), Links::default());
        for group in good.chunks(TRIED_TOGETHER) {
            for (good, to_standing) in group {
                let own = links(&node.views, &good.views);
                places.first = places.first.or(own.first);
                found.extend(own.sound.into_iter().map(|link| {
                    let map = *to_standing * link.map;
                    Link { map, step: map.apply(middle) - middle, ..link }
                }));
            }
            if !found.is_empty() {
                break;
            }
        }
        // Of the links that give one place, that with the most matches is the most exact.
        found.sort_by_key(|link| std::cmp::Reverse(link.matches));
        for link in found {
            if places.sound.iter().all(|old| (old.step - link.step).norm() > 6.0 * pixel) {
                places.sound.push(link);
            }
        }
        places.sound.sort_by(|a, b| b.correlation.total_cmp(&a.correlation));
        places
    }
}
