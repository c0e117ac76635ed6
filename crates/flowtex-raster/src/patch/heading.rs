use flowtex_simd::prelude::*;
use flowtex_simd::{f32x16, mask32x16};

/// A vector in each lane.
#[derive(Clone, Copy)]
pub struct Heading<S: Simd> {
    /// Along the rows.
    pub x: f32x16<S>,
    /// Along the columns.
    pub y: f32x16<S>,
}

impl<S: Simd> Heading<S> {
    /// The scalar product.
    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x * other.x + self.y * other.y
    }

    /// `self + factor * other`.
    #[inline(always)]
    pub fn plus(self, factor: f32, other: Self) -> Self {
        Self { x: self.x + other.x * factor, y: self.y + other.y * factor }
    }

    /// `self` in the lanes of `mask`, and `other` in the rest.
    #[inline(always)]
    pub fn or(self, mask: mask32x16<S>, other: Self) -> Self {
        Self { x: mask.select(self.x, other.x), y: mask.select(self.y, other.y) }
    }

    /// Both components times `factor`.
    #[inline(always)]
    pub fn scaled(self, factor: impl SimdInto<f32x16<S>, S>) -> Self {
        let factor = factor.simd_into(self.x.simd);
        Self { x: self.x * factor, y: self.y * factor }
    }
}
