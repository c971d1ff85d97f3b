//! Control of a camera, and the writes that need it.

use std::ops::Deref;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use hdrcam_protocol::Table;
use hdrcam_protocol::camera::{Access, Feature, privilege, table_address};

use crate::{Camera, Changes, Key, LinkError, TableWords, Value};

/// A quarter of the shortest heartbeat timeout that a camera takes.
const HEARTBEAT_TICK: Duration = Duration::from_millis(125);

/// Writes that can cut the link, and so go last and alone.
const MOVES: [Feature; 2] = [Feature::Ip, Feature::Baud];

/// Control of a [`Camera`], kept alive by a thread. Dropping it frees the camera.
pub struct Control {
    camera: Camera,
    /// The thread ends when the sender is dropped.
    heartbeat: Option<(Sender<()>, JoinHandle<()>)>,
}

/// What [`Control::apply`] did besides the writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied {
    /// It loaded the tables, as asked or to follow the levels.
    pub has_loaded_tables: bool,
}

impl Control {
    pub(crate) fn take(camera: Camera) -> Result<Self, LinkError> {
        let mut channel = camera.channel();
        // The camera cannot tell two guards on one link apart, and the first to go would free it.
        if channel.is_in_control {
            return Err(LinkError::Busy(camera.address().clone()));
        }
        channel.write(&[[Feature::Privilege.address(0), privilege::CONTROL]])?;
        channel.is_in_control = true;
        drop(channel);
        let (stop, stopped) = mpsc::channel();
        let beating = camera.clone();
        let thread = thread::spawn(move || beat(&beating, &stopped));
        Ok(Self { camera, heartbeat: Some((stop, thread)) })
    }

    /// Sets one feature, as [`Changes::set`] does.
    pub fn set(&self, key: impl Into<Key>, value: impl Into<Value>) -> Result<(), LinkError> {
        self.apply(self.changes().set(key, value)?).map(drop)
    }

    /// Makes `changes` act together, between two frames. If they change the levels, the tables
    /// follow. If the camera refuses a word, the grouped features are put back.
    pub fn apply(&self, changes: &Changes) -> Result<Applied, LinkError> {
        let tables = self.tables_after(changes)?;
        let writes = |wanted: fn(Feature) -> bool| -> Vec<[u32; 2]> {
            let chosen = changes.words().filter(|&(feature, ..)| wanted(feature));
            chosen.map(|(feature, element, word)| [feature.address(element), word]).collect()
        };
        let grouped = writes(|feature| feature.info().access == Access::Grouped);
        if !grouped.is_empty() || tables.is_some() {
            self.write_held(&grouped, tables.as_ref())?;
        }
        let immediate = writes(|f| f.info().access == Access::Immediate && !MOVES.contains(&f));
        let mut channel = self.channel();
        channel.write(&immediate)?;
        let mut moves = changes.words().filter(|(feature, ..)| MOVES.contains(feature));
        moves.try_for_each(|(feature, _, word)| channel.write_and_follow(feature, word))?;
        Ok(Applied { has_loaded_tables: tables.is_some() })
    }

    /// Writes the first word of each feature in order, with no check and no hold.
    pub fn write(&self, writes: &[(Feature, u32)]) -> Result<(), LinkError> {
        let writes: Vec<_> = writes.iter().map(|&(to, word)| [to.address(0), word]).collect();
        self.channel().write(&writes)
    }

    fn write_held(&self, group: &[[u32; 2]], tables: Option<&TableWords>) -> Result<(), LinkError> {
        let hold = |word| [[Feature::Hold.address(0), word]];
        let mut channel = self.channel();
        let addresses: Vec<_> = group.iter().map(|&[address, _]| address).collect();
        let before = channel.read(&addresses)?;
        let written = match tables {
            None => channel.write(&[&hold(1), group, &hold(0)].concat()),
            Some(tables) => channel.write(&[&hold(1), group].concat()).and_then(|()| {
                for table in Table::ALL {
                    channel.write_memory(table_address(table), tables.of(table))?;
                }
                channel.write(&hold(0))
            }),
        };
        if matches!(written, Err(LinkError::Refused { .. })) {
            let undo: Vec<_> = addresses.into_iter().zip(before).map(Into::into).collect();
            // The refusal is the failure to report.
            channel.write(&undo).ok();
            channel.write(&hold(0)).ok();
        }
        written
    }
}

/// Any command renews control, so a busy link needs no beat. A failure is not reported here:
/// the next command of the guard's owner meets it too.
fn beat(camera: &Camera, stopped: &Receiver<()>) {
    let mut interval = HEARTBEAT_TICK;
    while stopped.recv_timeout(HEARTBEAT_TICK) == Err(RecvTimeoutError::Timeout) {
        let mut channel = camera.channel();
        if channel.last_answer.elapsed() >= interval
            && let Ok(timeout) = channel.read(&[Feature::Heartbeat.address(0)])
        {
            interval = (Duration::from_millis(timeout[0].into()) / 6).min(4 * HEARTBEAT_TICK);
        }
    }
}

impl Deref for Control {
    type Target = Camera;

    fn deref(&self) -> &Camera {
        &self.camera
    }
}

impl Drop for Control {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.heartbeat.take() {
            drop(stop);
            thread.join().ok();
        }
        // If this is not heard, control lapses by itself.
        self.write(&[(Feature::Privilege, 0)]).ok();
        self.channel().is_in_control = false;
    }
}
