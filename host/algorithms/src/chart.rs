//! Line charts as SVG.

use std::ops::Range;

const LEFT: f64 = 60.0;
const TOP: f64 = 70.0;
const WIDTH: f64 = 700.0;
const HEIGHT: f64 = 300.0;
const POINTS: u32 = 700;

pub enum Style {
    Area,
    Solid,
    Dashed,
}

/// It has room to name three curves. All words are our own, and so none is escaped.
pub struct Chart {
    across: Range<f64>,
    up: Range<f64>,
    curves: u8,
    body: String,
}

impl Chart {
    pub fn new(across: Range<f64>, up: Range<f64>) -> Self {
        Self { across, up, curves: 0, body: String::new() }
    }

    fn x(&self, value: f64) -> f64 {
        LEFT + WIDTH * (value - self.across.start) / (self.across.end - self.across.start)
    }

    fn y(&self, value: f64) -> f64 {
        TOP + HEIGHT * ((self.up.end - value) / (self.up.end - self.up.start)).clamp(0.0, 1.0)
    }

    fn text(&mut self, x: f64, y: f64, style: &str, words: &str) {
        self.body += &format!("<text x='{x:.1}' y='{y:.1}' {style}>{words}</text>\n");
    }

    pub fn curve(&mut self, style: Style, name: &str, value: impl Fn(f64) -> f64) {
        let Range { start, end } = self.across;
        let places = (0..=POINTS).map(|i| start + (end - start) * f64::from(i) / f64::from(POINTS));
        let line: String =
            places.map(|at| format!("{:.1},{:.1} ", self.x(at), self.y(value(at)))).collect();
        let (right, bottom) = (LEFT + WIDTH, TOP + HEIGHT);
        let stroked = |colour, dashes| {
            format!(
                "<polyline points='{line}' fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'/>\n"
            )
        };
        let (kind, colour, shape) = match style {
            Style::Area => (
                "Grey",
                "#666",
                format!(
                    "<polygon points='{LEFT},{bottom} {line}{right},{bottom}' fill='#c8c8c8'/>\n"
                ),
            ),
            Style::Solid => ("Solid", "#0b5cad", stroked("#0b5cad", "none")),
            Style::Dashed => ("Dashed", "#c8500a", stroked("#c8500a", "6 4")),
        };
        self.body += &shape;
        self.text(
            LEFT,
            20.0 + 18.0 * f64::from(self.curves),
            &format!("fill='{colour}'"),
            &format!("{kind}: {name}"),
        );
        self.curves += 1;
    }

    /// Each axis has a name, and a number at every multiple of a step.
    pub fn finish(mut self, across: (&str, f64), up: (&str, f64)) -> String {
        let ticks = |range: Range<f64>, step: f64| {
            ((range.start / step).ceil() as i32..=(range.end / step) as i32)
                .map(move |k| f64::from(k) * step)
        };
        let (middle, right, bottom) = ("text-anchor='middle'", LEFT + WIDTH, TOP + HEIGHT);
        for value in ticks(self.across.clone(), across.1)
            .filter(|&value| value <= self.across.end)
            .collect::<Vec<_>>()
        {
            self.text(self.x(value), bottom + 20.0, middle, &value.to_string());
        }
        for value in ticks(self.up.clone(), up.1) {
            self.text(LEFT - 8.0, self.y(value) + 5.0, "text-anchor='end'", &value.to_string());
        }
        self.text(LEFT + WIDTH / 2.0, bottom + 45.0, middle, across.0);
        self.text(-TOP - HEIGHT / 2.0, 20.0, "text-anchor='middle' transform='rotate(-90)'", up.0);
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='790' height='430' font-family='sans-serif' \
             font-size='14'>\n<rect width='100%' height='100%' fill='white'/>\n{}\
             <polyline points='{LEFT},{TOP} {LEFT},{bottom} {right},{bottom}' fill='none' stroke='black'/>\n</svg>\n",
            self.body
        )
    }
}
