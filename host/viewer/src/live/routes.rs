//! The live view's requests.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Query, State};
use axum::routing::{get, post};
use axum::{Json, Router};
use hdrcam_files::{jpeg_bytes, png_bytes};
use serde_json::{Value, json};

use super::commands::{Change, Container};
use super::views::{Rendering, View, Wish};
use super::{Live, ghost, status};
use crate::{Problem, blocking, lock};

/// With no frame for this long, a page is sent the status alone.
const FRAME_WAIT: Duration = Duration::from_millis(400);
/// From 90 on, colour keeps its full resolution, which takes a third more time.
const QUALITY: u8 = 88;
const FINE_QUALITY: u8 = 95;
/// A picture with fewer pixels is shown enlarged, and is quick to encode.
const SMALL_PIXELS: usize = 640 * 480;

type Shared = State<Arc<Live>>;

pub fn routes(live: Arc<Live>) -> Router {
    Router::new()
        .route("/constants", get(async || Json(status::constants())))
        .route("/frame", get(frame))
        .route("/set", post(set))
        .route("/save", post(save))
        .route("/record", post(record))
        .with_state(live)
}

/// A line of JSON, and then a picture if there is a new frame.
async fn frame(State(live): Shared, Query(wish): Query<Wish>) -> Result<Vec<u8>, Problem> {
    blocking(move || {
        let found = live.frame_after(wish.after, wish.needs_raw(), FRAME_WAIT);
        let link = lock(&live.state).link.clone();
        let (mut status, mut image) = (live.status(), Vec::new());
        if let Some(((number, frame), link)) = found.zip(link) {
            status["frame"] = status::of_frame(number, &frame, link.light(&frame));
            let replica = &link.readings().replica;
            if wish.seeks {
                status["ghost"] = json!(ghost::place(&frame, replica.settings.levels));
            }
            if let Some(rendering) = wish.render(&frame, replica) {
                (status["view"], status["probe"]) = (json!(rendering.view), json!(rendering.probe));
                image = encoded(&rendering)?;
            }
        }
        Ok([format!("{status}\n").into_bytes(), image].concat())
    })
    .await
}

fn encoded(Rendering { view, picture, .. }: &Rendering) -> io::Result<Vec<u8>> {
    match view {
        // Speckles of a few pure colours are slow in JPEG, and bleed.
        View::Contribution => png_bytes(picture),
        _ if picture.pixels().len() < SMALL_PIXELS => jpeg_bytes(picture, FINE_QUALITY),
        _ => jpeg_bytes(picture, QUALITY),
    }
}

async fn set(State(live): Shared, Json(change): Json<Change>) -> Result<Json<Value>, Problem> {
    blocking(move || live.set(&change).map(|()| Json(live.status()))).await
}

async fn save(State(live): Shared) -> Result<Json<Vec<String>>, Problem> {
    let paths = blocking(move || live.save_frame()).await?;
    Ok(Json(paths.iter().map(|path| path.display().to_string()).collect()))
}

/// Null stops it.
async fn record(
    State(live): Shared,
    Json(container): Json<Option<Container>>,
) -> Result<Json<Value>, Problem> {
    blocking(move || {
        match container {
            Some(container) => live.start_recording(container)?,
            None => live.stop_recording(),
        }
        Ok(Json(live.status()))
    })
    .await
}
