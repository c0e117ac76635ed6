//! The direction and the stretch of the spots over a tile and its margin.

use flowtex_field::VectorField;
use flowtex_raster::{Area, View};

use crate::Spot;
use crate::footprint::Piece;

/// A bent spot is made of straight pieces about this many pixels apart.
const PIECE_LENGTH: f32 = 6.0;

/// What decides a spot's shape, apart from the field.
#[derive(Clone, Copy)]
pub(crate) struct Shaping {
    pub spot: Spot,
    pub radius: f32,
    /// How much longer a spot is at the top speed, in radii.
    pub stretch: f32,
    pub top_speed: f64,
    pub is_bent: bool,
}

impl Shaping {
    fn semi_axes(&self, speed: f32) -> [f32; 2] {
        let factor =
            if self.spot == Spot::Line { 2.0 * self.radius } else { 1.0 + self.stretch * speed };
        [self.radius * factor, self.radius / factor]
    }

    /// How far from its centre a spot may reach.
    pub(crate) fn reach(&self) -> usize {
        let ([long, _], [_, wide]) = (self.semi_axes(1.0), self.semi_axes(0.0));
        long.hypot(wide) as usize + 2
    }
}

#[derive(Default)]
pub(crate) struct Flow {
    size: [usize; 2],
    /// Each pixel's unit direction, and its share of the top speed; NaN for that in a gap.
    cells: Vec<[f32; 3]>,
}

impl Flow {
    pub(crate) fn load(
        &mut self,
        field: &dyn VectorField,
        view: &View,
        area: Area,
        top_speed: f64,
    ) {
        let (lattice, domain, [step_x, step_y]) = (view.lattice(area), field.domain(), view.step());
        self.size = area.size();
        self.cells.clear();
        field.sample(&lattice, &mut |row, u, v| {
            let (v_scale, scale) =
                ((domain.v_scale(lattice.y(row)) * step_x / step_y) as f32, top_speed.recip());
            self.cells.extend(u.iter().zip(v).map(|(u, v)| {
                let [u, v] = [u, v].map(|c| (c * scale).clamp(-1e9, 1e9) as f32);
                let (speed, per_length) =
                    ((u * u + v * v).sqrt(), (u * u + (v * v_scale).powi(2)).sqrt().recip());
                let [x, y] = if per_length.is_finite() {
                    [u * per_length, v * v_scale * per_length]
                } else {
                    [1.0, 0.0]
                };
                [x, y, if speed > 1.0 { 1.0 } else { speed }]
            }));
        });
    }

    #[inline(always)]
    fn at(&self, position: [f32; 2]) -> [f32; 3] {
        let [column, row] =
            [0, 1].map(|i| ((position[i] + 0.5) as u32 as usize).min(self.size[i] - 1));
        self.cells[row * self.size[0] + column]
    }

    pub(crate) fn has_data(&self, column: usize, row: usize) -> bool {
        !self.cells[row * self.size[0] + column][2].is_nan()
    }

    /// The pieces of the spot at a position. Spots go on through gaps, round, so that the texture
    /// does not thin out at a shore.
    #[inline(always)]
    pub(crate) fn pieces(&self, shaping: &Shaping, center: [f32; 2], out: &mut Vec<Piece>) {
        let [x, y, speed] = self.at(center);
        let semi_axes = shaping.semi_axes(if speed.is_nan() { 0.0 } else { speed });
        let steps = if shaping.is_bent { (semi_axes[0] / PIECE_LENGTH + 0.5) as u32 } else { 0 };
        let step = semi_axes[0] / steps.max(1) as f32;
        out.clear();
        out.push(Piece {
            center,
            direction: [x, y],
            semi_axes,
            part: (steps > 0).then_some([0.0, step]),
        });
        for sign in [-1.0, 1.0] {
            let mut piece = out[0];
            for index in 1..=steps {
                let from = piece.center;
                let ahead = |[x, y]: [f32; 2], share: f32| {
                    [from[0] + sign * share * step * x, from[1] + sign * share * step * y]
                };
                let halfway = self.heading(ahead(piece.direction, 0.5), piece.direction);
                piece.center = ahead(halfway, 1.0);
                piece.direction = self.heading(piece.center, halfway);
                piece.part = Some([sign * index as f32 * step, step]);
                out.push(piece);
            }
        }
    }

    /// The direction at a position, with the sign of `previous`; that itself where there is none.
    #[inline(always)]
    fn heading(&self, position: [f32; 2], previous: [f32; 2]) -> [f32; 2] {
        let [x, y, speed] = self.at(position);
        let sign = 1_f32.copysign(x * previous[0] + y * previous[1]);
        if speed > 0.0 { [sign * x, sign * y] } else { previous }
    }
}
