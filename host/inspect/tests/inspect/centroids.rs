//! Centroid files as each tool writes them.

use std::path::Path;

use hdrcam_inspect::InspectError;
use hdrcam_inspect::parts::{Centroids, Layout, LayoutOptions, Side, Unit};
use rand::rngs::SmallRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// Each has C1 at 25.4, -12.7 mm and 90° on top, and U$2 at 50.8, 2.54 mm and 0° below.
const FORMATS: [(&str, Unit); 10] = [
    (
        "Ref,Val,Package,PosX,PosY,Rot,Side\n\"C1\",\"1uF, 6V\",\"C_0402\",25.4,-12.7,90,top\nU$2,,SO8,50.8,2.54,0,bottom",
        Unit::Mm,
    ),
    (
        "### Module positions ###\n## Unit = inches, Angle = deg.\n# Ref Val Package PosX PosY Rot Side\nC1 1 uF 0402 1.0 -0.5 90.0 F.Cu\nU$2 x SO8 2.0 0.1 0.0 B.Cu\n## End",
        Unit::Inch,
    ),
    (
        "Altium Designer Pick and Place\nUnits used: mil\n\nDesignator Comment Layer Center-X(mil) Center-Y(mil) Rotation Description\nC1 \"1uF, 6V\" TopLayer 1000 -500 90 \"0.1\" pitch\"\nU$2 \"\" BottomLayer 2000 100 0 \"\"",
        Unit::Mil,
    ),
    (
        "Designator Footprint Mid X Mid Y Ref X Ref Y Pad X Pad Y TB Rotation Comment\n\nC1 0402 1000mil -500mil 1mil 2mil 3mil 4mil T 90.00 1 uF\nU$2 SO8 2000mil 100mil 1mil 2mil 3mil 4mil B 0.00",
        Unit::Mil,
    ),
    (
        "sep=;\nDesignator;Mid X;Mid Y;Layer;Rotation;\nC1;25,4mm;−12,7mm;Top;90°;\n;;;;;\nU$2;50,8 mm;2,54 mm;Bottom;0;",
        Unit::Mm,
    ),
    (
        "Side\tY (mil)\tX (mil)\tRefDes\tAngle\nT\t-500\t1,000.0\tC1\t90\nB\t100\t2,000.0\tU$2\t0",
        Unit::Mil,
    ),
    ("C1 25.40 -12.70  90 1 uF 0402\nU$2 50.80  2.54 MR0  SO8", Unit::Mm),
    ("Parts of the board\nC1,25.4,-12.7,R90,1uF,0402\nU$2,50.8,2.54,MR0,,SO8", Unit::Mm),
    (
        "Ref,Val,PosX,PosY,Rot,Side\nC1,\"two\nlines\",25.4,-12.7,90,top\n#R9,,1,1,0,top\nRef,PosX,PosY,Side\nU$2,50.8,2.54,bottom",
        Unit::Mm,
    ),
    (
        "| Name | X | Y | Rot | Layer |\n|---|---|---|---|---|\n| C1 | 25.4 | -12.7 | 90 | top |\n| U$2 | 50.8 | 2.54 | 0 | bottom |",
        Unit::Mm,
    ),
];

fn parse(text: &str) -> Result<Centroids, InspectError> {
    Centroids::parse(text, Path::new("parts.txt"), None)
}

#[test]
fn every_format_gives_the_same_parts() {
    for (text, unit) in FORMATS {
        let read = parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let parts: Vec<_> = read
            .parts
            .iter()
            .map(|p| (p.name.as_str(), p.x_mm, p.y_mm, p.degrees, p.side))
            .collect();
        assert_eq!(
            parts,
            [("C1", 25.4, -12.7, 90.0, Side::Top), ("U$2", 50.8, 2.54, 0.0, Side::Bottom)],
            "{text}"
        );
        assert_eq!(read.unit, unit);
    }
}

#[test]
fn eagles_value_may_have_spaces_or_be_missing_and_its_extension_tells_the_side() {
    let read =
        Centroids::parse("C1 1 2 0 100 uF UD-6,3X7\nE$1 9 17 90  R1206", Path::new("a.MNB"), None)
            .unwrap();
    let parts: Vec<_> =
        read.parts.iter().map(|p| (p.value.as_str(), p.package.as_str(), p.side)).collect();
    assert_eq!(parts, [("100 uF", "UD-6,3X7", Side::Bottom), ("", "R1206", Side::Bottom)]);
}

