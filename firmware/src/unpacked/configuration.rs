//! The settings in an ECP5 bitstream, as `ecpunpack` lists them.

use std::collections::BTreeMap;

/// A tile's settings. One whose bits are all 0 is not listed.
struct Tile<'a> {
    kind: &'a str,
    column: u32,
    row: u32,
    settings: BTreeMap<&'a str, &'a str>,
}

pub struct Configuration<'a>(Vec<Tile<'a>>);

/// The settings of one primitive, which may be spread over several tiles.
pub struct Settings<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Configuration<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (mut tiles, mut current) = (Vec::new(), None::<Tile>);
        for line in text.lines() {
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["word:" | "enum:", name, value] => {
                    if let Some(tile) = &mut current {
                        tile.settings.insert(name, value);
                    }
                }
                [".tile", name] => tiles.extend(std::mem::replace(&mut current, Tile::named(name))),
                _ => {}
            }
        }
        Self(tiles.into_iter().chain(current).collect())
    }

    /// The PLL at `column` and `row` has two tiles next to it. One may be an I/O bank's too.
    pub fn pll(&self, column: u32, row: u32) -> Settings<'a> {
        self.settings(|tile| {
            let is_near = tile.column.abs_diff(column) <= 1 && tile.row.abs_diff(row) <= 1;
            is_near && (tile.kind.starts_with("PLL") || tile.kind.starts_with("BANKREF"))
        })
    }

    /// The edge clocks' dividers, on both sides.
    pub fn edge_clocks(&self) -> Settings<'a> {
        self.settings(|tile| tile.kind.starts_with("ECLK_"))
    }

    fn settings(&self, is_own: impl Fn(&Tile) -> bool) -> Settings<'a> {
        let tiles = self.0.iter().filter(|tile| is_own(tile));
        Settings(tiles.flat_map(|tile| tile.settings.clone()).collect())
    }
}

impl<'a> Tile<'a> {
    /// From a name such as `MIB_R4C126:PLL0_UR`.
    fn named(name: &'a str) -> Option<Self> {
        let (place, kind) = name.split_once(':')?;
        let (row, column) = place.rsplit_once('R')?.1.split_once('C')?;
        let (column, row) = (column.parse().ok()?, row.parse().ok()?);
        Some(Self { kind, column, row, settings: BTreeMap::new() })
    }
}

impl Settings<'_> {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).copied()
    }

    /// A PLL keeps each divider as one less, in binary.
    pub fn divider(&self, name: &str) -> Result<f64, String> {
        let bits = self.get(name).unwrap_or("0");
        let word = u8::from_str_radix(bits, 2).map_err(|_| format!("its {name} reads {bits}"))?;
        Ok(f64::from(word) + 1.0)
    }
}
