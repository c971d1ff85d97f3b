//! Names for the decoder's words.

use hdrcam_protocol::Register;

use super::registers::setting_words;
use crate::prelude::*;

macro_rules! named_settings {
    ($($field:ident: $register:ident),* $(,)?) => {
        /// Only wires: sorts [`Registers::in_use`](super::Registers) by register. rust-hdl cannot
        /// index an array by a named constant, so the Verilog comes straight from the map.
        #[derive(LogicBlock)]
        pub struct NamedSettings {
            /// Every word, by address.
            pub in_use: Vec<Wire<In>>,
            $(#[doc = concat!("The words of [`Register::", stringify!($register), "`].")]
            pub $field: Vec<Wire<Out>>,)*
            _words: Vec<(Register, usize, usize)>,
        }

        impl NamedSettings {
            /// For a core of `shape`.
            pub fn new(shape: Shape) -> Self {
                let words = setting_words(shape);
                let of = |register| {
                    let own = words.iter().filter(|word| word.0 == register);
                    own.map(|word| Wire::new(word.2)).collect()
                };
                Self {
                    in_use: words.iter().map(|word| Wire::new(word.2)).collect(),
                    $($field: of(Register::$register),)*
                    _words: words,
                }
            }
        }

        impl Logic for NamedSettings {
            fn update(&mut self) {
                for (word, &(register, i, _)) in self.in_use.iter().zip(&self._words) {
                    $(if register == Register::$register {
                        self.$field[i].next = word.val();
                    })*
                }
            }

            fn connect(&mut self) {
                $(self.$field.iter_mut().for_each(Logic::connect);)*
            }

            fn hdl(&self) -> Verilog {
                let wire = |(at, &(register, i, _)): (usize, &(Register, usize, usize))| {
                    let field = match register {
                        $(Register::$register => stringify!($field),)*
                        _ => panic!("{register:?} has no wire"),
                    };
                    format!("always @(*) {field}${i} = in_use${at};\n")
                };
                Verilog::Custom(self._words.iter().enumerate().map(wire).collect())
            }
        }
    };
}

named_settings! {
    width: Width,
    height: Height,
    count: Count,
    reference: Reference,
    deghost: Deghost,
    black: Black,
    white: White,
    pattern: Pattern,
    offset: Offset,
    low: Low,
    high: High,
    gain: Gain,
    key: Key,
    white_point: WhitePoint,
    average_min: AverageMin,
    average_max: AverageMax,
    matrix: Matrix,
}
