//! Lines on the globe as lines on a map, which bend, pass behind the limb and jump across cuts.

use flowtex_field::Window;

use crate::Map;

/// A line through points of a map.
pub type Polyline = Vec<[f64; 2]>;

/// How far a straight piece may be from the true line, in pixels.
const FLATNESS: f64 = 0.1;
/// How often a piece is halved in search of the limb or a cut. A degree becomes 0.1 m.
const MAX_DEPTH: u32 = 20;
/// The middle of a piece that jumps lies near one end. A smooth piece has it this close to halfway.
const MAX_LOPSIDEDNESS: f64 = 0.3;

/// The point at the fraction `t` of the way from `a` to `b`.
pub(crate) fn between(a: [f64; 2], b: [f64; 2], t: f64) -> [f64; 2] {
    [0, 1].map(|i| a[i] + t * (b[i] - a[i]))
}

pub(crate) fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// A vertex before and after the projection.
#[derive(Clone, Copy)]
struct Vertex {
    from: [f64; 2],
    to: [f64; 2],
}

impl Vertex {
    fn is_visible(&self) -> bool {
        self.to.iter().all(|coordinate| coordinate.is_finite())
    }
}

/// Projects lines, and halves their pieces until each is straight enough.
pub(crate) struct Tracer<'a> {
    project: &'a dyn Fn([f64; 2]) -> [f64; 2],
    /// The size of a pixel. A piece that is shorter than a few of these is taken to be straight.
    pixel: Option<f64>,
    /// The part of the map in which pieces need to be straight.
    window: Option<Window>,
    lines: Vec<Polyline>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(
        project: &'a dyn Fn([f64; 2]) -> [f64; 2],
        window: Window,
        pixel: f64,
    ) -> Self {
        Self { project, pixel: Some(pixel), window: Some(window), lines: Vec::new() }
    }

    /// A tracer that halves pieces only to find where they end or jump.
    pub(crate) fn breaks_only(project: &'a dyn Fn([f64; 2]) -> [f64; 2]) -> Self {
        Self { project, pixel: None, window: None, lines: Vec::new() }
    }

    pub(crate) fn follow(&mut self, line: impl IntoIterator<Item = [f64; 2]>) {
        let mut previous = None;
        for from in line {
            let vertex = Vertex { from, to: (self.project)(from) };
            if let Some(start) = previous.replace(vertex) {
                self.piece(start, vertex, 0);
            }
        }
    }

    fn piece(&mut self, start: Vertex, end: Vertex, depth: u32) {
        if !start.is_visible() && !end.is_visible() {
            return;
        }
        let length = distance(start.to, end.to);
        if self.pixel.is_some_and(|pixel| length < 4.0 * pixel) {
            return self.push(start.to, end.to);
        }
        let from = between(start.from, end.from, 0.5);
        let middle = Vertex { from, to: (self.project)(from) };
        let bend = distance(middle.to, between(start.to, end.to, 0.5));
        let is_in_view = self.window.is_some_and(|window| is_near(window, middle.to, length));
        let tolerance = match self.pixel {
            Some(pixel) if is_in_view => FLATNESS * pixel,
            // Rounding gives a length even to a pole, which is a line only before the projection.
            _ => MAX_LOPSIDEDNESS * length + 1e-6,
        };
        if bend <= tolerance {
            self.push(start.to, end.to);
        } else if depth < MAX_DEPTH {
            self.piece(start, middle, depth + 1);
            self.piece(middle, end, depth + 1);
        }
    }

    fn push(&mut self, start: [f64; 2], end: [f64; 2]) {
        match self.lines.last_mut() {
            Some(line) if line.last() == Some(&start) => line.push(end),
            _ => self.lines.push(vec![start, end]),
        }
    }
}

fn is_near(window: Window, point: [f64; 2], reach: f64) -> bool {
    (0..2).all(|i| point[i] > window.min()[i] - reach && point[i] < window.max()[i] + reach)
}

impl Map {
    /// Lines of longitudes and latitudes as they appear in a window, for pixels of this size.
    ///
    /// Each line is straight in longitude and latitude between its vertices. It is broken where it
    /// passes behind the globe or across the map's cut. The result may reach beyond the window.
    pub fn trace(
        &self,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
        window: Window,
        pixel: f64,
    ) -> Vec<Polyline> {
        /// No picture of the Earth goes round it more often than this.
        const MAX_TURNS: f64 = 16.0;
        let cycle = self.cycle.map(|[_, period]| [window.center()[0], period]);
        let centered = Self { cycle, ..self.clone() };
        let project = |place| centered.to_point(place);
        let mut tracer = Tracer::new(&project, window, pixel);
        lines.into_iter().for_each(|line| tracer.follow(line));
        let Some([_, period]) = cycle else { return tracer.lines };
        let extra = ((window.size()[0] / period - 1.0) / 2.0 - 1e-9).ceil().min(MAX_TURNS) as i32;
        let shifted = |turn: i32| {
            let shift = move |&[x, y]: &[f64; 2]| [x + f64::from(turn) * period, y];
            tracer.lines.iter().map(move |line| line.iter().map(shift).collect())
        };
        (-extra..=extra).flat_map(shifted).collect()
    }
}
