//! `hdrcam view` as a process, and requests to it.

use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::Receiver;

use serde_json::Value;
use ureq::http::Response;

use crate::browser::{PATIENCE, eventually, lines_of};

/// Sends a signal such as `INT` to a process that the test started.
pub fn signal(process: u32, name: &str) {
    let kill = format!("kill -{name} {process}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// A running viewer, which is killed when it is dropped.
pub struct Server {
    pub process: Child,
    pub url: String,
    printed: Mutex<Receiver<String>>,
    agent: ureq::Agent,
}

impl Server {
    /// Gives `command` a free port, and waits for its ready line.
    pub fn start(command: &mut Command) -> Self {
        Self::start_on(command, "0")
    }

    /// Ends it with Ctrl-C, and starts `command` on the same port.
    pub fn restart(self, command: &mut Command) -> Self {
        let url = self.url.clone();
        self.interrupt();
        Self::start_on(command, url.rsplit(':').next().unwrap())
    }

    fn start_on(command: &mut Command, port: &str) -> Self {
        let mut process = command.args(["--port", port]).stdout(Stdio::piped()).spawn().unwrap();
        let printed = Mutex::new(lines_of(&mut process));
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(2 * PATIENCE)).build().into();
        let mut server = Self { process, url: String::new(), printed, agent };
        server.url = server.next_line().strip_prefix("ready ").unwrap().into();
        server
    }

    /// From its standard output.
    pub fn next_line(&self) -> String {
        self.printed.lock().unwrap().recv_timeout(PATIENCE).expect("the viewer printed nothing")
    }

    /// Ctrl-C, which must end it well.
    pub fn interrupt(self) {
        assert_eq!(self.exit_code_at_ctrl_c(), Some(0));
    }

    pub fn exit_code_at_ctrl_c(mut self) -> Option<i32> {
        signal(self.process.id(), "INT");
        eventually(|| self.process.try_wait().unwrap()).code()
    }

    /// A path under `/api/`, which must be found.
    #[track_caller]
    pub fn get(&self, path: &str) -> Vec<u8> {
        read(self.agent.get(format!("{}/api/{path}", self.url)).call().unwrap()).unwrap()
    }

    #[track_caller]
    pub fn json(&self, path: &str) -> Value {
        serde_json::from_slice(&self.get(path)).unwrap()
    }

    /// Gives the answer, or the text of a refusal.
    pub fn post(&self, path: &str, value: Value) -> Result<Value, String> {
        let request = self.agent.post(format!("{}/api/{path}", self.url));
        let response = request.content_type("application/json").send(value.to_string()).unwrap();
        read(response).map(|body| serde_json::from_slice(&body).unwrap())
    }

    pub fn put(&self, path: &str, bytes: &[u8]) -> Result<Vec<u8>, String> {
        read(self.agent.put(format!("{}/api/{path}", self.url)).send(bytes).unwrap())
    }

    /// The status that comes with the next frame, or in place of one, and any picture.
    pub fn frame(&self, query: &str) -> (Value, Vec<u8>) {
        let body = self.get(&format!("live/frame?{query}"));
        let end = body.iter().position(|&byte| byte == b'\n').unwrap();
        (serde_json::from_slice(&body[..end]).unwrap(), body[end + 1..].into())
    }
}

fn read(mut response: Response<ureq::Body>) -> Result<Vec<u8>, String> {
    let body = response.body_mut().with_config().read_to_vec().unwrap();
    if response.status().is_success() { Ok(body) } else { Err(String::from_utf8(body).unwrap()) }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
