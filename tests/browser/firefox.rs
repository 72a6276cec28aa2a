//! Headless Firefox, through WebDriver BiDi on a port that it chooses on this machine.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tungstenite::WebSocket;

use super::{Driver, PATIENCE};

/// WebDriver's characters for the keys that have none.
const KEYS: [(&str, char); 9] = [
    ("Enter", '\u{e006}'),
    ("Escape", '\u{e00c}'),
    ("PageUp", '\u{e00e}'),
    ("PageDown", '\u{e00f}'),
    ("End", '\u{e010}'),
    ("Home", '\u{e011}'),
    ("ArrowLeft", '\u{e012}'),
    ("ArrowRight", '\u{e014}'),
    ("ArrowDown", '\u{e015}'),
];

pub struct Firefox {
    process: Child,
    socket: WebSocket<TcpStream>,
    context: Value,
    calls: u64,
    _profile: tempfile::TempDir,
}

impl Firefox {
    pub fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut command = Command::new("firefox-esr");
        command.args(["--headless", "--no-remote", "--remote-debugging-port", "0", "--profile"]).arg(profile.path());
        command.env("HOME", profile.path()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut process = command.spawn().expect("`firefox-esr` must be on PATH");
        let mut log = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
        let address = log.find_map(|line| Some(line.split_once("BiDi listening on ws://")?.1.to_string())).unwrap();
        std::thread::spawn(move || log.for_each(drop));
        let stream = TcpStream::connect(&address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_nodelay(true).unwrap();
        let (socket, _) = tungstenite::client(format!("ws://{address}/session"), stream).unwrap();
        let mut browser = Self { process, socket, context: Value::Null, calls: 0, _profile: profile };
        browser.call("session.new", json!({"capabilities": {}}));
        browser.context = browser.call("browsingContext.create", json!({"type": "tab"}))["context"].clone();
        let events = ["log.entryAdded", "browsingContext.userPromptOpened", "network.beforeRequestSent"];
        browser.call("session.subscribe", json!({"events": events, "contexts": [browser.context]}));
        browser
    }

    fn call(&mut self, method: &str, parameters: Value) -> Value {
        self.calls += 1;
        let request = json!({"id": self.calls, "method": method, "params": parameters});
        self.socket.send(request.to_string().into()).unwrap();
        loop {
            let message: Value = serde_json::from_str(self.socket.read().unwrap().to_text().unwrap()).unwrap();
            if message["id"] == self.calls {
                assert_eq!(message["type"], "success", "{request}: {message}");
                return message["result"].clone();
            }
            let url = message["params"]["request"]["url"].as_str().unwrap_or_default();
            assert!(url.starts_with("file:") || url.starts_with("data:"), "{message:#}");
        }
    }

    fn perform(&mut self, device: &str, actions: Vec<Value>) {
        let source = json!({"type": device, "id": device, "actions": actions});
        self.call("input.performActions", json!({"context": self.context, "actions": [source]}));
    }
}

/// A value without the types that BiDi wraps around it.
fn plain(remote: &Value) -> Value {
    match remote["value"].as_array() {
        Some(items) => items.iter().map(plain).collect(),
        None => remote["value"].clone(),
    }
}

impl Driver for Firefox {
    fn resize(&mut self, width: u32, height: u32) {
        let viewport = json!({"width": width, "height": height});
        self.call("browsingContext.setViewport", json!({"context": self.context, "viewport": viewport}));
    }

    fn go_to(&mut self, url: &str) {
        self.call("browsingContext.navigate", json!({"context": self.context, "url": url, "wait": "complete"}));
    }

    fn reload(&mut self) {
        self.call("browsingContext.reload", json!({"context": self.context, "wait": "complete"}));
    }

    fn evaluate(&mut self, script: &str) -> Value {
        let target = json!({"context": self.context});
        let reply = self.call("script.evaluate", json!({"expression": script, "target": target, "awaitPromise": true}));
        assert_eq!(reply["type"], "success", "{script}: {reply:#}");
        plain(&reply["result"])
    }

    fn click_at(&mut self, x: i64, y: i64) {
        let press = ["pointerDown", "pointerUp"].map(|kind| json!({"type": kind, "button": 0}));
        self.perform("pointer", [json!({"type": "pointerMove", "x": x, "y": y})].into_iter().chain(press).collect());
    }

    fn press(&mut self, key: &str) {
        let typed = KEYS.iter().find(|(name, _)| *name == key).map_or(key.into(), |(_, code)| code.to_string());
        self.type_in(&typed);
    }

    fn type_in(&mut self, text: &str) {
        let strokes = text.chars().flat_map(|key| ["keyDown", "keyUp"].map(|kind| json!({"type": kind, "value": key})));
        self.perform("key", strokes.collect());
    }
}

impl Drop for Firefox {
    fn drop(&mut self) {
        // Its other processes end when this one does.
        drop(self.process.kill());
        drop(self.process.wait());
    }
}
