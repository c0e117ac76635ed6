//! The batched interface of the engine. It serves the other flowtex crates, and is not stable.
//!
//! `cover` is the loop. `Engine` runs it on the tiles of a picture, with a file for each stage:
//! `seeds`, `trace`, `texels` and `canvas`. Techniques differ only in their [`Shader`].

mod anchors;
mod canvas;
mod channels;
mod cover;
mod lines;
mod patch;
mod renderer;
mod seeds;
mod settings;
mod shader;
mod texels;
mod trace;
mod weighted;

pub use channels::Channels;
pub use cover::{Stages, cover};
pub use lines::Lines;
pub use patch::{Patch, PixelState};
pub use renderer::Engine;
pub use seeds::Batch;
pub use settings::{Blend, Order, Settings};
pub use shader::{Output, Shader, Tile};
pub use texels::{Precision, Samples, Texels};
pub use trace::Tracer;
pub use weighted::{WeightedSum, scattered};
