//! The field at the centre of each pixel, as the shader reads it.

use bytemuck::{Pod, Zeroable};
use flowtex::field::VectorField;
use flowtex::raster::{Area, Pixel, View};

/// What the field is at a pixel. The numbers are those of `lic.wgsl`.
#[derive(Clone, Copy)]
enum State {
    Valid = 0,
    Zero = 1,
    /// It has data, but also holds a gap that is too thin to show at any pixel's centre.
    Barrier = 2,
    Missing = 3,
    Outside = 4,
}

/// One pixel of the field.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Cell {
    /// A unit vector in pixel coordinates, in fixed point, or zero.
    direction: [i16; 2],
    state: u16,
    /// The share of the full travel of a loop, in fixed point.
    speed: u16,
}

impl Cell {
    fn without_direction(state: State) -> Self {
        Self { state: state as u16, ..Self::zeroed() }
    }

    /// A pixel whose vector is finite. Its components are scaled first, so that squaring them can
    /// neither overflow nor underflow.
    fn along(vector: [f64; 2], speed_share: f64) -> Self {
        let largest = vector[0].abs().max(vector[1].abs());
        if largest == 0.0 {
            return Self::without_direction(State::Zero);
        }
        let [x, y] = vector.map(|component| component / largest);
        let scale = f64::from(i16::MAX) / (x * x + y * y).sqrt();
        Self {
            direction: [x, y].map(|component| (component * scale).round() as i16),
            state: State::Valid as u16,
            speed: (speed_share * f64::from(u16::MAX)).round() as u16,
        }
    }

    pub(crate) fn has_data(self) -> bool {
        self.state < State::Missing as u16
    }
}

/// The cells of `area`, row by row. Without a `top_speed`, all streaks of a loop travel equally far.
pub(crate) fn sample(
    field: &dyn VectorField,
    view: &View,
    area: Area,
    top_speed: Option<f64>,
) -> Vec<Cell> {
    let domain = field.domain();
    let centers = view.lattice(area);
    let [step_x, step_y] = view.step();
    let mut cells = Vec::with_capacity(area.width() * area.height());
    field.sample(&centers, &mut |row, u, v| {
        let y = centers.y(row);
        // Only the smaller factor is applied, so that no component grows to infinity.
        let aspect = domain.v_scale(y) * step_x / step_y;
        let [u_scale, v_scale] = if aspect > 1.0 { [aspect.recip(), 1.0] } else { [1.0, aspect] };
        cells.extend(u.iter().zip(v).enumerate().map(|(column, (&u, &v))| {
            if u.is_finite() && v.is_finite() {
                let share = top_speed.map_or(1.0, |top| (u.hypot(v) / top).min(1.0));
                Cell::along([u * u_scale, v * v_scale], share)
            } else if domain.contains([centers.x(column), y]) {
                Cell::without_direction(State::Missing)
            } else {
                Cell::without_direction(State::Outside)
            }
        }));
    });

    // A gap can hide between centres only if a pixel is larger than a cell, by more than rounding.
    let is_coarser = |[width, height]: [f64; 2]| (step_x / width).max(step_y / height) > 1.0 + 1e-6;
    if domain.finest().is_some_and(is_coarser) {
        bar_thin_gaps(field, view, area, &mut cells);
    }
    cells
}

/// Finds the pixels that have data at their centre and a gap elsewhere. Blocks without a gap, or
/// without data, are passed over whole.
fn bar_thin_gaps(field: &dyn VectorField, view: &View, area: Area, cells: &mut [Cell]) {
    /// Keeps a block from touching the gaps of its neighbours, in pixels.
    const INSET: f64 = 1e-3;
    let mut blocks = vec![area];
    while let Some(block) = blocks.pop() {
        let [rows, columns] = area.place_of(&block);
        let first = rows.start * area.width() + columns.start;
        let mut members = rows.flat_map(|row| &cells[row * area.width()..][columns.clone()]);
        let min = Pixel([0, 1].map(|axis| block.range(axis).start as f64 + INSET));
        let max = Pixel([0, 1].map(|axis| block.range(axis).end as f64 - INSET));
        if !members.any(|cell| cell.has_data())
            || !field.has_gap_within(view.to_data(min), view.to_data(max))
        {
            continue;
        }
        match block.width().max(block.height()) {
            1 => cells[first].state = State::Barrier as u16,
            side => blocks.extend(squares(block, side.div_ceil(2))),
        }
    }
}

/// Cuts an area into squares with this side, and what is left at two of its edges.
pub(crate) fn squares(area: Area, side: usize) -> impl Iterator<Item = Area> {
    area.range(1).step_by(side).flat_map(move |row| {
        let square = move |column| Area::new([column, row], [side; 2]).intersection(&area);
        area.range(0).step_by(side).map(square)
    })
}
