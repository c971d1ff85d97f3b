//! A page that shows a camera live, and retouches a bracket. `docs/viewer.md` is its manual.
//!
//! The server owns all state, and numbers its revisions. A page sends changes and draws what it is
//! sent. It asks for each picture when it is ready for one, so a slow browser holds nothing up.

mod bracket;
mod error;
mod guard;
mod live;
mod names;
mod notices;
mod page;
mod state;

use std::net::{SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use axum::middleware::from_fn_with_state;
use hdrcam_link::CameraAddress;

use bracket::Studio;
pub use bracket::{Call, Host, Opened};
pub use error::{Problem, ServeError};
use live::Live;
use notices::Notices;

/// How soon the end is noticed.
const TICK: Duration = Duration::from_millis(50);

/// What a [`Viewer`] shows, and where it saves.
pub struct Options {
    /// The camera. It is taken control of only while it is watched, steered or recorded.
    pub camera: CameraAddress,
    /// A bracket to begin with, and the call that opened it.
    pub bracket: Option<(Call, Opened)>,
    /// The folder for frames, recordings and exports.
    pub folder: PathBuf,
    /// What opens further brackets.
    pub host: Box<dyn Host>,
}

/// A server that listens, and does not answer yet.
pub struct Viewer {
    listener: TcpListener,
    address: SocketAddr,
}

impl Viewer {
    /// Port 0 picks a free one.
    pub fn bind(address: SocketAddr) -> Result<Self, ServeError> {
        let bind = || {
            let listener = TcpListener::bind(address)?;
            listener.set_nonblocking(true)?;
            Ok(Self { address: listener.local_addr()?, listener })
        };
        bind().map_err(|cause| ServeError::Listen { address, cause })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Serves until `stop` is set. A recording or an export is then finished, and the camera freed.
    /// Strokes that were never exported are saved as a mask, whose path this gives.
    pub fn serve(self, options: Options, stop: &AtomicBool) -> Result<Option<PathBuf>, ServeError> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let Options { camera, bracket, folder, host } = options;
        let host: Arc<dyn Host> = host.into();
        let notices = Arc::new(Notices::new(host.clone()));
        let live = Arc::new(Live::new(camera, folder.clone(), notices.clone()));
        let studio = Arc::new(Studio::new(host, notices.clone(), folder, bracket));
        let routes = page::routes()
            .merge(state::routes(live.clone(), studio.clone(), notices))
            .nest("/api/live", live::routes(live.clone()))
            .nest("/api/bracket", bracket::routes(studio.clone()))
            .layer(from_fn_with_state(self.address.ip(), guard::check));

        std::thread::scope(|scope| {
            scope.spawn(|| live.work());
            let served = runtime.block_on(async {
                let listener = tokio::net::TcpListener::from_std(self.listener)?;
                let listener = axum::serve::ListenerExt::tap_io(listener, |connection| {
                    connection.set_nodelay(true).ok();
                });
                tokio::spawn(axum::serve(listener, routes).into_future());
                while !stop.load(Ordering::Relaxed) {
                    tokio::time::sleep(TICK).await;
                }
                Ok::<_, ServeError>(())
            });
            live.end();
            served
        })?;
        Ok(studio.rescue()?)
    }
}

/// One request's panic must not end all later ones.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` off the thread that serves.
async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
) -> Result<T, Problem> {
    tokio::task::spawn_blocking(work).await.map_err(Problem::new)?
}