#[test]
fn a_unit_that_is_not_clearly_millimetres_is_asked_for() {
    for (rows, unit, x_mm) in [
        ("A,1,1\nB,1.1,1\nC,3,2", Unit::Inch, 25.4),
        ("A,100,100\nB,200,100\nC,900,700", Unit::Mil, 2.54),
    ] {
        let text = format!("Ref,PosX,PosY\n{rows}");
        assert!(matches!(parse(&text), Err(InspectError::AmbiguousUnit { .. })), "{text}");
        assert_eq!(
            Centroids::parse(&text, Path::new("a"), Some(unit)).unwrap().parts[0].x_mm,
            x_mm
        );
    }
    let contradicted = Centroids::parse(FORMATS[1].0, Path::new("a"), Some(Unit::Mm));
    assert!(contradicted.unwrap_err().to_string().contains("says it is in inch"));
}

#[test]
fn a_damaged_row_is_refused_with_its_line() {
    let damaged = [
        ("C2;abc;2;0;top", "`abc` is not a length"),
        ("C2;1;NaN;0;top", "`NaN` is not a length"),
        ("C2;1;2;0;left", "`left` is not top or bottom"),
        ("C2;1;2;9000;top", "`9000` is not an angle"),
        ("C2;1;2;;top", "an angle is empty"),
        ("C2;1;2", "ends before its rotation"),
        ("C2;1;2;0;top;x", "6 cells"),
        (";1;2;0;top", "no name"),
        ("C2;1e30;2;0;top", "from the origin"),
        ("C2;1,250;2;0;top", "decimals or thousands"),
    ];
    for (row, cause) in damaged {
        let said = parse(&format!("Ref;X (mm);Y (mm);Rot;Side\nC1;1.5;2;0;top\n{row}"))
            .unwrap_err()
            .to_string();
        assert!(said.contains("line 3") && said.contains(cause), "{said}");
    }
    assert!(parse("C1 1.0 2.o 90 a b\nC2 30 2 0 a b").unwrap_err().to_string().contains("line 1"));
}

#[test]
fn any_names_and_positions_come_back_through_any_separator() {
    let mut random = SmallRng::seed_from_u64(1);
    let letters: Vec<_> = "aZ7µ$<>=/.\\-_,; ".chars().collect();
    for _ in 0..500 {
        let separator = *[",", ";", "\t", "  ", ", "].choose(&mut random).unwrap();
        let mut draw = |_| {
            let name: String = (0..4).map(|_| *letters.choose(&mut random).unwrap()).collect();
            let [x, y] = [0; 2].map(|_| f64::from(random.random_range(-50_000..50_000)) / 100.0);
            (format!("N{name}."), x, y)
        };
        let parts: Vec<_> = (0..5).map(&mut draw).collect();
        let rows = parts.iter().map(|(name, x, y)| {
            format!("\"{name}\",{x}mm,{y}mm")
                .replace("\",", &format!("\"{separator}"))
                .replace("mm,", &format!("mm{separator}"))
        });
        let text = [["Designator", "Mid X", "Mid Y"].join(separator)]
            .into_iter()
            .chain(rows)
            .collect::<Vec<_>>()
            .join("\n");
        let read = parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            read.parts.into_iter().map(|p| (p.name, p.x_mm, p.y_mm)).collect::<Vec<_>>(),
            parts
        );
    }
}

#[test]
fn any_damage_gives_an_error_or_sound_parts() {
    let mut random = SmallRng::seed_from_u64(2);
    let pieces =
        ["", "\"", ",", ";", " ", "\n", "-", "9", "e9", "inf", "µ", "#", "mm", "X", "1x1mm", "\t"];
    for _ in 0..20_000 {
        let mut text: Vec<String> =
            FORMATS.choose(&mut random).unwrap().0.chars().map(String::from).collect();
        for _ in 0..random.random_range(1..5) {
            let place = random.random_range(0..text.len());
            text[place] = pieces.choose(&mut random).unwrap().to_string();
        }
        let Ok(Centroids { parts, .. }) = parse(&text.concat()) else { continue };
        assert!(!parts.is_empty());
        assert!(
            parts
                .iter()
                .all(|p| !p.name.is_empty() && p.position().amax() <= 1e5 && p.degrees.is_finite())
        );
        let options = LayoutOptions {
            side: Some(parts[0].side),
            fiducials: vec![[0.0; 2].into(), [9.0; 2].into()],
            sizes: Vec::new(),
        };
        assert!(
            Layout::new(&parts, &options)
                .unwrap()
                .components
                .iter()
                .all(|own| own.size.min() > 0.0)
        );
    }
}
