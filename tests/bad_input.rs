//! Each wrong call or bad file gets its exit code and its cause, and changes nothing.

use std::fs;

use hdrcam_model::Image;

use crate::support::*;

fn bracket() -> Folder {
    photograph(&Image::from_fn(20, 10, |x, y| [(x * y) as f32 / 50.0; 3]), &[0.01, 0.08])
}

#[test]
fn a_wrong_call_exits_with_2() {
    let folder = bracket();
    let merges = [
        ("--key 0", "the key is 0"),
        ("--key 1.01", "0.001 to 1"),
        ("--key nan", "the key is NaN"),
        ("--white-point -1", "the white point"),
        ("--white 256", "the white level"),
        ("--black 200 --white 200", "not below"),
        ("--reference 2", "0 to 1"),
        ("--response gamma:0", "gamma"),
        ("--response film", "gamma:2.2"),
        ("--white-balance 1,0,1", "gain"),
        ("--matrix 1,0,0", "9 numbers"),
        ("--noise 0,1", "full well"),
        ("--times 1/60", "--times"),
        ("--times 0,1/8", "--times"),
        ("--align sideways", "shift"),
        ("--deghost density --engine model", "--engine float"),
        ("--deghost paper --weighting hat", "--weighting"),
        ("--shifts 0,0/0,0 --align rigid", "--shifts"),
        ("--waveform w.vcd", "--engine rtl"),
        ("--contribution map.exr", "picture"),
        ("-o out.gif", "out.gif"),
        ("-o 0.png", "0.png"),
    ];
    for (flags, cause) in merges {
        folder.fails(&mut folder.hdrcam(&format!("merge . -o out.exr {flags}")), 2, &[cause]);
    }
    let others = [
        ("generate core --exposures 5", "2 to 4"),
        ("generate core --response auto", "calibrate"),
        ("generate core --deghost predict", "the core has no"),
        ("tonemap a.exr -o b.exr", "picture"),
        ("tonemap a.exr -o b.png --key 2", "the key"),
        ("generate core --bits 13", "8 to 12"),
        ("generate core --width 8193", "16 to 8192"),
        ("generate core --lanes 8", "lanes"),
        ("generate core --name ../x", "hdrcam_"),
        ("generate core --times 1,2,3,4", "at most 3"),
        ("generate core --times 1us,1s", "stops"),
        ("build core --family xc7 --route", "ecp5"),
    ];
    for (call, cause) in others {
        folder.fails(&mut folder.hdrcam(call), 2, &[cause]);
    }
}

#[test]
fn a_bad_file_is_named_and_an_earlier_result_survives() {
    let folder = bracket();
    fs::write(folder.path("out.exr"), "earlier").unwrap();
    fs::write(folder.path("cut.png"), &folder.read("1.png")[..90]).unwrap();
    fs::copy(folder.path("1.png"), folder.path("untimed.png")).unwrap();
    image::RgbImage::new(3, 3).save(folder.path("small.png")).unwrap();
    let cases: [(&str, &[&str]); 6] = [
        ("0.png cut.png --times 1,2", &["cut.png"]),
        ("0.png small.png --times 1,2", &["small.png", "3x3"]),
        ("0.png gone.png --times 1,2", &["gone.png"]),
        ("untimed.png", &["untimed.png", "--times"]),
        (". -o nowhere/out.png", &["nowhere"]),
        (". --engine model --times 1us,1s", &["19.9 stops", "--engine float"]),
    ];
    for (arguments, words) in cases {
        folder.fails(&mut folder.hdrcam(&format!("merge {arguments} -o out.exr")), 1, words);
    }
    assert_eq!(folder.read("out.exr"), b"earlier");
}

#[test]
fn an_image_past_the_limit_is_refused_within_a_quarter_gigabyte() {
    let folder = Folder::new();
    fs::File::create(folder.path("huge.raw")).unwrap().set_len(20_000 * 20_000 * 2).unwrap();
    let mut limited = folder.program("sh", "-c");
    limited.arg(
        "ulimit -v 250000; exec \"$0\" merge huge.raw --size 20000x20000 --times 1 -o out.exr",
    );
    folder.fails(limited.arg(env!("CARGO_BIN_EXE_hdrcam")), 1, &["huge.raw", "200"]);
    let thin = "merge huge.raw --size 200000000x1 --times 1 -o out.exr";
    fs::File::create(folder.path("huge.raw")).unwrap().set_len(200_000_000).unwrap();
    folder.fails(&mut folder.hdrcam(thin), 1, &["100000 a side"]);
}

#[test]
fn a_line_too_wide_for_the_core_is_refused() {
    let folder = Folder::with_rgb(&[(1.0, Image::from_fn(8193, 1, |_, _| [9; 3]))]);
    folder.fails(&mut folder.hdrcam("merge . -o out.exr --engine rtl"), 1, &["8193x1", "8192"]);
}

#[test]
fn a_missing_tool_gets_the_command_that_installs_it() {
    let folder = bracket();
    let calls = [
        ("merge . -o out.exr --engine rtl", "apt-get install verilator"),
        ("build core", "make synth-tools"),
    ];
    for (call, install) in calls {
        let mut command = folder.hdrcam(call);
        command
            .env("PATH", "")
            .env("XDG_DATA_HOME", folder.path("empty"))
            .env_remove("HDRCAM_YOSYS");
        folder.fails(&mut command, 1, &[install]);
    }
}
