//! Spots as particles, which are born, carried by the flow, and fade away.

use flowtex_raster::{Area, Drift};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::renderer::Impulse;

/// Spots are sorted into square bins of this side, for the tiles to find.
const BIN: f32 = 64.0;

#[derive(Clone, Copy)]
struct Particle {
    home: [f32; 2],
    position: [f32; 2],
    weight: f32,
    age: u32,
}

#[derive(Clone)]
pub(crate) struct Swarm {
    /// In the order of their bins.
    particles: Vec<Particle>,
    life: u32,
}

fn bin([x, y]: [f32; 2]) -> [i32; 2] {
    [y, x].map(|c| (c / BIN + 1024.0) as i32)
}

impl Swarm {
    /// A `fraction` of the pixels of `area` each have a spot, which starts again from there every
    /// `life` frames. So in a steady flow the film repeats.
    pub(crate) fn new(area: Area, fraction: f64, life: usize, seed: u64) -> Self {
        let pixels = area.range(1).flat_map(|y| area.range(0).map(move |x| [x, y]));
        let mut rng = Pcg32::seed_from_u64(seed);
        let particle = |pixel: [i64; 2]| {
            rng.random_bool(fraction).then(|| {
                let home = pixel.map(|index| index as f32 + rng.random_range(-0.5..0.5));
                let weight = rng.random_range(-0.5..0.5);
                Particle { home, position: home, weight, age: rng.random_range(0..life as u32) }
            })
        };
        Self { particles: pixels.filter_map(particle).collect(), life: life as u32 }
    }

    pub(crate) fn advance(&mut self, drift: &Drift) {
        for particle in &mut self.particles {
            particle.age = (particle.age + 1) % self.life;
            // A drift is known where it ends, so it is read a step ahead.
            let from = particle.position;
            let moved = |[x, y]: [f32; 2]| [from[0] + x, from[1] + y];
            particle.position = if particle.age == 0 {
                particle.home
            } else {
                moved(drift.at(moved(drift.at(from))))
            };
        }
    }

    /// A copy that is ready for [`within`](Self::within).
    pub(crate) fn sorted(&self) -> Self {
        let mut copy = self.clone();
        copy.particles.sort_by_key(|particle| bin(particle.position));
        copy
    }

    /// The spots in an area, counted from its corner.
    pub(crate) fn within(&self, area: Area, spots: &mut Vec<Impulse>) {
        let [min, max] = [
            [0, 1].map(|i| area.range(i).start as f32),
            [0, 1].map(|i| area.range(i).end as f32 - 1.0),
        ];
        let ([first_row, first], [last_row, last]) = (bin(min), bin(max));
        // The mean square of the fading is 1.
        let fades: Vec<f32> = (0..self.life)
            .map(|age| {
                2_f32.sqrt() * (std::f32::consts::PI * (age as f32 + 0.5) / self.life as f32).sin()
            })
            .collect();
        spots.clear();
        for row in first_row..=last_row {
            let [from, to] = [first, last + 1]
                .map(|column| self.particles.partition_point(|p| bin(p.position) < [row, column]));
            let inside = self.particles[from..to]
                .iter()
                .filter(|p| (0..2).all(|i| (min[i]..=max[i]).contains(&p.position[i])));
            spots.extend(inside.map(|p| {
                ([p.position[0] - min[0], p.position[1] - min[1]], p.weight * fades[p.age as usize])
            }));
        }
    }
}
