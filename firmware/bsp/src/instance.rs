//! The Verilog that instantiates a vendor's primitive.

use std::fmt::{self, Display};

/// One instance. It displays as Verilog.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    module: String,
    name: String,
    attributes: Vec<String>,
    parameters: Vec<String>,
    ports: Vec<String>,
}

impl Instance {
    /// An instance of `module`, with nothing connected.
    pub fn new(module: &str, name: impl Display) -> Self {
        Self { module: module.to_owned(), name: name.to_string(), ..Self::default() }
    }

    /// Adds an attribute, for the place and route tool.
    pub fn attribute(mut self, name: &str, value: impl Display) -> Self {
        self.attributes.push(format!("(* {name} = \"{value}\" *)\n"));
        self
    }

    /// Sets a parameter that is a number.
    pub fn number(mut self, name: impl Display, value: impl Display) -> Self {
        self.parameters.push(format!(".{name}({value})"));
        self
    }

    /// Sets a parameter that is a string.
    pub fn text(self, name: impl Display, value: &str) -> Self {
        self.number(name, format!("\"{value}\""))
    }

    /// Connects a port.
    pub fn port(mut self, name: impl Display, net: impl Display) -> Self {
        self.ports.push(format!(".{name}({net})"));
        self
    }

    /// Connects several.
    pub fn ports<'a>(self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        pairs.into_iter().fold(self, |instance, (name, net)| instance.port(name, net))
    }
}

impl Display for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{} ", self.attributes.concat(), self.module)?;
        if !self.parameters.is_empty() {
            write!(formatter, "#({}) ", self.parameters.join(", "))?;
        }
        writeln!(formatter, "{} (\n{}\n);", self.name, self.ports.join(",\n"))
    }
}

/// The name of one bit of a port. A port of one bit has no index.
pub fn bit_of(port: &str, width: usize, bit: usize) -> String {
    if width == 1 { port.to_owned() } else { format!("{port}[{bit}]") }
}

/// Makes a block a leaf: its Verilog is the `String` that its method `instances` gives, and that
/// drives the fields named.
#[macro_export]
macro_rules! vendor_block {
    ($name:ident drives $($port:ident),* $(; and each of $ports:ident)?) => {
        impl Logic for $name {
            fn update(&mut self) {}

            fn connect(&mut self) {
                $(self.$port.connect();)*
                $(self.$ports.iter_mut().for_each(|port| port.connect());)?
            }

            fn hdl(&self) -> Verilog {
                Verilog::Wrapper(Wrapper { code: self.instances(), cores: String::new() })
            }
        }
    };
}
