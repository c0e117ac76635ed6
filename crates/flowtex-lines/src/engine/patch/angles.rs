//! The direction of the field at every pixel, in 2⁻¹⁶ turns.

use std::hint::select_unpredictable;

use flowtex_field::VectorField;
use flowtex_raster::View;
use flowtex_simd::{LANES, SimdLevel, dispatch};

use super::{Patch, PixelState};
use crate::engine::trace::DOWNSTREAM_REFERENCE;

/// Marks a pixel with no direction. Every angle is even.
pub(super) const NO_ANGLE: i16 = 1;

/// The angles of a patch, with a border of pixels that have none.
#[derive(Debug, Default)]
pub(super) struct Angles {
    values: Vec<i16>,
    pitch: usize,
    /// That of the patch.
    pub size: [usize; 2],
}

impl Angles {
    /// The pixels before the first row and column.
    const BORDER: usize = 1;

    fn resize(&mut self, size: [usize; 2], is_filled: bool) {
        // Rows are read in whole registers, which may start on their last pixel.
        self.pitch = size[0] + Self::BORDER + 2 * LANES + 2;
        if self.size != size || !is_filled {
            self.values.clear();
        }
        self.size = size;
        self.values.resize(self.pitch * (size[1] + Self::BORDER + 2), NO_ANGLE);
    }

    /// The angles from a pixel onwards, which may be one before the first row or column.
    #[inline(always)]
    pub(super) fn from(&self, column: isize, row: isize) -> &[i16] {
        let [column, row] = [column, row].map(|c| Self::BORDER.wrapping_add_signed(c));
        &self.values[row * self.pitch + column..]
    }

    #[inline(always)]
    pub(super) fn at(&self, [column, row]: [i32; 2]) -> Option<i16> {
        if column as usize >= self.size[0] || row as usize >= self.size[1] {
            return None;
        }
        Some(self.from(column as isize, row as isize)[0]).filter(|&angle| angle != NO_ANGLE)
    }

    fn row_mut(&mut self, row: usize) -> &mut [i16] {
        &mut self.values[(row + Self::BORDER) * self.pitch + Self::BORDER..]
    }
}

impl Patch {
    /// The angle at a pixel, counted from the corner of the tile, if it has a direction.
    #[inline(always)]
    pub(in crate::engine) fn angle_at(&self, pixel: [i32; 2]) -> Option<i16> {
        self.angles.at(pixel.map(|c| c + self.margin as i32))
    }

    /// The same, turned the way that a line from there counts as downstream.
    pub(in crate::engine) fn downstream_at(&self, pixel: [i32; 2]) -> Option<i16> {
        let angle = self.angle_at(pixel)?;
        let from_reference = angle.wrapping_sub((DOWNSTREAM_REFERENCE >> 16) as i16);
        let is_reversed = !self.is_signed && from_reference.unsigned_abs() > 16_384;
        Some(if is_reversed { angle ^ i16::MIN } else { angle })
    }

    /// Reads the field, and the state of each pixel that has no direction.
    pub(super) fn load_angles(&mut self, level: SimdLevel, field: &dyn VectorField, view: &View) {
        self.angles.resize(self.area().size(), self.inside == self.area());
        if self.inside.size().contains(&0) {
            return;
        }
        let (centers, domain) = (view.lattice(self.inside), field.domain());
        let [rows, columns] = self.area().place_of(&self.inside);
        let aspect = view.step()[0] / view.step()[1];
        let width = self.width();
        // A map that does not go round the globe may be in view twice, with nothing between.
        let absent = |column| match domain.spans(0, centers.x(column)) {
            true => PixelState::Missing,
            false => PixelState::Outside,
        };
        let absent: Vec<PixelState> = (0..columns.len()).map(absent).collect();
        let mut narrow = [(); 2].map(|()| vec![0.0; columns.len()]);
        field.sample(&centers, &mut |row, u, v| {
            let v_scale = domain.v_scale(centers.y(row)) * aspect;
            let row = rows.start + row;
            let angles = &mut self.angles.row_mut(row)[columns.clone()];
            // Neither component grows, so neither can overflow.
            let scales = [1.0, v_scale].map(|scale| scale / v_scale.max(1.0));
            if dispatch!(level, _ => to_angles([u, v], scales, &mut narrow, angles)) {
                return;
            }
            let mask = &mut self.mask[row * width..][columns.clone()];
            let (states, has_extremes) =
                dispatch!(level, _ => classify(angles, [u, v], &absent, mask));
            self.states |= states;
            if has_extremes {
                mend_extremes([u, v], scales, angles);
            }
        });
    }
}

