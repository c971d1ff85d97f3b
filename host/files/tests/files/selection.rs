//! Which files make a bracket, and where their times come from.

use std::path::PathBuf;

use crate::fixtures::*;

#[test]
fn a_folder_gives_its_images_in_natural_order() {
    let folder = Folder::new();
    for name in ["img10.png", "IMG2.PNG", "img1.png", "._img1.png", "old.png/img3.png"] {
        folder.grey(name, 0);
    }
    folder.write("notes.txt", "taken at noon");
    let loaded = read_with(&[folder.root()], &timed("1,2,3")).unwrap();
    assert_eq!(names(&loaded), ["img1.png", "IMG2.PNG", "img10.png"]);
}

#[test]
fn a_folder_with_times_txt_means_that_list() {
    let folder = Folder::new();
    folder.grey("unlisted.png", 0);
    let (a, b) = (folder.grey("a.png", 9), folder.grey("b.png", 1));
    let list = folder.write("times.txt", "a.png 2\nb.png 1");
    let loaded = read(&[folder.root()]).unwrap();
    assert_eq!(names(&loaded), ["b.png", "a.png"]);
    assert_eq!(loaded.sources, [a, b, list]);
    assert!(loaded.notices.is_empty());
}

#[test]
fn given_times_override_the_list_in_its_order() {
    let folder = Folder::new();
    folder.grey("a.png", 9);
    folder.grey("b.png", 1);
    let list = folder.write("times.txt", "b.png 1\na.png 2");
    let loaded = read_with(&[list], &timed("8,4")).unwrap();
    assert_eq!((names(&loaded), seconds(&loaded)), (vec!["a.png", "b.png"], vec![4.0, 8.0]));
}

#[test]
fn the_order_of_the_files_does_not_show() {
    let folder = Folder::new();
    let [a, b, c] = [("a.png", 1), ("b.png", 2), ("c.png", 3)].map(|(n, v)| folder.grey(n, v));
    let forward = read_with(&[&a, &b, &c], &timed("1,1,2")).unwrap();
    let backward = read_with(&[&c, &b, &a], &timed("2,1,1")).unwrap();
    assert_eq!(forward.bracket, backward.bracket);
}

#[test]
fn no_time_anywhere_names_the_file_and_the_flag() {
    let folder = Folder::new();
    let result = read(&[folder.grey("dark.png", 1)]);
    assert!(!assert_refused(result, &["no exposure time", "dark.png", "--times"]).is_usage());
}

#[test]
fn a_wrong_count_of_times_is_a_wrong_call() {
    let folder = Folder::new();
    let result = read_with(&[folder.grey("a.png", 1)], &timed("1,2"));
    assert!(assert_refused(result, &["times (2)", "files (1)"]).is_usage());
}

#[test]
fn a_list_beside_the_files_gives_missing_times_with_a_notice() {
    let folder = Folder::new();
    let files = [folder.grey("c.png", 3), folder.grey("a.png", 1)];
    let list = folder.write("times.txt", "a.png 1\ngone.png 2\n./c.png 4");
    let loaded = read(&files).unwrap();
    assert_eq!((names(&loaded), seconds(&loaded)), (vec!["a.png", "c.png"], vec![1.0, 4.0]));
    assert!(loaded.sources.contains(&list));
    assert_notice(&loaded, "times.txt");
}

#[test]
fn a_list_beside_the_files_must_give_each_one_time() {
    let folder = Folder::new();
    let files = [folder.grey("a.png", 1), folder.grey("b.png", 2)];
    for content in ["a.png 1", "a.png 1\nb.png 2\nb.png 3", "a.png 1\nb.png ?"] {
        folder.write("times.txt", content);
        assert_refused(read(&files), &["no exposure time", "times.txt", "--times"]);
    }
}

#[test]
fn namesakes_in_different_folders_keep_their_paths() {
    let folder = Folder::new();
    let files = [folder.grey("dark/0.png", 1), folder.grey("bright/0.png", 2)];
    let loaded = read_with(&files, &timed("1,2")).unwrap();
    assert_eq!(names(&loaded), files.map(|path| path.display().to_string()));
}

#[test]
fn a_file_named_twice_gets_a_notice() {
    let folder = Folder::new();
    let file = folder.grey("a.png", 1);
    assert_notice(&read_with(&[&file, &file], &timed("1,1")).unwrap(), "more than once");
}

#[test]
fn a_list_or_folder_among_files_is_a_wrong_call() {
    let folder = Folder::new();
    for other in [folder.write("times.txt", "a.png 1"), folder.root()] {
        let result = read(&[folder.grey("a.png", 1), other]);
        assert!(assert_refused(result, &["not the only input"]).is_usage());
    }
}

#[test]
fn missing_and_empty_inputs_are_named() {
    let folder = Folder::new();
    assert!(assert_refused(read(&[] as &[PathBuf]), &["no input"]).is_usage());
    assert_refused(read(&[folder.root()]), &["holds no PNG"]);
    assert_refused(read(&[folder.path("gone.png")]), &["cannot read", "gone.png"]);
    assert_refused(read(&[folder.write("a.png", "")]), &["a.png is empty"]);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_without_waiting_for_it() {
    let folder = Folder::new();
    let pipe = folder.pipe("a.png");
    assert_refused(read(&[&pipe]), &["a.png is a pipe or a device"]);
    assert_refused(read(&[folder.root()]), &["a.png is a pipe or a device"]);
    assert_refused(hdrcam_files::read_radiance(&pipe), &["a.png is a pipe or a device"]);
}

#[test]
fn a_folder_gives_its_raws_or_its_developed_images_but_never_both() {
    for (present, taken) in [
        ("1.CR3 2.CR3", "1.CR3 2.CR3"),
        ("1.NEF 2.NEF out.png", "1.NEF 2.NEF"),
        ("1.ARW 1.JPG 2.ARW 2.JPG", "1.JPG 2.JPG"),
        ("1.dng 1.jpg 2.dng 2.jpg", "1.dng 2.dng"),
    ] {
        let folder = Folder::new();
        present.split(' ').for_each(|name| _ = folder.write(name, "x"));
        let taken: Vec<_> = taken.split(' ').map(|name| folder.path(name)).collect();
        assert_eq!(hdrcam_files::images_in_folder(&folder.root()).unwrap(), taken);
    }
    let folder = Folder::new();
    folder.grey("1.png", 1);
    folder.write("1.RAF", "x");
    assert_notice(&read_with(&[folder.root()], &timed("1")).unwrap(), "1.RAF and any like it");
}
