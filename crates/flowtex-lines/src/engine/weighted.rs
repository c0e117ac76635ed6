//! Seeding and depositing where a line has no left and right side to keep apart: in a volume, and
//! on charts that meet at any angle.

/// The lines that have crossed a cell, each weighted by its nearness to the cell's centre.
#[derive(Clone, Copy, Debug, Default)]
pub struct WeightedSum {
    /// The total weight. A line through the centre gives 1.
    pub weight: f32,
    sum: f32,
}

impl WeightedSum {
    /// A cell that never needs a line, and whose mean is NaN.
    pub const UNWANTED: Self = Self { weight: f32::NAN, sum: 0.0 };

    /// The weight of a line at this squared distance from a cell's centre, in cells. Equal weights
    /// would show as stair steps.
    #[inline(always)]
    pub fn nearness(squared_distance: f32) -> f32 {
        (1.0 - squared_distance * (1.0 / 0.6)).max(0.1).powi(8)
    }

    /// Adds the value of a line.
    #[inline(always)]
    pub fn add(&mut self, weight: f32, value: f32) {
        self.weight += weight;
        self.sum += weight * value;
    }

    /// The weighted mean, or NaN if no line has crossed the cell.
    #[inline(always)]
    pub fn mean(self) -> f32 {
        self.sum / self.weight
    }
}

/// Every number below `count` once, in an order that spreads each stretch of it evenly.
///
/// The stride is the golden section of the count. Sobol's sequence would need a grid whose sides
/// are powers of two.
pub fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let is_coprime = |&stride: &usize| {
        let (mut a, mut b) = (stride, count);
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a == 1
    };
    let stride = ((0.618_034 * count as f64) as usize..=count).find(is_coprime).unwrap_or(1);
    (0..count).scan(0, move |at, _| {
        *at += stride;
        *at -= if *at >= count { count } else { 0 };
        Some(*at)
    })
}
