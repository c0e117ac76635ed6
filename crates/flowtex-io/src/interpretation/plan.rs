//! All that assembly needs to make a field.

use super::answer::Evidence;
use super::basis::Basis;
use super::part::Part;
use super::site::Site;
use crate::selection::Eigenvector;

#[derive(Clone, Debug)]
pub(crate) struct Plan<'d> {
    pub quantity: Quantity<'d>,
    pub site: Site<'d>,
    pub basis: Basis<'d>,
    pub masks: Vec<Mask<'d>>,
    /// Degrees by which every vector is turned at the end.
    pub rotation: Option<f64>,
}

/// What the values are, in the stored basis. A component that the picture does not need is `None`.
#[derive(Clone, Debug)]
pub(crate) enum Quantity<'d> {
    Vector {
        components: [Option<Part<'d>>; 3],
        is_signed: bool,
    },
    /// Radians from the first axis of the basis towards the second.
    Angle {
        angle: Part<'d>,
        length: Option<Part<'d>>,
        is_signed: bool,
    },
    /// Q and U, which are a direction with its angle doubled.
    Stokes([Part<'d>; 2]),
    Tensor {
        /// The stored components, and which of them each entry of the matrix is.
        parts: Vec<Part<'d>>,
        entries: [[Option<usize>; 3]; 3],
        eigenvector: Eigenvector,
        is_metric: bool,
        /// Whether it comes from a scan, in which a positive tensor is zero outside the body.
        is_scan: bool,
    },
    /// One part, or the components of a vector whose length is meant.
    Scalar(Vec<Part<'d>>),
}

impl<'d> Quantity<'d> {
    /// The part that gives the units and the name.
    pub(crate) fn first(&self) -> &Part<'d> {
        match self {
            Self::Vector { components, .. } => {
                components.iter().flatten().next().expect("a plane needs a component")
            }
            Self::Angle { angle, length, .. } => length.as_ref().unwrap_or(angle),
            Self::Stokes([q, _]) => q,
            Self::Tensor { parts, .. } | Self::Scalar(parts) => &parts[0],
        }
    }

    pub(crate) fn is_signed(&self) -> bool {
        match self {
            Self::Vector { is_signed, .. } | Self::Angle { is_signed, .. } => *is_signed,
            Self::Stokes(_) | Self::Tensor { .. } => false,
            Self::Scalar(_) => true,
        }
    }
}

/// Marks some samples as missing.
#[derive(Clone, Debug)]
pub(crate) struct Mask<'d> {
    pub source: MaskSource<'d>,
    pub test: MaskTest,
    /// What is recorded about it, apart from the count.
    pub evidence: Evidence,
    pub reason: String,
}

#[derive(Clone, Debug)]
pub(crate) enum MaskSource<'d> {
    /// Arrays at the field's own samples, all of which must meet the test.
    Samples(Vec<Part<'d>>),
    /// An array at other samples, such as the cells where the field is at the points.
    Overlay(Box<(Part<'d>, Site<'d>)>),
}

/// The values of a mask that hide a sample.
#[derive(Clone, Debug)]
pub(crate) enum MaskTest {
    Among(Vec<f64>),
    /// Those below a threshold, and missing ones.
    Below(f64),
    Where(fn(f64) -> bool),
}

impl MaskTest {
    pub(crate) const ZERO: Self = Self::Where(|value| value == 0.0);

    pub(crate) fn hides(&self, value: f64) -> bool {
        match self {
            Self::Among(values) => values.contains(&value),
            Self::Below(threshold) => value < *threshold || value.is_nan(),
            Self::Where(test) => test(value),
        }
    }
}
