//! A bracket for calibration, shot by the camera itself.

use hdrcam_files::FileError;
use hdrcam_model::{Bracket, Exposure};
use hdrcam_protocol::camera::sensor::{BITS, SHORTEST_TICKS, TICKS_PER_SECOND};
use hdrcam_protocol::camera::{Feature, PixelFormat};

use crate::shutters::shutters;
use crate::{Control, LinkError};

/// Not a whole number of stops, so that the codes of one exposure fall between another's.
const RATIO: f64 = 2.5;
const LONGEST_TICKS: u32 = TICKS_PER_SECOND / 4;

impl Control {
    /// Raw exposures from the sensor's shortest time to a quarter of a second. The sequence and
    /// auto exposure are then put back.
    pub fn sweep(&self) -> Result<Bracket, LinkError> {
        let (before, [auto]) = (self.shutters()?, self.read([Feature::Auto])?);
        let ticks = (0..).map(|k| (f64::from(SHORTEST_TICKS) * RATIO.powi(k)) as u32);
        let times = shutters(ticks.take_while(|&ticks| ticks <= LONGEST_TICKS));
        let mut exposures = Vec::new();
        let shot = times.chunks(self.capacity().exposures).try_for_each(|times| {
            self.set_shutters(times)?;
            let frame = self.capture(PixelFormat::Raw10)?;
            let mosaics = frame
                .mosaics()
                .ok_or(LinkError::SettingsIgnored)?
                .into_iter()
                .zip(frame.shutters());
            exposures.extend(mosaics.map(|(frame, shutter)| Exposure {
                name: format!("the frame of {:.6} s", shutter.seconds()),
                frame,
                shutter,
            }));
            Ok::<_, LinkError>(())
        });
        let restored =
            self.set_shutters(&before).and_then(|_| self.write(&[(Feature::Auto, auto)]));
        shot.and(restored)?;
        Ok(Bracket::new(exposures, BITS as u32).map_err(FileError::from)?)
    }
}
