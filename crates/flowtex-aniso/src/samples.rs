use flowtex_field::Window;

use crate::Ellipse;
use crate::index::Index;
use crate::probes::Probes;

/// Ellipses that a [`Sampler`](crate::Sampler) has packed.
#[derive(Clone, Debug)]
pub struct Samples {
    pub(crate) ellipses: Vec<Ellipse>,
    pub(crate) index: Index,
    pub(crate) probes: Probes,
}

impl Samples {
    /// The ellipses, with neighbours mostly near each other in the list.
    pub fn ellipses(&self) -> &[Ellipse] {
        &self.ellipses
    }

    /// The window that holds their centres.
    pub fn window(&self) -> Window {
        self.index.window
    }

    /// Every ellipse that shows in the window. On a periodic domain, one that crosses the border
    /// comes again on the other side, with the same index.
    pub fn with_copies(&self) -> impl Iterator<Item = (usize, Ellipse)> {
        let copies = |(id, ellipse): (usize, &Ellipse)| {
            let ellipse = *ellipse;
            self.index.shifts(ellipse.bounds(1.0)).map(move |shift| (id, ellipse.shifted(shift)))
        };
        self.ellipses.iter().enumerate().flat_map(copies)
    }
}
