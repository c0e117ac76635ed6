//! Line integral convolution in a compute shader, on [wgpu](https://wgpu.rs).
//!
//! The crate is empty without its `wgpu` feature.
//!
//! | To | Use |
//! |---|---|
//! | Open a device, or share your application's | `Gpu` |
//! | Draw images, strips and films, as with any technique | `GpuLic` |
//! | Draw in colour into your own texture, with no copy back | `Layer` |
//!
//! Every pixel traces its own streamline, as in the fine-grained algorithm of Hege and Stalling,
//! *LIC: Acceleration, Animation, and Zoom*, §6.1.2. The field and the texture are read on the
//! processor, once for each pixel, so any field will do: a grid, a mesh, a closure or a projection.
//!
//! The tests run on a software Vulkan device. Speed on real hardware has not been measured.

#![cfg(feature = "wgpu")]

mod colors;
mod device;
mod error;
mod job;
mod layer;
mod lic;
mod part;
mod patch;
mod renderer;
mod weights;

pub use device::Gpu;
pub use error::Error;
pub use layer::Layer;
pub use lic::GpuLic;
/// The version of wgpu that devices and textures must come from.
pub use wgpu;
