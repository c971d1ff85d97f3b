//! What every board does between power-up and its first frame.

use hdrcam_hdl::crossing::Synchroniser;
use hdrcam_hdl::prelude::*;

use super::CAMERA_HZ;
use super::i2c::{I2cPlayer, SetUp};
use super::mdio::GigabitOnly;

/// Both PHYs want 10 ms of reset.
const RESET_CLOCKS: usize = CAMERA_HZ as usize / 100;

block! {
    /// Resets the board's chips, sets them up, and starts the camera once it has memory.
    pub struct Housekeeping(video_chip: &SetUp) {
        pub clock: Signal<In, Clock>,
        /// These two may be on any clock.
        pub clocks_locked: Signal<In, Bit>,
        pub memory_ready: Signal<In, Bit>,
        pub chips_reset_n: Signal<Out, Bit>,
        pub camera_reset: Signal<Out, Bit>,
        pub video_ready: Signal<Out, Bit>,
        pub scl: Signal<Out, Bit>,
        pub sda: Signal<Out, Bit>,
        pub sda_level: Signal<In, Bit>,
        pub mdc: Signal<Out, Bit>,
        pub mdio: Signal<Out, Bit>,
        reset_clocks: Number = number(RESET_CLOCKS),
        locked: Synchroniser<Bit>,
        has_memory: Synchroniser<Bit>,
        resetting: Countdown = Countdown::new(RESET_CLOCKS),
        chips_run: Delay<Bit>,
        camera_runs: Delay<Bit>,
        i2c: I2cPlayer = I2cPlayer::new(video_chip),
        phy: GigabitOnly = GigabitOnly::new(),
    }
}

impl Logic for Housekeeping {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, locked, has_memory, resetting, chips_run, camera_runs, i2c, phy);
        self.locked.d.next = self.clocks_locked.val();
        self.has_memory.d.next = self.memory_ready.val();
        self.resetting.length.next = self.reset_clocks.val();
        self.resetting.restart.next = !self.locked.q.val();
        self.resetting.step.next = self.locked.q.val() & !self.resetting.last.val();
        self.chips_run.d.next = self.locked.q.val() & self.resetting.last.val();
        self.camera_runs.d.next = self.chips_run.q.val() & self.has_memory.q.val();
        self.chips_reset_n.next = self.chips_run.q.val();
        self.camera_reset.next = !self.camera_runs.q.val();

        self.i2c.run.next = self.chips_run.q.val();
        self.i2c.sda_level.next = self.sda_level.val();
        self.scl.next = self.i2c.scl.val();
        self.sda.next = self.i2c.sda.val();
        self.video_ready.next = self.i2c.done.val();

        self.phy.run.next = self.chips_run.q.val();
        self.mdc.next = self.phy.mdc.val();
        self.mdio.next = self.phy.mdio.val();
    }
}
