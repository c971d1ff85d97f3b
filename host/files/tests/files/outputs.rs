//! Files that appear whole and together, and never replace an input.

use std::fs;
use std::path::{Path, PathBuf};

use hdrcam_files::{FileError, OutputFormat, Outputs, check_outputs};
use hdrcam_model::{Frame, Image, Radiance, Srgb8};

use crate::fixtures::*;

fn check(outputs: &[&Path], inputs: &[&Path]) -> Result<(), FileError> {
    let owned = |paths: &[&Path]| paths.iter().map(PathBuf::from).collect::<Vec<_>>();
    check_outputs(&owned(outputs), &owned(inputs))
}

fn staged(folder: &Folder, names: &[&str]) -> Outputs {
    let mut outputs = Outputs::new();
    for name in names {
        outputs.bytes(&folder.path(name), b"new").unwrap();
    }
    outputs
}

#[test]
fn the_extension_picks_the_format_in_any_case() {
    use OutputFormat::*;
    for (name, format, holds_radiance) in [
        ("a.EXR", Exr, true),
        ("a.hdr", Radiance, true),
        ("a.b.pfm", Pfm, true),
        ("a.Png", Png, false),
        ("a.jpg", Jpeg, false),
        ("a.JPEG", Jpeg, false),
        ("a.tif", Tiff, false),
        ("a.tiff", Tiff, false),
    ] {
        assert_eq!(OutputFormat::from_path(Path::new(name)).unwrap(), format);
        assert_eq!(format.holds_radiance(), holds_radiance);
    }
}

#[test]
fn an_unknown_extension_is_a_wrong_call_that_lists_the_known_ones() {
    for name in ["a.bmp", "exr"] {
        let result = OutputFormat::from_path(Path::new(name));
        assert!(assert_refused(result, &[name, ".exr", ".tiff"]).is_usage());
    }
}

#[test]
fn content_must_suit_the_extension() {
    let (folder, mut outputs) = (Folder::new(), Outputs::new());
    let radiance = Radiance::new(1, 1, vec![[1.0; 3]]);
    let frame = Frame::Mono(Image::new(1, 1, vec![1]));
    assert_refused(outputs.radiance(&folder.path("a.png"), &radiance), &["a.png", ".exr"]);
    assert_refused(outputs.picture(&folder.path("a.exr"), &radiance.map(|_| [1; 3])), &[".png"]);
    assert_refused(outputs.frame(&folder.path("a.jpg"), &frame), &["a.jpg", ".png"]);
}

#[test]
fn pictures_read_back() {
    let folder = Folder::new();
    let picture = Srgb8::new(24, 16, colourful().as_bytes().as_chunks().0.into());
    for (name, tolerance) in [("a.png", 0), ("a.tif", 0), ("a.jpg", 5)] {
        let mut outputs = Outputs::new();
        outputs.picture(&folder.path(name), &picture).unwrap();
        outputs.commit().unwrap();
        let frame = frame_of(&folder.path(name));
        assert_eq!(frame.size(), picture.size());
        for (&stored, &exact) in frame.samples().iter().zip(picture.pixels().as_flattened()) {
            assert!(stored.abs_diff(exact.into()) <= tolerance, "{name}: {exact} became {stored}");
        }
    }
    let png = fs::read(folder.path("a.png")).unwrap();
    assert!(png.windows(4).any(|chunk| chunk == b"sRGB"));
}

#[test]
fn frames_keep_their_code_values() {
    let folder = Folder::new();
    let grey = Image::new(2, 1, vec![1, 1023]);
    for frame in [Frame::Rgb(grey.map(|&code| [code, 0, 65535])), Frame::Mono(grey)] {
        let mut outputs = Outputs::new();
        outputs.frame(&folder.path("a.png"), &frame).unwrap();
        outputs.commit().unwrap();
        assert_eq!(frame_of(&folder.path("a.png")), frame);
    }
}

#[test]
fn nothing_appears_before_the_commit_and_nothing_else_after_it() {
    let folder = Folder::new();
    let old = folder.write("a", "old");
    let outputs = staged(&folder, &["a", "b"]);
    assert_eq!(fs::read(&old).unwrap(), b"old");
    assert!(!folder.path("b").exists());
    outputs.commit().unwrap();
    assert_eq!(fs::read(&old).unwrap(), b"new");
    assert_eq!(folder.names(), ["a", "b"]);
}

