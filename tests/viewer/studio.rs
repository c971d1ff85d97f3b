//! A viewer of brackets, open in a browser.

use std::net::UdpSocket;
use std::process::Command;

use hdrcam_model::{Image, Srgb8};

use super::server::Server;
use super::wait_for_words;
use crate::browser::Turn;
use crate::support::Folder;

/// The times of [`frames`].
pub const SECONDS: [f64; 3] = [0.002, 0.008, 0.032];
const IS_DRAWN: &str = "document.querySelector('#left[aria-busy=false] .detail:not([hidden])')";

/// A textured ramp in sRGB, `width` pixels across.
pub fn frames(width: usize) -> Vec<(f64, Srgb8)> {
    let frame = |seconds: f64| {
        Image::from_fn(width, 64, |x, y| {
            let texture = 1.0 + 0.3 * (x as f64 * 0.7).sin() * (y as f64 * 0.45).cos();
            let signal = seconds * texture * (1.0 + 7.0 * x as f64 / width as f64).exp2();
            [(255.0 * hdrcam_model::Response::Srgb.code(signal.min(1.0))).round() as u8; 3]
        })
    };
    SECONDS.map(|seconds| (seconds, frame(seconds))).into()
}

pub struct Studio {
    pub server: Server,
    pub folder: Folder,
    /// It stands for a camera, since a virtual one would keep a core busy.
    camera: UdpSocket,
    pub browser: Turn,
}

impl Studio {
    /// On [`frames`] that are 96 wide, once the picture is there.
    pub fn open() -> Self {
        Self::open_on(Folder::with_rgb(&frames(96)))
    }

    pub fn open_on(folder: Folder) -> Self {
        let browser = Turn::take();
        let camera = UdpSocket::bind("127.0.0.1:0").unwrap();
        let server = Server::start(&mut view(&folder, &camera));
        let studio = Self { server, folder, camera, browser };
        studio.browser.open(&studio.server.url);
        studio.wait_for_picture();
        studio
    }

    /// Starts the viewer again at the same address, on the bracket in `folder`.
    pub fn restart_on(self, folder: Folder) -> Self {
        Self { server: self.server.restart(&mut view(&folder, &self.camera)), folder, ..self }
    }

    #[track_caller]
    pub fn wait_for_picture(&self) {
        self.browser.wait_for(IS_DRAWN);
    }

    /// Paints with exposure `k` down the left pane, at a part of its width.
    #[track_caller]
    pub fn paint(&self, k: usize, across: f64) {
        self.browser.click(&format!("#ink-{k}"));
        self.browser.drag("#left .stage", &[[across, 0.4], [across, 0.5], [across, 0.6]]);
    }

    /// Presses Export, and gives the command that the viewer prints.
    #[track_caller]
    pub fn export(&self) -> String {
        self.browser.click("#export");
        let command = self.server.next_line();
        wait_for_words(&self.browser, "command", &command);
        self.browser.wait_for("document.querySelector('#export[aria-busy=false]')");
        command
    }
}

fn view(folder: &Folder, camera: &UdpSocket) -> Command {
    folder.hdrcam(&format!("view times.txt --camera udp:{}", camera.local_addr().unwrap()))
}
