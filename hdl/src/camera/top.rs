//! The whole camera.

use hdrcam_protocol::camera::sensor::BITS;

use super::bus::{Hub, Output, Setting};
use super::monitor::Monitor;
use super::net::{Receiver, Transmitter};
use super::pipeline::Pipeline;
use super::sensor::{Capture, Pins};
use super::store::layout::Slots;
use super::store::{ADDRESS_BITS, OnChipMemory, Store};
use super::timer::Timer;
use super::uart::Uart;
use super::{Blueprint, Memory, program};
use crate::prelude::*;

block! {
    /// A sensor at one end; Ethernet, a UART and a monitor at the other.
    #[allow(missing_docs, reason = "the generated page describes the ports")]
    pub struct Camera(blueprint: &Blueprint) {
        pub clk: Signal<In, Clock>,
        pub reset: Signal<In, Bit>,
        pub skip_millisecond: Signal<In, Bit>,
        pub status: Wire<Out> = Wire::new(4),

        pub sensor_reset_n: Signal<Out, Bit>,
        pub sensor_cs_n: Signal<Out, Bit>,
        pub sensor_sck: Signal<Out, Bit>,
        pub sensor_mosi: Signal<Out, Bit>,
        pub sensor_miso: Signal<In, Bit>,
        pub sensor_clk: Signal<In, Clock>,
        pub sensor_data: Wire<In> = Wire::new(BITS),
        pub sensor_fen: Signal<In, Bit>,
        pub sensor_len: Signal<In, Bit>,

        pub memory_clk: Optional<Signal<In, Clock>> = pin(blueprint),
        pub memory_command_valid: Optional<Signal<Out, Bit>> = pin(blueprint),
        pub memory_command_ready: Optional<Signal<In, Bit>> = pin(blueprint),
        pub memory_command_write: Optional<Signal<Out, Bit>> = pin(blueprint),
        pub memory_command_address: Optional<Signal<Out, Bits<ADDRESS_BITS>>> = pin(blueprint),
        pub memory_write_data: Optional<Signal<Out, Bits<128>>> = pin(blueprint),
        pub memory_write_taken: Optional<Signal<In, Bit>> = pin(blueprint),
        pub memory_read_valid: Optional<Signal<In, Bit>> = pin(blueprint),
        pub memory_read_data: Optional<Signal<In, Bits<128>>> = pin(blueprint),

        pub gmii_rx_clk: Signal<In, Clock>,
        pub gmii_rxd: Wire<In> = Wire::new(8),
        pub gmii_rx_dv: Signal<In, Bit>,
        pub gmii_rx_er: Signal<In, Bit>,
        pub gmii_txd: Wire<Out> = Wire::new(8),
        pub gmii_tx_en: Signal<Out, Bit>,
        pub uart_rx: Signal<In, Bit>,
        pub uart_tx: Signal<Out, Bit>,

        pub display_clk: Signal<In, Clock>,
        pub display_attached: Signal<In, Bit>,
        pub display_red: Wire<Out> = Wire::new(8),
        pub display_green: Wire<Out> = Wire::new(8),
        pub display_blue: Wire<Out> = Wire::new(8),
        pub display_enable: Signal<Out, Bit>,
        pub display_hsync: Signal<Out, Bit>,
        pub display_vsync: Signal<Out, Bit>,

        hub: Hub = Hub::new(&program::image(blueprint)),
        timer: Timer = Timer::new(),
        lights: Setting = Setting::new(Output::Status, 4),
        pins: Pins = Pins::new(),
        capture: Capture = Capture::new(blueprint.identity.capacity, blueprint.test_scene),
        store: Store = Store::new(blueprint.identity.capacity.exposures),
        on_chip: Optional<OnChipMemory> = Optional(
            (blueprint.memory == Memory::OnChip)
                .then(|| OnChipMemory::new(Slots::of(blueprint).words())),
        ),
        pipeline: Pipeline = Pipeline::new(&blueprint.core()),
        receiver: Receiver = Receiver::new(),
        transmitter: Transmitter = Transmitter::new(),
        uart: Uart = Uart::new(),
        monitor: Monitor = Monitor::new(),
    }
}

/// A pin that only a camera with external memory has.
fn pin<T: Default>(blueprint: &Blueprint) -> Optional<T> {
    Optional((blueprint.memory == Memory::External).then(T::default))
}

