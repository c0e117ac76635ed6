//! The native module under the Python package, which maps its keywords on to the typed
//! settings that all front ends share.
#![cfg(feature = "python")]

mod arrays;
mod call;
mod draw;
mod field;
mod keywords;
mod lines;
mod samples;
mod taps;

#[pyo3::pymodule]
mod _flowtex {
    #[pymodule_export]
    use crate::{
        draw::{animate, blocks, frame, render, shade},
        field::{Field, Grid},
        lines::streamlines,
        samples::{pack_field, pack_metric},
        taps::convolve,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
