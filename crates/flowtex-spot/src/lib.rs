//! Spot noise, and directional convolution with two-dimensional kernels.
//!
//! They are two views of one sum, as de Leeuw and van Liere show in *Comparing LIC and Spot Noise*.
//! Spot noise scatters each texel over a shape that is stretched along the flow. Directional
//! convolution gathers each pixel from such a shape. Unlike LIC, both show speed in the texture.
//!
//! ```
//! use flowtex_field::Example;
//! use flowtex_raster::View;
//! use flowtex_spot::{SpotNoise, radius_for_length};
//!
//! let spots = SpotNoise::new().length(20.0).fraction(0.5);
//! let image = spots.render(&Example::Dipole, &View::fit(Example::Dipole.window(), 200)?)?;
//! assert!((image.values().mean().unwrap() - 0.5).abs() < 0.02);
//! assert_eq!(format!("{:.3}", radius_for_length(20.0) / 512.0), "0.005");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod films;
mod flow;
mod footprint;
mod renderer;
mod shaping;
mod spot;
mod spot_noise;
mod swarm;
mod technique;

pub use error::Error;
pub use spot::{Spot, length_for_radius, radius_for_length};
pub use spot_noise::SpotNoise;