#[test]
fn dropping_leaves_nothing_behind() {
    let folder = Folder::new();
    drop(staged(&folder, &["a", "b"]));
    assert!(folder.names().is_empty());
}

#[test]
fn a_failed_encoding_leaves_nothing_behind() {
    let (folder, mut outputs) = (Folder::new(), Outputs::new());
    let too_wide = Srgb8::from_fn(70_000, 1, |_, _| [0; 3]);
    assert_refused(outputs.picture(&folder.path("a.jpg"), &too_wide), &["cannot write", "a.jpg"]);
    assert!(folder.names().is_empty());
}

#[test]
fn a_failed_commit_puts_everything_back() {
    let folder = Folder::new();
    let old = folder.write("replaced", "old");
    let outputs = staged(&folder, &["replaced", "fresh", "blocked", "last"]);
    fs::create_dir(folder.path("blocked")).unwrap();
    assert_refused(outputs.commit(), &["cannot write", "blocked"]);
    assert_eq!(fs::read(old).unwrap(), b"old");
    assert_eq!(folder.names(), ["blocked", "replaced"]);
}

#[test]
fn new_and_unrelated_outputs_pass_the_check_untouched() {
    let folder = Folder::new();
    let (input, old) = (folder.write("in.png", "same"), folder.write("old.png", "same"));
    check(&[&old, &folder.path("new.png")], &[&input]).unwrap();
    assert_eq!(folder.names(), ["in.png", "old.png"]);
}

#[test]
fn an_output_needs_a_folder_and_cannot_be_one() {
    let folder = Folder::new();
    assert_refused(check(&[&folder.path("gone/a.exr")], &[]), &["no folder", "gone"]);
    assert_refused(check(&[&folder.root()], &[]), &["it is a folder"]);
    assert_refused(check(&[&folder.path("a.exr/")], &[]), &["not a file name"]);
}

#[test]
fn an_output_cannot_be_named_twice() {
    let folder = Folder::new();
    folder.write("sub/other", "");
    let (first, second) = (folder.path("a"), folder.path("sub/../a"));
    assert!(assert_refused(check(&[&first, &second], &[]), &["twice"]).is_usage());
    assert_refused(staged(&folder, &["a"]).bytes(&second, b""), &["twice"]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn an_output_cannot_be_an_input_under_any_name() {
        let folder = Folder::new();
        let input = folder.write("sub/in.png", "input");
        symlink("sub/in.png", folder.path("soft.png")).unwrap();
        symlink("sub", folder.path("alias")).unwrap();
        fs::hard_link(&input, folder.path("hard.png")).unwrap();
        for name in ["sub/in.png", "sub/../sub/in.png", "soft.png", "alias/in.png", "hard.png"] {
            let other = folder.path(name);
            assert!(assert_refused(check(&[&other], &[&input]), &["replace", name]).is_usage());
            assert_refused(check(&[&input], &[&other]), &["replace", name]);
        }
    }

    #[test]
    fn a_link_is_written_through() {
        let folder = Folder::new();
        symlink("real", folder.path("link")).unwrap();
        staged(&folder, &["link"]).commit().unwrap();
        assert!(folder.path("link").is_symlink());
        assert_eq!(fs::read(folder.path("real")).unwrap(), b"new");
    }

    #[test]
    fn a_pipe_is_never_replaced() {
        let folder = Folder::new();
        let pipe = folder.pipe("pipe");
        assert_refused(check(&[&pipe], &[]), &["a pipe or a device"]);
        assert_refused(Outputs::new().bytes(&pipe, b""), &["a pipe or a device"]);
    }

    #[test]
    fn outputs_get_the_permissions_of_any_new_file() {
        let folder = Folder::new();
        staged(&folder, &["a"]).commit().unwrap();
        let permissions = |path| fs::metadata(path).unwrap().permissions();
        assert_eq!(permissions(folder.path("a")), permissions(folder.write("plain", "")));
    }
}
