//! The native module under the Python package, which maps its keywords on to the typed
//! settings that all front ends share.
#![cfg(feature = "python")]

mod arrays;
mod call;
mod dataset;
mod draw;
mod field;
mod figure;
mod film;
mod keywords;
mod lines;
mod samples;
mod scalar;
mod space;
mod taps;
mod warp;

#[pyo3::pymodule]
mod _flowtex {
    #[pymodule_export]
    use crate::{
        dataset::Memory,
        draw::{animate, blocks, frame, render},
        field::{Field, Grid},
        figure::{shade, tones},
        film::Film,
        keywords::option_names,
        lines::streamlines,
        samples::{pack_field, pack_metric},
        scalar::Scalar,
        space::{save_surface, save_volume, surface, volume},
        taps::convolve,
        warp::Warp,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
