//! What the viewer refuses.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream, UdpSocket};

use serde_json::{Value, json};

use super::bracket::{FLAGS, moving_bracket};
use super::server::Server;
use crate::browser::PATIENCE;

/// The status of a request that is sent as it is written, with no body.
fn status(server: &Server, line: &str, headers: &str) -> u16 {
    let mut connection = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    connection.set_read_timeout(Some(PATIENCE)).unwrap();
    write!(connection, "{line} HTTP/1.1\r\n{}\r\n\r\n", headers.replace('\n', "\r\n")).unwrap();
    let answer = BufReader::new(connection).lines().next().unwrap().unwrap();
    answer.split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn only_its_own_page_is_answered_and_only_its_own_files_are_served() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    assert!(server.url.starts_with("http://127.0.0.1:"));
    for (line, headers, expected) in [
        ("GET /", "Host: localhost:1", 200),
        ("GET /", "Host: localhost:1\nSec-Fetch-Site: cross-site", 200),
        ("GET /api/bracket", "Host: localhost:1\nOrigin: http://localhost:1", 200),
        ("GET /", "Host: elsewhere.test", 403),
        ("GET /", "Accept: */*", 403),
        ("GET /api/bracket", "Host: localhost:1\nSec-Fetch-Site: same-site", 403),
        ("POST /api/live/save", "Host: localhost:1\nOrigin: http://localhost:2", 403),
        ("POST /api/live/save", "Host: localhost:1\nOrigin: http://elsewhere.test", 403),
        ("POST /api/live/save", "Host: localhost:1\nOrigin: null", 403),
        ("GET /times.txt", "Host: localhost", 404),
        ("GET /api/../0.png", "Host: localhost", 404),
        (&format!("GET {}", folder.path("0.png").display()), "Host: localhost", 404),
    ] {
        assert_eq!(status(&server, line, headers), expected, "{line} with {headers}");
    }
}

#[test]
fn uploads_are_bounded_and_stay_in_their_folder() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    let announce = |files: &[(&str, u64)]| {
        let files = files.iter().map(|(name, size)| json!({"name": name, "size": size}));
        server.post("bracket/drop", files.collect())
    };
    let large = ["a", "b", "c", "d", "e"].map(|name| (name, 500 << 20));
    for (files, cause) in [
        (&[("a.png", (512 << 20) + 1)][..], "a.png is over 512 MiB"),
        (&large, "over 2048 MiB"),
        (&[("a.png", 1); 66], "1 to 64"),
        (&[("a.png", 1), ("A.png", 1)], "two of the files"),
        (&[("../a.png", 1)], "not a file's name"),
        (&[("..", 1)], "not a file's name"),
    ] {
        let said = announce(files).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
    announce(&[("a.png", 10)]).unwrap();
    let too_long = "Host: localhost\nContent-Length: 9000000000";
    assert_eq!(status(&server, "PUT /api/bracket/drop/0", too_long), 413);
    assert!(server.post("bracket/open", json!({})).unwrap_err().contains("has not arrived"));

    let list = format!("{} 1/60\n", folder.path("0.png").display());
    for (name, bytes, details, cause) in [
        ("times.txt", list.as_bytes(), json!({}), "not among the dropped files"),
        ("list", list.as_bytes(), json!({}), "none of the files"),
        ("a.png", b"no picture", json!({}), "a.png"),
        ("a.png", &folder.read("0.png"), json!({"times": "--help"}), "--times"),
        ("a.png", &folder.read("0.png"), json!({"mask": "0.png"}), "unknown field"),
    ] {
        announce(&[(name, bytes.len() as u64)]).unwrap();
        server.put("bracket/drop/0", bytes).unwrap();
        let said = server.post("bracket/open", details).unwrap_err();
        assert!(said.contains(cause) && !said.contains("hdrcam-view-"), "{said}");
    }
    let kept: Value = serde_json::from_slice(&server.get("bracket")).unwrap();
    assert_eq!(kept["exposures"].as_array().unwrap().len(), 3);
}

#[test]
fn a_dropped_list_may_come_from_windows_and_a_note_is_no_list() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    let from_windows = "\u{feff}.\\1.png;1/10\r\n0.png;1/80\r\n";
    for (text, times) in [(from_windows, ""), ("Shot from the porch.", "1/80, 1/10")] {
        let files = [
            ("1.png", folder.read("1.png")),
            ("0.png", folder.read("0.png")),
            ("Shot.TXT", text.into()),
        ];
        let announced =
            files.iter().map(|(name, bytes)| json!({"name": name, "size": bytes.len()}));
        server.post("bracket/drop", announced.collect()).unwrap();
        for (index, (_, bytes)) in files.iter().enumerate() {
            server.put(&format!("bracket/drop/{index}"), bytes).unwrap();
        }
        let opened = server
            .post("bracket/open", json!({"times": times, "bayer": "bggr", "bits": "10"}))
            .unwrap();
        let longest = &opened["exposures"][1];
        assert_eq!((&longest["name"], &longest["seconds"]), (&json!("1.png"), &json!(0.1)));
    }
}

#[test]
fn wrong_strokes_tiles_and_exports_are_refused() {
    let folder = moving_bracket();
    let server = Server::start(&mut folder.hdrcam(&format!("view times.txt {FLAGS}")));
    let before = folder.names();
    for (exposure, radius, points) in [
        (3, 5.0, json!([[1, 1]])),
        (0, 0.0, json!([[1, 1]])),
        (0, 5.0, json!([])),
        (0, 5.0, json!([[1e300, 0]])),
    ] {
        let stroke = json!({"exposure": exposure, "radius": radius, "points": points});
        assert!(server.post("bracket/edit", json!({"continue": stroke})).is_err(), "{stroke}");
    }
    assert_eq!(server.post("bracket/edit", json!("undo")).unwrap()["area"], Value::Null);
    for (area, expected) in [
        ("right=200&step=1", 200),
        ("right=201&step=1", 400),
        ("right=0&step=1", 400),
        ("right=9&step=0", 400),
    ] {
        let line = format!(
            "GET /api/bracket/tile/left?source=1&operator=guided&key=1&left=0&top=0&bottom=9&{area}"
        );
        assert_eq!(status(&server, &line, "Host: localhost"), expected, "{area}");
    }
    for (source, key, format) in
        [("0", 0.2, "png"), ("none", 2.0, "png"), ("none", 0.2, "gif"), ("none", 0.2, "/../a.png")]
    {
        let order = json!({"side": "left", "source": source, "operator": "guided", "key": key, "format": format});
        assert!(server.post("bracket/export", order.clone()).is_err(), "{order}");
    }
    assert_eq!(folder.names(), before);
}

#[test]
fn a_viewer_that_cannot_start_says_why() {
    let (folder, taken) = (moving_bracket(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = format!("--port {}", taken.local_addr().unwrap().port());
    let closed = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let cases: [(&str, i32, &[&str]); 7] = [
        (&port, 1, &["cannot listen", "--port 0"]),
        (&format!("--port 0 --camera udp:{closed}"), 1, &["no camera"]),
        ("--port 0 --camera serial:./port", 2, &["udp:ADDRESS"]),
        ("--port 0 missing.png", 1, &["missing.png"]),
        ("--port 0 --bits 10", 2, &["BRACKET"]),
        ("--port 0 times.txt --reference 7", 2, &["no exposure 7"]),
        ("--port 0 --out times.txt", 1, &["cannot make the folder"]),
    ];
    for (flags, code, words) in cases {
        folder.fails(&mut folder.hdrcam(&format!("view {flags}")), code, words);
    }
}
