//! Points with several values each, such as colours or the frames of a loop.

use flowtex_simd::{Lanes, SimdLevel, Words, dispatch, gather};

use super::Lines;

/// The channels of every drawn point of a tile. Those of one point lie together, so reading them
/// all costs one or two cache lines.
#[derive(Debug, Default)]
pub struct Channels {
    values: Vec<f32>,
}

impl Channels {
    /// Starts a tile.
    pub fn clear(&mut self) {
        self.values.clear();
        // A table to gather from must not be empty.
        self.values.push(0.0);
    }

    /// Keeps `planes`, which holds the drawn rows for one channel after another, and writes the
    /// tag of each point.
    pub fn store(&mut self, lines: &Lines, planes: &[Lanes], tags: &mut [Lanes]) {
        let channels = planes.len() / tags.len();
        let first_row = lines.drawn().start;
        for lane in 0..lines.len() {
            let rows = lines.drawn_rows(lane);
            let rows = rows.start - first_row..rows.end - first_row;
            let start = self.values.len();
            self.values.resize(start + rows.len() * channels, 0.0);
            for (channel, plane) in planes.chunks_exact(tags.len()).enumerate() {
                let points = self.values[start..].chunks_exact_mut(channels);
                for (point, row) in points.zip(&plane[rows.clone()]) {
                    point[channel] = row.0[lane];
                }
            }
            for (tags, index) in tags[rows].iter_mut().zip((start..).step_by(channels)) {
                tags.0[lane] = f32::from_bits(index as u32);
            }
        }
    }

    /// Writes each channel of the points with these tags.
    pub fn read(&self, level: SimdLevel, tags: &Words, out: &mut [Lanes]) {
        dispatch!(level, simd => for (out, channel) in out.iter_mut().zip(0..) {
            *out = gather(&self.values, tags.load(simd) + channel).into();
        });
    }
}
