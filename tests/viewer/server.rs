//! `hdrcam view` as a process, and requests to it.

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use ureq::http::Response;

/// A running viewer, which is killed when it is dropped.
pub struct Server {
    pub process: Child,
    pub url: String,
    printed: Lines<BufReader<ChildStdout>>,
    agent: ureq::Agent,
}

impl Server {
    /// Gives `command` a free port, and waits for its ready line.
    pub fn start(command: &mut Command) -> Self {
        let mut process = command.args(["--port", "0"]).stdout(Stdio::piped()).spawn().unwrap();
        let printed = BufReader::new(process.stdout.take().unwrap()).lines();
        let config = ureq::Agent::config_builder().http_status_as_error(false).proxy(None);
        let agent = config.timeout_global(Some(Duration::from_secs(120))).build().into();
        let mut server = Self { process, url: String::new(), printed, agent };
        server.url = server.next_line().strip_prefix("ready ").unwrap().into();
        server
    }

    /// From its standard output.
    pub fn next_line(&mut self) -> String {
        self.printed.next().expect("the viewer has ended").unwrap()
    }

    /// Ctrl-C, which must end it well.
    pub fn interrupt(mut self) {
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", self.process.id())])
            .status()
            .unwrap();
        assert_eq!(self.process.wait().unwrap().code(), Some(0));
    }

    /// A path under `/api/`, which must be found.
    #[track_caller]
    pub fn get(&self, path: &str) -> Vec<u8> {
        read(self.agent.get(format!("{}/api/{path}", self.url)).call().unwrap()).unwrap()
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
