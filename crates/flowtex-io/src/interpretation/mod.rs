//! What a dataset means, as plain data.
//!
//! The public [`Interpretation`] holds each answer in words, with its evidence. A [`Plan`] holds the
//! same answers as numbers, and is all that assembly sees.

mod answer;
mod basis;
mod part;
mod plan;
mod record;
mod site;

pub use answer::{Answer, Evidence, Question};
pub(crate) use basis::{Basis, IDENTITY, Matrix, Sky, Turn};
pub(crate) use part::{Along, Part, Tap};
pub(crate) use plan::{Mask, MaskSource, MaskTest, Plan, Quantity};
pub use record::Interpretation;
pub(crate) use record::Record;
pub(crate) use site::{Chart, Cloud, Curves, Layer, Line, Samples, Section, Site, extent};