/// The angle of a vector, or [`NO_ANGLE`] if it is missing or too near the limits of `f32`.
#[inline(always)]
fn angle_of(u: f32, v: f32) -> u32 {
    // Adding 1.5 × 2²⁴ rounds a small number to an even one, and leaves its half in the low bits.
    const ROUND: f32 = 25_165_824.0;
    let sum = v.abs() + u.abs();
    // The tangent of the angle from the diagonal of the first quadrant.
    let t = (v.abs() - u.abs()) / sum;
    let square = t * t;
    let arctangent =
        t * (10_422.6 - 3_350.1 * square) + t * (square * square) * (1_525.6 - 406.1 * square);
    let in_quadrant = (arctangent + (8192.0 + ROUND)).to_bits() << 1;
    // All ones where the signs differ. Then the next line negates.
    let mirror = ((u.to_bits() ^ v.to_bits()).cast_signed() >> 31).cast_unsigned();
    let angle = (in_quadrant ^ mirror).wrapping_sub(mirror) ^ (u.to_bits() >> 31 << 15);
    select_unpredictable((sum > 1e-25) & (sum < 1e30), angle, NO_ANGLE as u32)
}

/// Writes the angles of a row, and returns whether every vector has one.
#[inline(always)]
fn to_angles(
    components: [&[f64]; 2],
    scales: [f64; 2],
    narrow: &mut [Vec<f32>; 2],
    angles: &mut [i16],
) -> bool {
    // Narrowing in a loop of its own lets the next one fill whole registers.
    for axis in 0..2 {
        for (narrow, &component) in narrow[axis].iter_mut().zip(components[axis]) {
            *narrow = (component * scales[axis]) as f32;
        }
    }
    let mut any_missing = 0;
    for (out, (&u, &v)) in angles.iter_mut().zip(narrow[0].iter().zip(&narrow[1])) {
        let angle = angle_of(u, v);
        *out = angle as i16;
        any_missing |= angle;
    }
    any_missing & NO_ANGLE as u32 == 0
}

/// Finds the state of each pixel of a row, where `absent` is that of one with no vector. Returns
/// the bits of the states that occur, and whether any valid pixel is still without an angle.
#[inline(always)]
fn classify(
    angles: &[i16],
    [u, v]: [&[f64]; 2],
    absent: &[PixelState],
    out: &mut [PixelState],
) -> (u8, bool) {
    for ((out, &absent), (u, v)) in out.iter_mut().zip(absent).zip(u.iter().zip(v)) {
        // The bits of positive floats are in the order of their values, and those of NaN are last.
        let size = u.abs().to_bits().cast_signed().max(v.abs().to_bits().cast_signed());
        let present = select_unpredictable(size == 0, PixelState::Zero, PixelState::Valid);
        *out = select_unpredictable(size < f64::INFINITY.to_bits().cast_signed(), present, absent);
    }
    let mut states = 0;
    let mut has_extremes = false;
    for (&state, &angle) in out.iter().zip(angles) {
        states |= state as u8;
        has_extremes |= (state == PixelState::Valid) & (angle == NO_ANGLE);
    }
    (states, has_extremes)
}

/// Finds the angles of the vectors that were too large or too small, by scaling each first.
fn mend_extremes([u, v]: [&[f64]; 2], scales: [f64; 2], angles: &mut [i16]) {
    // Dividing by a power of two is exact, so the field's scale cannot change a picture.
    let normalized = |vector: [f64; 2]| {
        let size = vector[0].abs().max(vector[1].abs()).max(f64::MIN_POSITIVE);
        vector.map(|component| component / f64::from_bits(size.to_bits() >> 52 << 52))
    };
    for (angle, (&u, &v)) in angles.iter_mut().zip(u.iter().zip(v)) {
        if *angle == NO_ANGLE {
            let [u, v] = normalized([u, v]);
            let [u, v] = normalized([u * scales[0], v * scales[1]]);
            *angle = angle_of(u as f32, v as f32) as i16;
        }
    }
}
