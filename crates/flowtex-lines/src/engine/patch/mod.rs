//! A tile's own copy of the field, over the tile and a margin.
//!
//! Every kind of field is brought to this form, so the engine has one fast path.

mod angles;
mod lattice;
mod mask;

pub use mask::PixelState;

use flowtex_field::{Domain, ScalarField, VectorField};
use flowtex_raster::{Area, TILE_SIZE, View};
use flowtex_simd::prelude::*;
use flowtex_simd::{Pairs, u32x16};

use super::Settings;

/// The pixels in a margin beyond the reach of a kernel: one for the tangent at its last point, and
/// the outermost, which have no gradient.
const RIM: usize = 3;
/// Positions must not wrap until this far outside the patch, which a step may leave.
const GUARD: usize = 32;
/// Finer positions would not improve the picture.
const MAX_FRACTION_BITS: u32 = 6;

/// A field over a tile and its margin.
///
/// Positions count from the corner of the tile. Tables have an entry for each pixel of
/// [`area`](Self::area), row by row.
#[derive(Debug, Default)]
pub struct Patch {
    tile: Area,
    margin: usize,
    fraction_bits: u32,
    /// The smallest rectangle that holds the pixels within the field's border.
    inside: Area,
    angles: angles::Angles,
    lattice: lattice::Lattice,
    mask: Vec<PixelState>,
    /// A bit for each state that occurs within `inside`.
    states: u8,
    is_signed: bool,
    wraps: [bool; 2],
    is_whole_view: bool,
}

impl Patch {
    /// The margin that lines need if they run `reach` pixels past a tile.
    pub fn margin_for(reach: usize) -> usize {
        // With an even margin, neighbouring tiles put their nodes on the same pixels.
        (reach + RIM).next_multiple_of(2)
    }

    /// Reads `field` at the centre of each pixel of `tile`, and for `reach` pixels round it.
    pub fn load(
        &mut self,
        settings: &Settings,
        field: &dyn VectorField,
        view: &View,
        tile: Area,
        reach: usize,
    ) {
        let domain = field.domain();
        self.tile = tile;
        self.margin = Self::margin_for(reach);
        // A long kernel leaves fewer of a position's 15 bits for its fraction.
        let whole_bits = (TILE_SIZE + self.margin + GUARD).next_power_of_two().ilog2();
        self.fraction_bits = (15 - whole_bits).min(MAX_FRACTION_BITS);
        self.inside = inside(&domain, view, self.area());
        self.is_signed = field.is_signed();
        self.wraps = view.wraps(&domain);
        self.is_whole_view = tile == view.area() && self.wraps == [false; 2];

        self.clear_mask();
        self.load_angles(settings.level, field, view);
        self.mark_barriers(settings.level, field, view);
        self.lattice.load(settings, &self.angles, self.is_signed);
    }

    /// The pixels to be drawn.
    #[inline]
    pub fn tile(&self) -> Area {
        self.tile
    }

    /// The pixels between the tile and the edge of the patch.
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

    /// Whether the view is one period of the field, along x and y.
    pub fn wraps(&self) -> [bool; 2] {
        self.wraps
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

    /// The binary places of a position.
    #[inline(always)]
    pub(super) fn fraction_bits(&self) -> u32 {
        self.fraction_bits
    }

    pub(super) fn inside(&self) -> Area {
        self.inside
    }

    /// Whether the tile has no neighbour, not even itself.
    pub(super) fn is_whole_view(&self) -> bool {
        self.is_whole_view
    }

    /// The index of the pixel under each lane. Off the patch it is that of any pixel or of none,
    /// which does no harm: a point there is too far along its line from the tile to count in it.
    #[inline(always)]
    pub(super) fn index<S: Simd>(&self, position: Pairs<S>) -> u32x16<S> {
        self.indexer(position.0.simd).of(position)
    }

    #[inline(always)]
    pub(super) fn indexer<S: Simd>(&self, simd: S) -> Indexer<S> {
        Indexer {
            fraction_bits: self.fraction_bits,
            strides: Pairs::splat(simd, [1, self.width() as i16]),
            corner: (self.margin * self.width() + self.margin) as i32,
        }
    }
}

/// What [`Patch::index`] needs, held in registers for a loop.
#[derive(Clone, Copy)]
pub(super) struct Indexer<S: Simd> {
    fraction_bits: u32,
    strides: Pairs<S>,
    corner: i32,
}

impl<S: Simd> Indexer<S> {
    #[inline(always)]
    pub(super) fn of(&self, position: Pairs<S>) -> u32x16<S> {
        ((position >> self.fraction_bits).dot(self.strides) + self.corner).bitcast()
    }
}

/// The smallest rectangle that holds the pixels of `area` whose centres are within the domain.
fn inside(domain: &Domain, view: &View, area: Area) -> Area {
    let centers = view.lattice(area);
    let [columns, rows] = [0, 1].map(|axis| {
        let center = |index| if axis == 0 { centers.x(index) } else { centers.y(index) };
        let mut within = (0..area.size()[axis]).filter(|&index| domain.spans(axis, center(index)));
        let first = within.next();
        first.map_or(0..0, |first| first..within.next_back().unwrap_or(first) + 1)
    });
    let [left, bottom] = area.corner();
    let size =
        if columns.is_empty() || rows.is_empty() { [0; 2] } else { [columns.len(), rows.len()] };
    Area::new([left + columns.start as i64, bottom + rows.start as i64], size)
}
