//! What every block imports, here or in another crate.

use std::ops::Range;

pub use hdrcam_model::fixed::format::*;
pub use hdrcam_model::fixed::{Shape, roms};
pub use rust_hdl::core::prelude::*;

pub use crate::primitives::*;
pub use crate::stream::Marks;

/// rust-hdl's `clock!`, which here also takes elements of arrays.
#[macro_export]
macro_rules! clock_each {
    ($self:ident, $clock:ident, $($block:ident $([$index:expr])?),+ $(,)?) => {
        $($self.$block$([$index])?.clock.next = $self.$clock.val());+
    };
}
pub use clock_each as clock;

/// rust-hdl's `dff_setup!`, likewise: clocks registers, and makes them hold unless assigned.
#[macro_export]
macro_rules! hold_each {
    ($self:ident, $clock:ident, $($register:ident $([$index:expr])?),+ $(,)?) => {
        $(
            $self.$register$([$index])?.clock.next = $self.$clock.val();
            $self.$register$([$index])?.d.next = $self.$register$([$index])?.q.val();
        )+
    };
}
pub use hold_each as dff_setup;

/// `count` of anything.
pub fn many<T>(count: usize, make: impl FnMut() -> T) -> Vec<T> {
    std::iter::repeat_with(make).take(count).collect()
}

/// One of anything for each of `items`, for one lane after another.
pub fn for_each_lane<T>(lanes: usize, items: Range<usize>, make: impl FnMut(usize) -> T) -> Vec<T> {
    std::iter::repeat_n(items, lanes).flatten().map(make).collect()
}

/// The bits needed to hold `value`.
pub fn bits_for(value: usize) -> usize {
    clog2(value + 1).max(1)
}

/// Declares a block together with its `new`, so that each field's width stands beside its name.
/// A field with no value takes its default.
#[macro_export]
macro_rules! declare_block {
    (
        $(#[$about:meta])*
        $visibility:vis struct $name:ident($($argument:ident: $argument_type:ty),* $(,)?) {
            $($(#[$field_about:meta])* $access:vis $field:ident: $type:ty $(= $value:expr)?,)*
        }
    ) => {
        $(#[$about])*
        #[derive(LogicBlock)]
        $visibility struct $name {
            $($(#[$field_about])* $access $field: $type,)*
        }

        impl $name {
            /// Makes the block.
            pub fn new($($argument: $argument_type),*) -> Self {
                Self { $($field: $crate::declare_block!(@value $($value)?),)* }
            }
        }
    };
    (@value $value:expr) => { $value };
    (@value) => { Default::default() };
}
pub use declare_block as block;

/// `count` registers of one width.
pub fn registers(count: usize, width: usize) -> Vec<Delay> {
    many(count, || Delay::register(width))
}

/// A wire for each of the given widths.
pub fn fields<D: Direction>(widths: &[usize]) -> Vec<Wire<D>> {
    widths.iter().map(|&bits| Wire::new(bits)).collect()
}
