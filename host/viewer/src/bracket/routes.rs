//! The bracket view's requests.

use std::sync::Arc;

use axum::body::{Body, to_bytes};
use axum::extract::{Path, Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;
use axum::routing::{get, post, put};
use axum::{Json, Router};
use hdrcam_files::png_bytes;
use serde_json::Value;

use super::Studio;
use super::dropped::{Announced, Details, Dropped};
use super::export::{Export, Order};
use super::pane::Choice;
use super::tile::Tile;
use super::work::{Edit, Side, Work};
use crate::{Problem, blocking, lock};

type Shared = State<Arc<Studio>>;
type Answer<T = Value> = Result<Json<T>, Problem>;

pub fn routes(studio: Arc<Studio>) -> Router {
    Router::new()
        .route("/", get(describe))
        .route("/tile/{side}", get(tile))
        .route("/edit", post(edit))
        .route("/reference", post(reference))
        .route("/export", post(export))
        .route("/drop", post(announce))
        .route("/drop/{index}", put(receive))
        .route("/open", post(open))
        .with_state(studio)
}

/// Null if none is open.
async fn describe(State(studio): Shared) -> Answer<Option<Value>> {
    blocking(move || Ok(Json(lock(&studio.work).as_ref().map(Work::describe)))).await
}

async fn tile(
    State(studio): Shared,
    Path(side): Path<Side>,
    Query(choice): Query<Choice>,
    Query(tile): Query<Tile>,
) -> Result<impl IntoResponse, Problem> {
    let png =
        blocking(move || Ok(png_bytes(&studio.with(|work| work.tile(side, &choice, &tile))?)?));
    Ok(([(header::CONTENT_TYPE, "image/png")], png.await?))
}

async fn edit(State(studio): Shared, Json(edit): Json<Edit>) -> Answer {
    blocking(move || studio.with(|work| work.edit(edit)).map(Json)).await
}

async fn reference(State(studio): Shared, Json(reference): Json<usize>) -> Answer {
    blocking(move || studio.set_reference(reference).map(Json)).await
}

async fn export(State(studio): Shared, Json(order): Json<Order>) -> Answer<Export> {
    blocking(move || {
        let export = studio.with(|work| work.export(&order, &studio.folder))?;
        studio.host.exported(&export.command);
        Ok(Json(export))
    })
    .await
}

async fn announce(State(studio): Shared, Json(files): Json<Vec<Announced>>) -> Answer<()> {
    blocking(move || {
        *lock(&studio.dropped) = Some(Dropped::new(files)?);
        Ok(Json(()))
    })
    .await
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
    let path = blocking(move || match &*lock(&studio.dropped) {
        Some(dropped) => dropped.place(index, length),
        None => Err(Problem::new("no file was announced")),
    });
    let path = path.await?;
    let bytes = to_bytes(body, length as usize).await.map_err(Problem::new)?;
    blocking(move || Ok(Json(std::fs::write(path, bytes)?))).await
}

async fn open(State(studio): Shared, Json(details): Json<Details>) -> Answer {
    blocking(move || studio.open_dropped(details).map(Json)).await
}
