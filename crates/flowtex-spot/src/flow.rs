//! The direction and the size of the spots over a tile and its margin.

use flowtex_field::VectorField;
use flowtex_ode::batch::Midpoint;
use flowtex_raster::{Area, View};

use crate::footprint::Piece;
use crate::shaping::{Profile, profile_index};

/// A bent spot is made of straight pieces about this many pixels apart.
const PIECE_LENGTH: f32 = 8.0;

/// The flow at a pixel.
#[derive(Clone, Copy)]
struct Cell {
    /// A unit vector in pixels.
    direction: [f32; 2],
    /// The index of the spot's profile, which is zero where the flow has no direction.
    profile: u8,
    has_data: bool,
}

#[derive(Default)]
pub(crate) struct Flow {
    size: [usize; 2],
    cells: Vec<Cell>,
}

impl Flow {
    pub(crate) fn load(
        &mut self,
        field: &dyn VectorField,
        view: &View,
        area: Area,
        top_speed: f64,
    ) {
        let lattice = view.lattice(area);
        let domain = field.domain();
        let [step_x, step_y] = view.step();
        let scale = top_speed.recip();
        self.size = area.size();
        self.cells.clear();
        field.sample(&lattice, &mut |row, u, v| {
            let v_scale = (domain.v_scale(lattice.y(row)) * step_x / step_y) as f32;
            self.cells.extend(u.iter().zip(v).map(|(u, v)| {
                // The limit keeps the squares within the range of `f32`.
                let [u, v] = [u, v].map(|c| (c * scale).clamp(-1e9, 1e9) as f32);
                let speed = (u * u + v * v).sqrt();
                let per_length = (u * u + (v * v_scale).powi(2)).sqrt().recip();
                let direction = if per_length.is_finite() {
                    [u * per_length, v * v_scale * per_length]
                } else {
                    [1.0, 0.0]
                };
                Cell { direction, profile: profile_index(speed), has_data: !speed.is_nan() }
            }));
        });
    }

    #[inline(always)]
    fn at(&self, position: [f32; 2]) -> Cell {
        let [column, row] =
            [0, 1].map(|i| ((position[i] + 0.5) as u32 as usize).min(self.size[i] - 1));
        self.cells[row * self.size[0] + column]
    }

    pub(crate) fn has_data(&self, column: usize, row: usize) -> bool {
        self.cells[row * self.size[0] + column].has_data
    }

    /// Lists the pieces of the spot at a position. Spots go on through gaps, round, so
    /// that the texture does not thin out at a shore.
    #[inline(always)]
    pub(crate) fn pieces(
        &self,
        profiles: &[Profile],
        is_bent: bool,
        center: [f32; 2],
        pieces: &mut Vec<Piece>,
    ) {
        let Cell { direction, profile, .. } = self.at(center);
        let profile = profiles[usize::from(profile)];
        let half_length = profile.semi_axes[0];
        let steps = if is_bent { (half_length / PIECE_LENGTH + 0.5) as u32 } else { 0 };
        let step = half_length / steps.max(1) as f32;
        let middle = Piece { center, direction, profile, part: (steps > 0).then_some([0.0, step]) };
        pieces.clear();
        pieces.push(middle);
        // Midpoint steps follow the streamline, first upstream and then downstream.
        for sign in [-1.0, 1.0] {
            let mut piece = middle;
            for index in 1..=steps {
                let slope = |point| self.heading(point, piece.direction);
                let midpoint = Midpoint::new(piece.center, piece.direction, sign * step, slope);
                piece.center = midpoint.end();
                piece.direction = self.heading(piece.center, midpoint.slope);
                piece.part = Some([sign * index as f32 * step, step]);
                pieces.push(piece);
            }
        }
    }

    /// The direction at a position, with the sign of `previous`; that itself where there is none.
    #[inline(always)]
    fn heading(&self, position: [f32; 2], previous: [f32; 2]) -> [f32; 2] {
        let Cell { direction: [x, y], profile, .. } = self.at(position);
        let sign = 1_f32.copysign(x * previous[0] + y * previous[1]);
        if profile > 0 { [sign * x, sign * y] } else { previous }
    }
}
