//! `hdrcam sim` as a process.

use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::process::{Child, Command, Stdio};

use crate::limit::Limit;
use crate::support::{Folder, succeeds};

/// A running `hdrcam sim`, which is killed if a test fails.
pub struct Sim {
    process: Child,
    /// What its ready lines name.
    pub links: Vec<String>,
}

impl Sim {
    /// Waits for as many ready lines as it has `links`.
    pub fn start(command: &mut Command, links: usize) -> Self {
        let process = command.stdout(Stdio::piped()).spawn().unwrap();
        let _limit = Limit::on(&process);
        let mut sim = Self { process, links: Vec::new() };
        let lines = BufReader::new(sim.process.stdout.take().unwrap()).lines().take(links);
        sim.links =
            lines.map(|line| line.unwrap().strip_prefix("ready ").unwrap().into()).collect();
        assert_eq!(sim.links.len(), links, "{command:?} ended early");
        sim
    }

    pub fn id(&self) -> u32 {
        self.process.id()
    }

    /// Ctrl-C, which must end it well.
    pub fn interrupt(mut self) {
        succeeds(Command::new("sh").args(["-c", &format!("kill -INT {}", self.id())]));
        let _limit = Limit::on(&self.process);
        assert_eq!(self.process.wait().unwrap().code(), Some(0));
    }
}

impl Drop for Sim {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

#[test]
fn a_camera_that_cannot_start_says_why() {
    let (folder, taken) = (Folder::new(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let listen = format!("--listen {}", taken.local_addr().unwrap());
    let cases: [(&str, i32, &[&str]); 10] = [
        (&listen, 1, &["cannot listen", "picks a free port"]),
        ("--size 33x32", 2, &["33x32", "even", "1280x1024"]),
        ("--size 2000x32", 2, &["2000x32"]),
        ("--scene none.exr", 1, &["none.exr"]),
        ("--listen nowhere", 2, &["IPv4"]),
        ("--noise nan", 2, &["0 to 100"]),
        ("--ip 10.0.0.2", 2, &["--tap"]),
        ("--tap a --listen 127.0.0.1", 2, &["--tap", "--listen"]),
        ("--tap a/b", 2, &["a/b", "letters"]),
        ("--tap a --ip 127.0.0.1", 2, &["127.0.0.1"]),
    ];
    for (flags, code, words) in cases {
        folder.fails(&mut folder.hdrcam(&format!("sim --engine model {flags}")), code, words);
    }
}
