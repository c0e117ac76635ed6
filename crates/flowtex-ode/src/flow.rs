use flowtex_field::VectorField;

/// What a [`Tracer`](crate::Tracer) follows in `N` dimensions. Every [`VectorField`] is a
/// `Flow<2>`.
pub trait Flow<const N: usize> {
    /// A vector along the flow, in the coordinates of `point`; NaN where there is no data.
    fn heading(&self, point: [f64; N]) -> [f64; N];

    /// False if a heading and its opposite mean the same.
    fn has_sign(&self) -> bool {
        true
    }

    /// Whether a point with no data lies beyond the border, rather than in a gap.
    fn is_outside(&self, _point: [f64; N]) -> bool {
        false
    }

    /// Whether a gap reaches into the box between two corners. The default knows of none, so
    /// only gaps that are wider than an eighth of a step are sure to be found.
    fn is_blocked(&self, _min: [f64; N], _max: [f64; N]) -> bool {
        false
    }
}

impl<F: VectorField + ?Sized> Flow<2> for F {
    fn heading(&self, point: [f64; 2]) -> [f64; 2] {
        let [u, v] = self.at(point);
        [u, v * self.domain().v_scale(point[1])]
    }

    fn has_sign(&self) -> bool {
        self.is_signed()
    }

    fn is_outside(&self, point: [f64; 2]) -> bool {
        !self.domain().contains(point)
    }

    fn is_blocked(&self, min: [f64; 2], max: [f64; 2]) -> bool {
        self.has_gap_within(min, max)
    }
}
