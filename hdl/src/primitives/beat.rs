//! Between an AXI beat and its fields.

use crate::prelude::*;

/// A field's lowest bit and its width.
pub type Place = (usize, usize);

fn part_selects(places: &[Place]) -> impl Iterator<Item = (String, String)> {
    let select = |(i, (lowest, bits))| (format!("field${i}"), format!("beat[{lowest} +: {bits}]"));
    places.iter().copied().enumerate().map(select)
}

fn fields_at<D: Direction>(places: &[Place]) -> Vec<Wire<D>> {
    places.iter().map(|&(_, bits)| Wire::new(bits)).collect()
}

/// Takes a beat apart. It is only wires.
#[derive(LogicBlock)]
pub struct Split {
    /// The whole.
    pub beat: Wire<In, Wide>,
    /// One for each place.
    pub field: Vec<Wire<Out>>,
    _places: Vec<Place>,
}

impl Split {
    /// For a beat of `bits`.
    pub fn new(bits: usize, places: Vec<Place>) -> Self {
        Self { beat: Wire::new(bits), field: fields_at(&places), _places: places }
    }
}

impl Logic for Split {
    fn update(&mut self) {
        for (field, &(lowest, _)) in self.field.iter_mut().zip(&self._places) {
            field.next = field.fit(self.beat.val().get_bits::<64>(lowest).to_u64());
        }
    }

    fn connect(&mut self) {
        self.field.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let wire = |(field, part)| format!("always @(*) {field} = {part};\n");
        Verilog::Custom(part_selects(&self._places).map(wire).collect())
    }
}

/// Puts a beat together, with zeros between its fields. It is only wires.
#[derive(LogicBlock)]
pub struct Join {
    /// One for each place.
    pub field: Vec<Wire<In>>,
    /// The whole.
    pub beat: Wire<Out, Wide>,
    _places: Vec<Place>,
}

impl Join {
    /// For a beat of `bits`.
    pub fn new(bits: usize, places: Vec<Place>) -> Self {
        Self { field: fields_at(&places), beat: Wire::new(bits), _places: places }
    }
}

impl Logic for Join {
    fn update(&mut self) {
        let placed = self.field.iter().zip(&self._places);
        self.beat.next = placed.fold(Wide::default(), |beat, (field, &(lowest, bits))| {
            (0..bits).fold(beat, |beat, i| beat.replace_bit(lowest + i, field.val().get_bit(i)))
        });
    }

    fn connect(&mut self) {
        self.beat.connect();
    }

    fn hdl(&self) -> Verilog {
        let wire = |(field, part)| format!("{part} = {field};\n");
        let wires: String = part_selects(&self._places).map(wire).collect();
        Verilog::Custom(format!("always @(*) begin\nbeat = 0;\n{wires}end"))
    }
}
