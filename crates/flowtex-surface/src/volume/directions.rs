//! Each voxel's direction in one word, so that a trilinear look-up takes 8 reads rather than 24.

use flowtex_field::Voxels;
use flowtex_simd::prelude::*;
use flowtex_simd::{f32x16, gather, i32x16, mask32x16};
use rayon::prelude::*;

pub(super) type Points<S> = [f32x16<S>; 3];

pub(super) struct Directions {
    /// Three components of 10 bits, then the lowest bit set if the voxel is missing.
    words: Vec<f32>,
    size: [usize; 3],
}

#[inline(always)]
pub(super) fn dot<S: Simd>(a: Points<S>, b: Points<S>) -> f32x16<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Directions {
    pub(super) fn new(flow: &[Voxels; 3]) -> Self {
        let (components, spacing) =
            (flow.each_ref().map(|c| c.values().as_slice().unwrap_or_default()), flow[0].spacing());
        let word = |index: usize| {
            let vector = [0, 1, 2]
                .map(|axis| f64::from(components[axis][index]) * (spacing[0] / spacing[axis]));
            let length = crate::vector::norm(vector);
            let [x, y, z] =
                vector.map(|c| ((511.0 * c / length + 1024.5) as u32).wrapping_sub(1024) & 1023);
            f32::from_bits(if length.is_normal() {
                x << 22 | y << 12 | z << 2
            } else {
                u32::from(!length.is_finite())
            })
        };
        Self {
            words: (0..components[0].len()).into_par_iter().map(word).collect(),
            size: flow[0].size(),
        }
    }

    /// The lanes that are within the grid, and whose nearest voxel has a vector.
    #[inline(always)]
    pub(super) fn has_data<S: Simd>(&self, at: Points<S>) -> mask32x16<S> {
        let (mut inside, mut index) = (at[0].simd_eq(at[0]), i32x16::splat(at[0].simd, 0));
        for axis in [2, 1, 0] {
            inside &= at[axis].simd_ge(-0.5) & at[axis].simd_lt(self.size[axis] as f32 - 0.5);
            index = index * self.size[axis] as i32 + (at[axis] + 0.5).to_int::<i32x16<S>>();
        }
        inside & (gather(&self.words, index.bitcast()).bitcast::<i32x16<S>>() & 1).simd_eq(0)
    }

    /// The unit direction at each position; zero where there is none.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, at: Points<S>) -> Points<S> {
        let (zero, mut first, mut shares) =
            (f32x16::splat(at[0].simd, 0.0), i32x16::splat(at[0].simd, 0), at);
        for axis in [2, 1, 0] {
            let low: i32x16<S> = at[axis].max(0.0).min(self.size[axis] as f32 - 1.5).to_int();
            shares[axis] = (at[axis] - low.to_float::<f32x16<S>>()).max(0.0).min(1.0);
            first = first * self.size[axis] as i32 + low;
        }
        let (strides, mut sum) = ([1, self.size[0], self.size[0] * self.size[1]], [zero; 3]);
        for corner in 0..8 {
            let (mut weight, mut offset) = (zero + 1.0, 0);
            for axis in 0..3 {
                let is_high = corner >> axis & 1;
                weight *= if is_high == 1 { shares[axis] } else { -shares[axis] + 1.0 };
                offset += is_high * strides[axis];
            }
            let word: i32x16<S> = gather(&self.words, (first + offset as i32).bitcast()).bitcast();
            for (axis, sum) in sum.iter_mut().enumerate() {
                *sum += weight * ((word << (10 * axis as u32)) >> 22).to_float::<f32x16<S>>();
            }
        }
        let length = dot(sum, sum).sqrt().max(1e-3);
        [sum[0] / length, sum[1] / length, sum[2] / length]
    }
}
