//! A blank page that draws SVGs as images, driven by the Chrome DevTools Protocol.

use std::path::Path;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};

use super::process::Process;
use crate::source::words::shorten;

/// The script that draws an SVG. Inside an `<img>`, an SVG runs no script and loads no file, and on a canvas
/// an animation shows its first moment. The result is `null` if the browser cannot read the SVG or cannot
/// make a canvas that large.
const DRAW: &str = r#"async (address, [width, height], area) => {
  const image = Object.assign(new Image(), { src: address });
  if (!(await image.decode().then(() => true, () => false))) return null;
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).drawImage(image, ...area);
  return canvas.toDataURL().split(",")[1] || null;
}"#;

/// One picture to draw.
pub struct Request<'a> {
    pub svg: &'a [u8],
    /// The width and height of the raster.
    pub size: [u32; 2],
    /// The `[x, y, width, height]` of the SVG on the raster.
    pub area: [f32; 4],
    /// Whether the reader prefers a dark theme.
    pub is_dark: bool,
}

pub struct Page {
    process: Process,
    session: Option<Value>,
    calls: u64,
    patience: Duration,
}

/// Each error is a phrase that says what the browser did, such as `ended`. The page cannot be used after an
/// error.
impl Page {
    /// `patience` is how long the browser may take for one answer.
    pub fn open(program: &Path, patience: Duration) -> Result<Self, String> {
        let process = Process::start(program).map_err(|error| format!("did not start: {error}"))?;
        let mut page = Self { process, session: None, calls: 0, patience };
        let target = page.call("Target.createTarget", json!({"url": "about:blank"}))?;
        let attachment = json!({"targetId": target["targetId"], "flatten": true});
        page.session = Some(page.call("Target.attachToTarget", attachment)?["sessionId"].take());
        page.call("Inspector.enable", json!({}))?;
        Ok(page)
    }

    /// A PNG, or `None` if the browser cannot draw this SVG.
    pub fn draw(&mut self, request: &Request) -> Result<Option<Vec<u8>>, String> {
        let scheme = if request.is_dark { "dark" } else { "light" };
        let feature = json!({"name": "prefers-color-scheme", "value": scheme});
        self.call("Emulation.setEmulatedMedia", json!({"features": [feature]}))?;
        // A new address keeps the browser from reusing an image whose animation has moved on.
        let address =
            format!("data:image/svg+xml;n={};base64,{}", self.calls, STANDARD.encode(request.svg));
        let expression =
            format!(r#"({DRAW})("{address}", {}, {})"#, json!(request.size), json!(request.area));
        let script = json!({"expression": expression, "awaitPromise": true, "returnByValue": true});
        let reply = self.call("Runtime.evaluate", script)?;
        Ok(reply["result"]["value"].as_str().and_then(|png| STANDARD.decode(png).ok()))
    }

    fn call(&mut self, method: &str, parameters: Value) -> Result<Value, String> {
        self.calls += 1;
        let mut request = json!({"id": self.calls, "method": method});
        request["params"] = parameters;
        self.session.iter().for_each(|session| request["sessionId"] = session.clone());
        // If the browser has ended, the wait for its reply will report that.
        let _ = self.process.requests.send(request.to_string().into_bytes());
        let start = Instant::now();
        loop {
            let mut reply = self.receive(self.patience.saturating_sub(start.elapsed()))?;
            if reply["method"] == "Inspector.targetCrashed" {
                return Err("crashed".into());
            }
            if let Some(error) = reply["error"]["message"].as_str() {
                return Err(format!("refused {method}: {error}"));
            }
            if reply["id"] == self.calls {
                return Ok(reply["result"].take());
            }
        }
    }

    fn receive(&mut self, time_left: Duration) -> Result<Value, String> {
        match self.process.replies.recv_timeout(time_left) {
            Ok(reply) if !time_left.is_zero() => serde_json::from_slice(&reply)
                .map_err(|_| "does not answer as Chromium does".into()),
            Err(RecvTimeoutError::Disconnected) => match self.process.stop().as_str() {
                "" => Err("ended".into()),
                words => Err(format!("ended, saying {:?}", shorten(words, 300))),
            },
            _ => Err(format!("gave no answer in {} s", self.patience.as_secs_f64())),
        }
    }
}
