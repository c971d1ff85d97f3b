//! One board as many layout tools export it, and what they put around its rows.

use std::path::Path;

use hdrcam_inspect::InspectError;
use hdrcam_inspect::parts::{Centroids, Side, Unit};

/// The name, X and Y in mils, angle and package of each part. The last is on the bottom.
const BOARD: [(&str, f64, f64, f64, &str); 3] = [
    ("R1", 1000.0, 500.0, 90.0, "0805"),
    ("C1", 2000.0, 1500.0, 180.0, "0603"),
    ("U1", 1500.0, 250.0, 270.0, "SO8"),
];
const WORDS: [&str; 2] = ["Top", "Bottom"];

/// `top`, then `row` for each part, in which `{x}` is in millimetres and `{X}` in mils.
fn export(top: &str, row: &str, sides: [&str; 2]) -> String {
    let line = |(name, x, y, angle, package): (&str, f64, f64, f64, &str)| {
        let cells = [
            ("{n}", name.into()),
            ("{x}", format!("{:.2}", x * 0.0254)),
            ("{y}", format!("{:.2}", y * 0.0254)),
            ("{X}", x.to_string()),
            ("{Y}", y.to_string()),
            ("{a}", angle.to_string()),
            ("{p}", package.into()),
            ("{s}", sides[usize::from(name == "U1")].into()),
        ];
        cells.iter().fold(row.to_owned(), |row, (mark, cell)| row.replace(mark, cell)) + "\n"
    };
    format!("{top}\n{}", BOARD.map(line).concat())
}

fn parse(text: &str) -> Result<Centroids, InspectError> {
    Centroids::parse(text, Path::new("parts.txt"), None)
}

#[track_caller]
fn assert_is_the_board(text: &str) {
    let parts = parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")).parts;
    let read: Vec<_> =
        parts.iter().map(|p| (&*p.name, p.x_mm, p.y_mm, p.degrees, p.side)).collect();
    let right = [
        ("R1", 25.4, 12.7, 90.0, Side::Top),
        ("C1", 50.8, 38.1, 180.0, Side::Top),
        ("U1", 38.1, 6.35, 270.0, Side::Bottom),
    ];
    assert_eq!(read, right, "{text}");
    assert_eq!(parts[2].package, if text.contains("SO8") { "SO8" } else { "" }, "{text}");
}

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let said = parse(text).expect_err(text).to_string();
    assert!(said.contains("line ") && said.contains(cause), "{said}");
}

#[test]
fn allegro_and_orcad_mark_the_bottom_as_mirrored() {
    let header = "VERSION = 2.0\nUUNITS = MILS\n\n# refdes ! symbol_x ! symbol_y ! rotation ! mirror ! symbol_name ! embedded_layer\n#----";
    let row = "{n}   !  {X} !  {Y} !  {a} ! {s} ! {p}   !";
    assert_is_the_board(&export(header, row, ["", "m"]));
    assert_is_the_board(&export("UUNITS = MILS", row, ["", "m"]));
    assert_is_the_board(&export("UUNITS = MILS", "{n}  {X}  {Y}  {a}  {s} {p}", ["", "m"]));
    assert_is_the_board(&export("UUNITS = MILS", "{n},{X},{Y},{a},{s},{p}", ["NO", "YES"]));
    let report = "Total Components: 3,,,\nREFDES,COMP_VALUE,COMP_PACKAGE,SYM_X,SYM_Y,SYM_CENTER_X,SYM_CENTER_Y,SYM_ROTATE,SYM_MIRROR";
    assert_is_the_board(&export(report, "{n},1k,{p},0,0,{x},{y},{a},{s}", ["NO", "YES"]));
    assert_refused(&export(header, row, ["", "maybe"]), "`maybe` is not yes or no");
}

#[test]
fn each_tools_headings_are_known() {
    let pads = "PartType RefDes PartDecal Pins Layer Orient. X Y SMD Glued";
    let geda = "# PcbXY Version 1.0\n# RefDes, Description, Value, X, Y, rotation, top/bottom\n# X,Y in mils.  rotation in degrees.";
    let librepcb = "# Unit: mm\n# Board Side: Top + Bottom\nDesignator,Value,Device,Package,Position X,Position Y,Rotation,Side,Type";
    let pulsonix = "Ref Name,Part Name,Side,Placement Centre X,Placement Centre Y,Rotation";
    let easyeda =
        "Designator\tDevice\tFootprint\tPins\tMid X\tMid Y\tRef X\tRef Y\tLayer\tRotation";
    for (top, row, sides) in [
        (pads, "RES {n} {p} 2 {s} {a} {x} {y} Yes No", ["L1-TOP", "L6-BOTTOM"]),
        (geda, "{n},\"{p}\",\"1k\",{X},{Y},{a},{s}", ["top", "bottom"]),
        (
            "#Designator X-Loc Y-Loc Rotation Side Value Footprint",
            "{n} {x} {y} {a} {s} 1k {p}",
            WORDS,
        ),
        (librepcb, "{n},1k,R,{p},{x},{y},{a},{s},SMT", WORDS),
        (pulsonix, "{n},RES,{s},{x},{y},{a}", WORDS),
        (easyeda, "{n}\tR\t{p}\t2\t{X}mil\t{Y}mil\t0mil\t0mil\t{s}\t{a}", ["T", "B"]),
        ("RefDes,Name,X (mm),Y (mm),Side,Rotate,Value", "{n},RES,{x},{y},{s},{a},1k", WORDS),
        ("Ref. Des.,X position,Y position,Angle,Side,Package", "{n},{x},{y},{a},{s},{p}", WORDS),
        ("REF DES  FOOTPRINT NAME  X LOC  Y LOC  ROT  SIDE", "{n} {p} {x} {y} {a} {s}", WORDS),
        ("Name,X,Y,Part rotation,Mounted on", "{n},{x},{y},{a},{s}", WORDS),
        ("Name,X,Y,Rotation (CW),Side", "{n},{x},{y},-{a},{s}", WORDS),
        ("Name,X,Y,Unit,Rot,Side", "{n},{X},{Y},thou,{a},{s}", WORDS),
        ("Name,X,Y,Rot,Side\n-,mil,mil,deg,-", "{n},{X},{Y},{a},{s}", WORDS),
        ("Name,X,Y,Ang.,IsBottom", "{n},{x},{y},{a},{s}", ["false", "true"]),
        ("Name,X,Y,Rot,Placement Side", "{n},{x},{y},{a},{s}", ["A", "B"]),
        ("Bezeichner,PosY,PosX,Winkel,Seite", "{n},{y},{x},{a},{s}", ["oben", "unten"]),
        ("", "{n} {x} {y} {a} {s} 1k {p}", WORDS),
        ("", "{n} {x} {y} {s} {a} {p}", ["T", "B"]),
    ] {
        assert_is_the_board(&export(top, row, sides));
    }
}

