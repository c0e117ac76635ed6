use flowtex_field::Window;

use crate::Metric;
use crate::index::probes;

/// A grid of points over the window at which to take measures, and which of them lie in holes.
#[derive(Clone, Debug)]
pub(crate) struct Probes {
    window: Window,
    /// The number of points along each side.
    pub(crate) side: usize,
    has_metric: Vec<bool>,
}

impl Probes {
    pub(crate) fn new(metric: &(impl Metric + ?Sized), window: Window, side: usize) -> Self {
        let points = probes([window.min(), window.max()], side);
        Self { window, side, has_metric: points.map(|point| metric.at(point).is_some()).collect() }
    }

    /// The points that are not in a hole.
    pub(crate) fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let points = probes([self.window.min(), self.window.max()], self.side);
        points.zip(&self.has_metric).filter_map(|(point, &has_metric)| has_metric.then_some(point))
    }

    /// Whether the probe nearest to a point is not in a hole.
    pub(crate) fn has_metric(&self, point: [f64; 2]) -> bool {
        let [column, row] = [0, 1].map(|axis| {
            let fraction = (point[axis] - self.window.min()[axis]) / self.window.size()[axis];
            ((fraction * self.side as f64) as usize).min(self.side - 1)
        });
        self.has_metric[row * self.side + column]
    }
}
