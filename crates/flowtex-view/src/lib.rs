//! A page on which to pan and zoom in a vector field, served to this machine alone.
//!
//! This crate is the `flowtex view` command. Its routes are stable, but its Rust items are not.
//!
//! ```no_run
//! use flowtex::raster::Schedule;
//!
//! let options = vec!["--example=dipole".to_owned()];
//! flowtex_view::Viewer::bind(8642, None, options, Schedule::new())?.serve()?;
//! # Ok::<(), flowtex_scene::Error>(())
//! ```

mod cache;
mod data;
mod describe;
mod layer;
mod menus;
mod routes;
mod settings;
mod studio;

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use flowtex::prelude::*;
use flowtex_scene::{Error, Result};

use crate::studio::Studio;

/// A server that has its data and its port.
pub struct Viewer {
    studio: Arc<Studio>,
    listener: TcpListener,
    address: SocketAddr,
}

impl std::fmt::Debug for Viewer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Viewer").field("address", &self.address).finish_non_exhaustive()
    }
}

impl Viewer {
    /// Checks the options against the data, and takes a port on 127.0.0.1; any free one for 0.
    ///
    /// `options` are those of `flowtex render`, each a word such as `--length=30`. Without a `dataset`,
    /// the files among them are opened, and may be a series in time. No other file is ever opened.
    pub fn bind(
        port: u16,
        dataset: Option<Arc<Dataset>>,
        options: Vec<String>,
        schedule: Schedule<'static>,
    ) -> Result<Self> {
        let studio = Arc::new(Studio::new(dataset, options, schedule)?);
        let refused = |cause: std::io::Error| {
            let cause = if cause.kind() == ErrorKind::AddrInUse {
                "it is in use".to_owned()
            } else {
                cause.to_string()
            };
            Error::Input(format!(
                "port {port} cannot be opened: {cause}; choose another with --port"
            ))
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(refused)?;
        listener.set_nonblocking(true).map_err(refused)?;
        Ok(Self { studio, address: listener.local_addr().map_err(refused)?, listener })
    }

    /// Where the page is.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Each assumption made in reading the data.
    pub fn notes(&self) -> Vec<String> {
        self.findings().notes
    }

    /// The notes and the warnings about the input.
    pub fn findings(&self) -> flowtex_scene::Findings {
        self.studio.input().map(|input| input.findings()).unwrap_or_default()
    }

    /// Answers requests for as long as the process lives.
    pub fn serve(self) -> Result<()> {
        use axum::serve::ListenerExt;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let served = runtime.and_then(|runtime| {
            runtime.block_on(async {
                let listener = tokio::net::TcpListener::from_std(self.listener)?;
                // Without this a tile's last packet may wait 40 ms for an acknowledgement.
                let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
                axum::serve(listener, routes::router(self.studio)).await
            })
        });
        served.map_err(|cause| Error::Input(format!("the server stopped: {cause}")))
    }
}
