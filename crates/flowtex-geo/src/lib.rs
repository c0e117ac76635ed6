//! Map and sky projections, and where east and north point on them.
//!
//! | You have | Use |
//! |---|---|
//! | The attributes of a CF grid mapping | [`Projection::from_cf`] |
//! | A PROJ string | [`Projection::from_proj_string`] |
//! | The world coordinate system of a FITS image | [`SkyProjection`] |
//! | Longitudes and latitudes of a grid's nodes | [`Compass::from_neighbors`] |
//!
//! Angles are in degrees, and points on the globe are `[longitude, latitude]`.
//!
//! ```
//! use flowtex_geo::Projection;
//!
//! // To the right of the North Pole, an eastward wind blows straight up the map.
//! let polar = Projection::from_proj_string("+proj=stere +lat_0=90 +R=6371000")?;
//! let [x, y] = polar.compass([1e6, 0.0]).to_grid([10.0, 0.0]);
//! assert!(x.abs() < 1e-3 && (y - 10.0).abs() < 1e-3);
//! # Ok::<(), flowtex_geo::Error>(())
//! ```

mod cf;
mod compass;
mod error;
mod projection;
mod sky;
mod sphere;

pub use compass::Compass;
pub use error::Error;
pub use projection::Projection;
pub use sky::SkyProjection;