#[test]
fn proteus_names_its_columns_and_units_in_notes() {
    let (title, row) =
        ("LABCENTER PROTEUS PICK AND PLACE FILE\n=====", "\"{n}\",\"1k\",\"{p}\",{s},{a},{X},{Y}");
    let units =
        "Units: Rotation - degrees, X/Y - thou\nNotes: The X, Y value is the centre.\n  Check it.";
    let fields = "Fields: Part ID, Value, Package, Layer, Rotation, X, Y";
    assert_is_the_board(&export(&format!("{title}\n{fields}\n{units}"), row, ["TOP", "BOT"]));
    let stocked = row.replace("{s}", "\"M10K\",{s}");
    assert_is_the_board(&export(&format!("{title}\n{units}"), &stocked, ["TOP", "BOT"]));
}

#[test]
fn xpeditions_sections_hold_parts_and_fiducials() {
    let top = "$HEADER$\nBOARD_TYPE PCB_DESIGN\nUNITS TH\n$END HEADER$\n\n$PART_SECTION_BEGIN$";
    let parts = export(top, "{n}  4711  {a}  {X}  {Y}  {s}", ["TOP  NO", "BOTTOM  YES"])
        + "$PART_SECTION_END$\n";
    assert_is_the_board(&parts);
    let marked = parts + "$FIDUCIAL_SECTION_BEGIN$\nBOARD 100 200 BOTTOM\n$FIDUCIAL_SECTION_END$";
    let mark = parse(&marked).unwrap().parts.remove(3);
    assert_eq!((mark.is_fiducial(), mark.x_mm, mark.side), (true, 2.54, Side::Bottom));
}

#[test]
fn totals_and_footers_are_no_parts() {
    let table = export("Ref,Val,Package,PosX,PosY,Rot,Side", "{n},1k,{p},{x},{y},{a},{s}", WORDS);
    for footer in [
        "Total,,,114.3,57.15,540,",
        "Sum,,1408,114.3,57.15,540,",
        "TOTAL:,3",
        "Grand total,,,1,1,9000,",
        "3 components placed\nExported on 12 May 2024,,,,,,",
        "End of report",
    ] {
        assert_is_the_board(&format!("{table}{footer}"));
    }
    assert_is_the_board(
        &(export("Side,Rot,Y,X,Ref", "{s},{a},{y},{x},{n}", WORDS) + ",540,57,114,Total"),
    );
    let bare = export("", "{n} {x} {y} {s}{a} 1k {p}", ["R", "MR"]);
    assert_is_the_board(&format!("{bare}Total 114.3 57.15 540"));
    assert_eq!(parse(&format!("{table}SUM,,TP,1,1,0,Top")).unwrap().parts[3].name, "SUM");
    assert_refused(&format!("{table}C9,1u"), "ends before its X");
    assert_refused(&format!("{table}HEAD,1k,KEY,n/a,n/a,0,Top"), "`n/a` is not a length");
    assert_refused(&table.replace("\nU1", "\nsee the note\nU1"), "ends before its X");
}

#[test]
fn a_title_between_rows_tells_their_side() {
    let table =
        export("Ref X(mm) Y(mm) Rot\nTop side", "{s}{n} {x} {y} {a}", ["", "Bottom side parts\n"]);
    assert_is_the_board(&table);
}

#[test]
fn a_table_with_two_readings_is_refused() {
    assert_refused(&export("Ref,X,Y,Rot,Side", "{n},{x},{y},{a},{s}", ["Top", ""]), "is empty");
    assert_refused(&export("", "{n} {a} {x} {y}", WORDS), "cell 2 looks more like the angle");
    for grouped in ["1,000", "1.000"] {
        let text = export("Ref;X (mil);Y (mil)", "{n};{X};{Y}", WORDS).replace("1000", grouped);
        assert_refused(&text, "decimals or thousands");
    }
    let decimal = parse("Ref;X (mm);Y (mm)\nR1;25,400;1,250").unwrap();
    assert_eq!((decimal.unit, decimal.parts[0].y_mm), (Unit::Mm, 1.25));
}

#[test]
fn a_few_close_parts_are_in_millimetres_if_inches_would_be_off_any_board() {
    let table = "Ref,PosX,PosY\nC1,65,-14\nC2,67,-6\nC3,70,-11\nTotal,202,-31";
    let Centroids { unit, parts } = parse(table).unwrap();
    assert_eq!((unit, parts.len()), (Unit::Mm, 3));
}
