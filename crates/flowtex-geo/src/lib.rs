//! Map projections of fields, with coastlines and a graticule.
//!
//! | You have | Use |
//! |---|---|
//! | A field on the globe, to be drawn in a projection | [`Map`] |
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
#[cfg(feature = "coastlines")]
mod coastlines;
mod compass;
mod error;
mod frame;
mod graticule;
mod kind;
mod limb;
mod map;
mod projected;
mod projection;
mod quadtree;
mod shortcut;
mod sky;
mod sphere;
mod trace;
mod warp;

pub use compass::Compass;
pub use error::Error;
pub use graticule::GridLine;
pub use kind::MapKind;
pub use map::Map;
pub use projected::Projected;
pub use projection::Projection;
pub use sky::SkyProjection;
pub use trace::Polyline;
