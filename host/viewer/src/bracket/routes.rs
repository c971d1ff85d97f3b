//! The bracket view's requests.

use std::sync::Arc;

use axum::body::{Body, to_bytes};
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::{get, post, put};
use axum::{Json, Router};
use hdrcam_files::png_bytes;
use serde_json::{Map, Value, json};

use super::area::Area;
use super::dropped::Announced;
use super::export::{Export, Order};
use super::layout::Side;
use super::pane::Choice;
use super::prepare::Preparation;
use super::tile::Tile;
use super::tray::Details;
use super::work::{Batch, Edit};
use super::{Seen, Studio};
use crate::{Problem, blocking, lock};

type Shared = State<Arc<Studio>>;
type Answer<T = Value> = Result<Json<T>, Problem>;

pub fn routes(studio: Arc<Studio>) -> Router {
    Router::new()
        .route("/", get(describe))
        .route("/tile/{side}", get(tile))
        .route("/edit", post(edit))
        .route("/edits", post(edit_all))
        .route("/layout", post(arrange))
        .route("/prepare", post(prepare))
        .route("/reference", post(reference))
        .route("/export", post(export))
        .route("/drop", post(announce).get(images))
        .route("/drop/{index}", put(receive))
        .route("/open", post(open))
        .with_state(studio)
}

/// Null if none is open.
async fn describe(State(studio): Shared, seen: Query<Seen>) -> Answer<Option<Value>> {
    blocking(move || Ok(Json(studio.describe(&seen)))).await
}

/// A header says how far from a stroke this picture may change.
async fn tile(
    State(studio): Shared,
    Path(side): Path<Side>,
    seen: Query<Seen>,
    Query(choice): Query<Choice>,
    Query(tile): Query<Tile>,
) -> Result<impl IntoResponse, Problem> {
    blocking(move || {
        let (picture, reach) = studio.with_panes(&seen, |panes| {
            Ok((panes.tile(side, &choice, &tile)?, panes.pane(side).reach()))
        })?;
        let headers = [("content-type", "image/png".into()), ("stroke-reach", reach.to_string())];
        Ok((headers, png_bytes(&picture)?))
    })
    .await
}

async fn edit(State(studio): Shared, seen: Query<Seen>, Json(edit): Json<Edit>) -> Answer {
    blocking(move || {
        studio.with(&seen, |work| {
            let area = work.edit(edit)?.as_ref().map(Area::sides);
            Ok(Json(json!({"area": area, "history": work.painting.history()})))
        })
    })
    .await
}

async fn edit_all(State(studio): Shared, seen: Query<Seen>, Json(batch): Json<Batch>) -> Answer {
    blocking(move || studio.change(&seen, |work| work.edit_all(batch)).map(Json)).await
}

async fn arrange(
    State(studio): Shared,
    seen: Query<Seen>,
    Json(changes): Json<Map<String, Value>>,
) -> Answer {
    blocking(move || studio.change(&seen, |work| work.arrange(changes)).map(Json)).await
}

async fn prepare(State(studio): Shared, seen: Query<Seen>, wanted: Json<Preparation>) -> Answer {
    blocking(move || studio.prepare(&seen, &wanted).map(Json)).await
}

async fn reference(studio: Shared, seen: Query<Seen>, Json(reference): Json<usize>) -> Answer {
    let wanted = Preparation { reference: Some(reference), ..Preparation::default() };
    prepare(studio, seen, Json(wanted)).await
}

async fn export(State(studio): Shared, seen: Query<Seen>, order: Json<Order>) -> Answer<Export> {
    blocking(move || studio.export(&seen, &order).map(Json)).await
}

async fn announce(State(studio): Shared, Json(files): Json<Vec<Announced>>) -> Answer<()> {
    blocking(move || lock(&studio.tray).announce(files).map(Json)).await
}

/// Those that would be opened. There are none if a list came alone.
async fn images(State(studio): Shared) -> Answer {
    blocking(move || Ok(Json(lock(&studio.tray).contents()?.describe()))).await
}

async fn receive(
    State(studio): Shared,
    Path(index): Path<usize>,
    headers: HeaderMap,
    body: Body,
) -> Answer<()> {
    let length =
        headers.get(header::CONTENT_LENGTH).and_then(|own| own.to_str().ok()?.parse().ok());
    let unsized_file = Problem::new("a file must come with its length");
    let length: u64 = length.ok_or(unsized_file.status(StatusCode::LENGTH_REQUIRED))?;
    let path = blocking(move || match &lock(&studio.tray).files {
        Some(dropped) => dropped.place(index, length),
        None => Err(Problem::new("no file was announced")),
    });
    let path = path.await?;
    let bytes = to_bytes(body, length as usize).await.map_err(Problem::new)?;
    blocking(move || Ok(Json(std::fs::write(path, bytes)?))).await
}

async fn open(State(studio): Shared, seen: Query<Seen>, details: Json<Details>) -> Answer {
    blocking(move || studio.open_dropped(&seen, &details).map(Json)).await
}
