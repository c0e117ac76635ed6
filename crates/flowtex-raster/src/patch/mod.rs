//! A tile's own copy of what it reads, one entry to a pixel.
//!
//! Every kind of field and texture is brought to this form, so each technique has one fast path.
//! This is shared by the flowtex crates, and is not a stable interface.

mod directions;
mod ground;
mod heading;
mod texels;

pub use directions::off_center;
pub use ground::Ground;
pub use heading::Heading;
pub use texels::Texels;

use crate::{Area, View};
use flowtex_field::{ScalarField, VectorField};
use flowtex_simd::prelude::*;
use flowtex_simd::{SimdLevel, f32x16, u32x16};

/// A field over a tile and its margin. Positions count pixels from the corner of the margin.
#[derive(Debug, Default)]
pub struct Patch {
    tile: Area,
    margin: usize,
    /// The angles of the latest three rows, while loading.
    angles: Vec<u32>,
    /// The bits of each angle with its gradient.
    directions: Vec<f32>,
    ground: Vec<Ground>,
    /// Whether any ground is other than open.
    has_obstacles: bool,
    /// Whether any is missing or a barrier.
    has_gaps: bool,
    signed: bool,
    /// Whether the view is one period of the field, along x and y.
    wraps: [bool; 2],
}

impl Patch {
    /// Reads `field` at the centre of each pixel of `tile`, and `margin` pixels round it.
    pub fn load(
        &mut self,
        level: SimdLevel,
        field: &dyn VectorField,
        view: &View,
        tile: Area,
        margin: usize,
    ) {
        (self.tile, self.margin, self.signed) = (tile, margin.max(1), field.is_signed());
        self.wraps = wraps(&field.domain(), view);
        let len = self.width() * self.height();
        self.angles.resize(3 * self.width(), 0);
        self.directions.resize(len, 0.0);
        self.ground.clear();
        self.ground.resize(len, Ground::Open);
        (self.has_obstacles, self.has_gaps) = (false, false);
        self.load_directions(level, field, view);
        self.mark_thin_gaps(field, view);
        if self.has_gaps {
            self.mark_pinches();
        }
    }

    /// The pixels to be drawn.
    #[inline]
    pub fn tile(&self) -> Area {
        self.tile
    }

    /// The position of the tile's corner, on both axes.
    #[inline]
    pub fn margin(&self) -> usize {
        self.margin
    }

    /// The tile with its margin.
    #[inline]
    pub fn area(&self) -> Area {
        self.tile.grown(self.margin)
    }

    /// The number of columns, the margin included.
    #[inline]
    pub fn width(&self) -> usize {
        self.area().width()
    }

    /// The number of rows, the margin included.
    #[inline]
    pub fn height(&self) -> usize {
        self.area().height()
    }

    /// Whether the field tells upstream from downstream.
    pub fn is_signed(&self) -> bool {
        self.signed
    }

    /// What each pixel stands on.
    pub fn ground(&self) -> &[Ground] {
        &self.ground
    }

    /// The ground of one row of the tile itself.
    #[inline]
    pub fn tile_ground(&self, row: usize) -> &[Ground] {
        &self.ground[(row + self.margin) * self.width() + self.margin..][..self.tile.width()]
    }

    /// Whether any ground is other than open.
    #[inline]
    pub fn has_obstacles(&self) -> bool {
        self.has_obstacles
    }

    /// Whether any is missing, or a barrier.
    pub fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    /// Whether the view is one period of the field, along x and y.
    pub fn wraps(&self) -> [bool; 2] {
        self.wraps
    }

    /// The index of the pixel under each lane. Off the patch it is that of any pixel or of none,
    /// which does no harm: a point there is too far along its line from the tile to count in it.
    #[inline(always)]
    pub fn index<S: Simd>(&self, x: f32x16<S>, y: f32x16<S>) -> u32x16<S> {
        whole(y) * self.width() as u32 + whole(x)
    }

    /// Reads a scalar field at the same pixels, through `convert`.
    pub fn load_scalar(
        &self,
        scalar: &dyn ScalarField,
        view: &View,
        out: &mut Vec<f32>,
        convert: impl Fn(f64) -> f32,
    ) {
        out.clear();
        scalar.sample(&view.lattice(self.area()), &mut |_, values| {
            out.extend(values.iter().map(|&value| convert(value)));
        });
    }
}

/// Whether a view is one period of a field, along x and y.
pub fn wraps(domain: &flowtex_field::Domain, view: &View) -> [bool; 2] {
    [0, 1].map(|axis| {
        domain.periods()[axis]
            .is_some_and(|period| (period / view.window().size()[axis] - 1.0).abs() < 1e-9)
    })
}

/// The whole part of positions; negative ones wrap round. The signed conversion is the fast one.
#[inline(always)]
pub fn whole<S: Simd>(position: f32x16<S>) -> u32x16<S> {
    position.to_int::<flowtex_simd::i32x16<S>>().bitcast()
}
