//! Value scattering: particles carry the texture along path lines, and deposit it as they go.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use flowtex_raster::Drift;
use ndarray::Array2;
use rayon::prelude::*;

/// A deposit's weight and its weighted value are added as two 32-bit integers in one word, in units
/// of one over this. Unlike a sum of floats, theirs does not depend on the order of the threads.
/// They hold four million particles in one pixel, which a sink does not gather at any usual pace.
const UNIT: f32 = 1024.0;
/// The step of the R2 sequence, which spreads successive starts evenly over a pixel.
const START_STEP: [f32; 2] = [0.754_877_7, 0.569_840_3];

struct Particle {
    /// Pixel centres are at whole numbers.
    position: [f32; 2],
    /// From 0 to 1.
    value: f32,
}

pub(super) struct Particles {
    /// Those of each frame, oldest first.
    generations: VecDeque<Vec<Particle>>,
    life: usize,
    /// Where in their pixels the next particles start, from 0 to 1.
    start: [f32; 2],
}

impl Particles {
    pub(super) fn new(life: usize) -> Self {
        Self { generations: VecDeque::new(), life, start: [0.5; 2] }
    }

    /// Releases a particle from each pixel that has data, in place of the oldest.
    pub(super) fn release(&mut self, texture: &Array2<f32>, has_data: &Array2<bool>) {
        let is_full = self.generations.len() == self.life;
        let mut particles = self.generations.pop_front_if(|_| is_full).unwrap_or_default();
        particles.clear();
        // If all started at the centres, the paths of a uniform flow would be staircases of pixels.
        self.start = [0, 1].map(|axis| (self.start[axis] + START_STEP[axis]).fract());
        let [x, y] = self.start.map(|start| 0.9 * (start - 0.5));
        for ((row, column), &value) in texture.indexed_iter() {
            if has_data[[row, column]] {
                particles.push(Particle { position: [column as f32 + x, row as f32 + y], value });
            }
        }
        self.generations.push_back(particles);
    }

    /// Moves the particles through one frame, and returns the mean of their deposits in each pixel,
    /// with NaN in the gaps. A particle dies at a gap, and at a border that does not wrap.
    pub(super) fn advance(
        &mut self,
        drift: &Drift,
        has_data: &Array2<bool>,
        wraps: [bool; 2],
    ) -> Array2<f32> {
        let canvas = Canvas { sums: has_data.map(|_| AtomicU64::new(0)), has_data, wraps };
        self.generations.par_iter_mut().for_each(|particles| {
            particles.retain_mut(|particle| canvas.follow(particle, drift));
        });
        // Each pixel with data has at least the deposit of its own particle.
        canvas.sums.map(|sums| {
            let sums = sums.load(Ordering::Relaxed);
            sums as u32 as f32 / (sums >> 32) as f32
        })
    }
}

struct Canvas<'a> {
    sums: Array2<AtomicU64>,
    has_data: &'a Array2<bool>,
    wraps: [bool; 2],
}

impl Canvas<'_> {
    /// Deposits a particle's value along its path, and returns whether it is still alive.
    fn follow(&self, particle: &mut Particle, drift: &Drift) -> bool {
        let [x, y] = particle.position;
        // A drift is known where it ends, so it is read a step ahead.
        let guess = drift.at([x, y]);
        let [dx, dy] = drift.at([x + guess[0], y + guess[1]]);
        // Deposits are at most a pixel apart, and each is weighted by the time that it stands for.
        let steps = dx.abs().max(dy.abs()) as u32 + 1;
        let share = (steps as f32).recip();
        let weight = (UNIT * share) as u32;
        let deposit = u64::from(weight) << 32 | u64::from((weight as f32 * particle.value) as u32);
        for step in 0..steps {
            let progress = step as f32 * share;
            let [x, y] = self.wrapped([x + progress * dx, y + progress * dy]);
            let pixel = [y, x].map(|c| ((c + 1.5) as usize).wrapping_sub(1));
            if self.has_data.get(pixel) != Some(&true) {
                return false;
            }
            self.sums[pixel].fetch_add(deposit, Ordering::Relaxed);
        }
        particle.position = self.wrapped([x + dx, y + dy]);
        true
    }

    fn wrapped(&self, position: [f32; 2]) -> [f32; 2] {
        let size = [self.sums.ncols(), self.sums.nrows()];
        [0, 1].map(|axis| {
            let side = size[axis] as f32;
            let is_beyond = self.wraps[axis] && !(-0.5..side - 0.5).contains(&position[axis]);
            if is_beyond { (position[axis] + 0.5).rem_euclid(side) - 0.5 } else { position[axis] }
        })
    }
}
