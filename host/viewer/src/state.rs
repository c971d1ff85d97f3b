//! The state that every page asks for again and again. Asking never takes the camera, and never
//! waits for a picture.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use axum::extract::Query;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde_json::json;

use crate::blocking;
use crate::bracket::{Seen, Studio};
use crate::live::Live;
use crate::notices::Notices;

/// A name that no earlier run of the viewer has given.
pub fn unique_name() -> String {
    format!("{:016x}", RandomState::new().hash_one(()))
}

pub fn routes(live: Arc<Live>, studio: Arc<Studio>, notices: Arc<Notices>) -> Router {
    let (run, dismissed) = (unique_name(), notices.clone());
    let state = async move |Query(seen): Query<Seen>| {
        blocking(move || {
            Ok(Json(json!({
                "run": run,
                "bracket": studio.describe(&seen),
                "recorder": live.recorder(),
                "notices": notices.all(),
            })))
        })
        .await
    };
    let dismiss = async move |Json(id): Json<u64>| {
        dismissed.dismiss(id);
        Json(())
    };
    Router::new().route("/api/state", get(state)).route("/api/dismiss", post(dismiss))
}
