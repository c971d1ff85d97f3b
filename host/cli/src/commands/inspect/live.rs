//! Rows of frames from live cameras.

use std::sync::atomic::Ordering;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use hdrcam_inspect::{Row, Shot};
use hdrcam_link::{Camera, CameraAddress, Control, Event, LinkError, PixelFormat};

use crate::camera::take_control;
use crate::failure::Failure;
use crate::report::tell;

/// Frames that may wait for each camera while a board is being pictured.
const QUEUE: usize = 16;

/// Hands each row to `take` until that gives `false`, or Ctrl-C. A row is the next frame of each.
pub fn watch(
    addresses: &[String],
    mut take: impl FnMut(Row) -> Result<bool, Failure>,
) -> Result<(), Failure> {
    let addresses =
        addresses.iter().map(|text| text.parse()).collect::<Result<Vec<CameraAddress>, _>>()?;
    let cameras = addresses.iter().map(Camera::open).collect::<Result<Vec<_>, _>>()?;
    let controls = cameras.iter().map(take_control).collect::<Result<Vec<_>, _>>()?;
    thread::scope(|scope| {
        let start = |(k, control)| {
            let (sender, receiver) = sync_channel(QUEUE);
            scope.spawn(move || {
                send_frames(k, control, &sender).map_err(|error| sender.send(Err(error)).ok())
            });
            receiver
        };
        let queues: Vec<_> = controls.iter().enumerate().map(start).collect();
        let mut index = 0;
        let ended = loop {
            let next =
                queues.iter().map(|queue| queue.recv().unwrap_or(Err(LinkError::Interrupted)));
            match next.collect::<Result<_, _>>().map(|shots| take(Row { index, shots })) {
                Ok(Ok(true)) => index += 1,
                Ok(Ok(false)) | Err(LinkError::Interrupted) => break Ok(()),
                Ok(Err(failure)) => break Err(failure),
                Err(error) => break Err(error.into()),
            }
        };
        cameras.iter().for_each(|camera| camera.interrupt_flag().store(true, Ordering::Relaxed));
        ended
    })
}

fn send_frames(
    camera: usize,
    control: &Control,
    queue: &SyncSender<Result<Shot, LinkError>>,
) -> Result<(), LinkError> {
    let (mut stream, mut index) = (control.stream(PixelFormat::LogRgb32)?, 0);
    loop {
        match stream.next_event()? {
            Event::Lost(loss) => tell("warning", format!("camera {camera}: {loss}")),
            Event::Frame(frame) => {
                let Some(radiance) = frame.radiance() else { continue };
                let shot =
                    Shot::of_radiance(format!("frame {index} of camera {camera}"), &radiance);
                index += 1;
                if queue.send(Ok(shot)).is_err() {
                    return Ok(());
                }
            }
        }
    }
}
