//! Weighs the user's selection against the facts that the conventions state, and makes a plan.
//!
//! `field` leads: `components` picks the arrays, `sites` finds where their samples are, `frames`
//! settles the basis, and `masks` finds what is missing. Each records its answers as it goes. The
//! modules below those handle one kind of site or quantity each, and `fit` lays any array on a site.

mod angles;
mod auxiliary;
mod chart;
mod columns;
mod components;
mod context;
mod curvilinear;
mod dimensions;
mod field;
mod fit;
mod frames;
mod lattice;
mod masks;
mod picks;
mod placement;
mod points;
mod polarization;
mod section;
mod sites;
mod stacks;
mod staggering;
mod steps;
pub(crate) mod tensor_kind;
mod tensors;
pub(crate) mod time;
mod turns;
mod unused;
mod vectors;

pub(crate) use context::Context;
pub(crate) use field::{Interpreted, field, menu, scalar};
pub(crate) use placement::{Goal, Precedent};
pub(crate) use steps::Steps;
