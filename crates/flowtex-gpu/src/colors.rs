//! The colours that each pixel can take.
//!
//! The processor paints an area three times, as if all its streaks were dark, middling and light,
//! and the shader picks between those. So colour maps, blends, backgrounds, smooth edges and
//! coastlines are exactly those of [`Paint`], with no second copy of their code.

use bytemuck::{Pod, Zeroable};
use flowtex::ndarray::ArrayViewMut3;
use flowtex::paint::{Depth, Paint, Painter};
use flowtex::raster::{Area, Counts, Levels, Schedule, TileRenderer, View};

use crate::Error;
use crate::patch::Cell;

/// One pixel's red, green, blue and alpha at the tones 0, ½ and 1.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Ramp([[u16; 4]; 3]);

/// Paints ramps for the parts of one view.
pub(crate) struct RampPainter<'a> {
    /// It takes an intensity to be the tone itself.
    painter: Painter<'a>,
    view: View,
}

impl<'a> RampPainter<'a> {
    pub(crate) fn new(paint: &Paint<'a>, view: &View) -> Result<Self, Error> {
        let paint = paint.clone().stretch(false).contrast(1.0).depth(Depth::Sixteen);
        Ok(Self { painter: paint.painter(view)?, view: *view })
    }

    /// The ramps of `area`, with the top row first. `cells` also cover `margin` pixels round it.
    pub(crate) fn paint(
        &self,
        area: Area,
        cells: &[Cell],
        margin: usize,
    ) -> Result<Vec<Ramp>, Error> {
        let mut ramps = vec![Ramp::zeroed(); area.width() * area.height()];
        for (slot, tone) in [0.0, 0.5, 1.0].into_iter().enumerate() {
            let flat = Flat { view: self.view, tone, cells, extent: area.grown(margin) };
            let picture = self.painter.apply(&Schedule::new().render_area(&flat, area)?);
            let (pixels, _) = picture.bytes().as_chunks::<2>().0.as_chunks::<4>();
            for (ramp, pixel) in ramps.iter_mut().zip(pixels) {
                ramp.0[slot] = pixel.map(u16::from_be_bytes);
            }
        }
        Ok(ramps)
    }
}

/// One tone wherever the cells have data.
struct Flat<'c> {
    view: View,
    tone: f32,
    cells: &'c [Cell],
    extent: Area,
}

impl TileRenderer for Flat<'_> {
    fn view(&self) -> &View {
        &self.view
    }

    fn levels(&self) -> Levels {
        Levels::new(self.tone, 0.0)
    }

    fn render_tile(&self, tile: Area, mut out: ArrayViewMut3<'_, f32>) -> Counts {
        // A tile may stick out of the part. What lies outside it is thrown away.
        let known = tile.intersection(&self.extent);
        let [rows, columns] = tile.place_of(&known);
        let [cell_rows, cell_columns] = self.extent.place_of(&known);
        out.fill(f32::NAN);
        for (row, cell_row) in rows.zip(cell_rows) {
            let cells = &self.cells[cell_row * self.extent.width()..][cell_columns.clone()];
            for (column, _) in columns.clone().zip(cells).filter(|(_, cell)| cell.has_data()) {
                out[[0, row, column]] = self.tone;
            }
        }
        Counts::default()
    }
}