impl Logic for Camera {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, hub, timer, lights, pins, capture, store, pipeline);
        clock!(self, clk, receiver, transmitter, uart, monitor);
        self.hub.reset.next = self.reset.val();
        self.timer.bus.next = self.hub.bus.val();
        self.lights.bus.next = self.hub.bus.val();
        self.pins.bus.next = self.hub.bus.val();
        self.capture.bus.next = self.hub.bus.val();
        self.store.bus.next = self.hub.bus.val();
        self.pipeline.bus.next = self.hub.bus.val();
        self.receiver.bus.next = self.hub.bus.val();
        self.transmitter.bus.next = self.hub.bus.val();
        self.uart.bus.next = self.hub.bus.val();
        self.monitor.bus.next = self.hub.bus.val();
        self.hub.port_reply.next = self.timer.reply.val()
            | self.pins.reply.val()
            | self.capture.reply.val()
            | self.store.reply.val()
            | self.pipeline.reply.val()
            | self.receiver.reply.val()
            | self.transmitter.reply.val()
            | self.uart.reply.val()
            | self.monitor.reply.val();
        self.hub.packet_byte.next = self.receiver.packet_byte.val();
        self.hub.core_taken.next = self.pipeline.core_taken.val();
        self.hub.core_answered.next = self.pipeline.core_answered.val();
        self.hub.core_reply.next = self.pipeline.core_reply.val();
        self.pipeline.core_address.next = self.hub.core_address.val();
        self.pipeline.core_write.next = self.hub.core_write.val();
        self.pipeline.core_read.next = self.hub.core_read.val();
        self.timer.skip_millisecond.next = self.skip_millisecond.val();
        self.status.next = self.lights.value.val();

        self.sensor_reset_n.next = self.pins.reset_n.val();
        self.sensor_cs_n.next = self.pins.cs_n.val();
        self.sensor_sck.next = self.pins.sck.val();
        self.sensor_mosi.next = self.pins.mosi.val();
        self.pins.miso.next = self.sensor_miso.val();
        self.capture.sensor_clock.next = self.sensor_clk.val();
        self.capture.data.next = self.sensor_data.val();
        self.capture.fen.next = self.sensor_fen.val();
        self.capture.len.next = self.sensor_len.val();

        self.capture.can_store.next = self.store.can_store.val();
        self.capture.overflowed.next = self.store.overflowed.val();
        self.store.storing.next = self.capture.storing.val();
        self.store.has_sample.next = self.capture.has_sample.val();
        self.store.sample.next = self.capture.sample.val();
        for _present in 0..self.memory_clk.count() {
            self.store.memory_clock.next = self.memory_clk.val();
            self.memory_command_valid.next = self.store.request.val().valid;
            self.memory_command_write.next = self.store.request.val().write;
            self.memory_command_address.next = self.store.request.val().address;
            self.memory_write_data.next = self.store.request.val().data;
            self.store.response.next.ready = self.memory_command_ready.val();
            self.store.response.next.taken = self.memory_write_taken.val();
            self.store.response.next.valid = self.memory_read_valid.val();
            self.store.response.next.data = self.memory_read_data.val();
        }
        for _present in 0..self.on_chip.count() {
            clock!(self, clk, on_chip);
            self.store.memory_clock.next = self.clk.val();
            self.on_chip.request.next = self.store.request.val();
            self.store.response.next = self.on_chip.response.val();
        }

        self.store.ready.next = self.pipeline.ready.val();
        self.pipeline.valid.next = self.store.valid.val();
        self.pipeline.user.next = self.store.user.val();
        self.pipeline.last.next = self.store.last.val();
        self.pipeline.beat.next = self.store.beat.val();
        self.pipeline.room.next = self.transmitter.room.val();
        self.pipeline.monitor_room.next = self.monitor.room.val();

        self.transmitter.push.next = self.pipeline.push.val();
        self.transmitter.stream_byte.next = self.pipeline.stream_byte.val();
        self.gmii_txd.next = self.transmitter.txd.val();
        self.gmii_tx_en.next = self.transmitter.tx_en.val();
        self.receiver.rx_clock.next = self.gmii_rx_clk.val();
        self.receiver.rxd.next = self.gmii_rxd.val();
        self.receiver.rx_dv.next = self.gmii_rx_dv.val();
        self.receiver.rx_er.next = self.gmii_rx_er.val();
        self.uart.rx.next = self.uart_rx.val();
        self.uart_tx.next = self.uart.tx.val();

        self.monitor.marks.next = self.pipeline.marks.val();
        self.monitor.pixel.next = self.pipeline.shown.val();
        self.monitor.display_clock.next = self.display_clk.val();
        self.monitor.attached.next = self.display_attached.val();
        self.display_red.next = self.monitor.colour[0].val();
        self.display_green.next = self.monitor.colour[1].val();
        self.display_blue.next = self.monitor.colour[2].val();
        self.display_enable.next = self.monitor.enable.val();
        self.display_hsync.next = self.monitor.hsync.val();
        self.display_vsync.next = self.monitor.vsync.val();
    }
}
