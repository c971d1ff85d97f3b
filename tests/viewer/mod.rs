//! `hdrcam view`, in a browser and through its requests.

mod bracket;
mod guards;
mod live;
mod page;
mod server;

/// The text of the element with this `id`, as a JavaScript expression.
fn text_of(id: &str) -> String {
    format!("document.getElementById('{id}').textContent")
}
