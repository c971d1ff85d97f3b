//! The page's files, which are in the binary. Nothing on disk is ever served.

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "index.html",
    "style.css",
    "live.css",
    "bracket.css",
    "icon.svg",
    "main.js",
    "common.js",
    "state.js",
    "live.js",
    "field.js",
    "recorder.js",
    "controls.js",
    "histogram.js",
    "trace.js",
    "bracket.js",
    "work.js",
    "files.js",
    "stage.js",
    "pane.js",
    "drop.js"
];

pub fn routes() -> Router {
    FILES.iter().fold(Router::new(), |routes, &(name, text)| {
        let (path, kind) = match name.rsplit('.').next() {
            Some("html") => ("", "text/html; charset=utf-8"),
            Some("css") => (name, "text/css; charset=utf-8"),
            Some("svg") => (name, "image/svg+xml"),
            _ => (name, "text/javascript; charset=utf-8"),
        };
        routes.route(&format!("/{path}"), get(async move || ([(CONTENT_TYPE, kind)], text)))
    })
}
