//! A line from every voxel, through the trilinear field.

use flowtex_field::Voxels;
use flowtex_kernel::Cut;
use flowtex_ode::{Flow, Tracer};
use ndarray::Array3;

use super::Job;

struct InVoxels<'a>(&'a [Voxels; 3]);

impl Flow<3> for InVoxels<'_> {
    fn heading(&self, point: [f64; 3]) -> [f64; 3] {
        let (index, spacing) = (point.map(|c| c as f32), self.0[0].spacing());
        let component = |axis: usize| f64::from(self.0[axis].at_index(index)) / spacing[axis];
        if self.is_outside(point) { [f64::NAN; 3] } else { [0, 1, 2].map(component) }
    }

    fn is_outside(&self, point: [f64; 3]) -> bool {
        point.iter().zip(self.0[0].size()).any(|(&c, len)| !(-0.5..len as f64 - 0.5).contains(&c))
    }
}

pub(super) fn draw(job: &Job<'_>, corner: [usize; 3], wanted: &Array3<bool>) -> Array3<f32> {
    let (tracer, reach) =
        (Tracer::new().step(4.0).tolerance(1e-2), job.filter.reach() as f64 + 0.5);
    let value = |seed: [f64; 3]| {
        let lines = [-reach, reach].map(|length| {
            tracer.trace(&InVoxels(job.flow), seed, length).expect("the settings are in range")
        });
        let noise = |s: f64| {
            f64::from(job.noise.at(lines[usize::from(s > 0.0)].at(s.abs()).map(|c| c as f32 + 0.5)))
        };
        // A tap's offset counts upstream.
        let taps = job
            .filter
            .taps()
            .map(|(offset, tap)| (-offset as f64, tap))
            .filter(|&(s, _)| s.abs() <= lines[usize::from(s > 0.0)].arc_length());
        let [sum, area, power] = taps.fold([0.0; 3], |[sum, area, power], (s, tap)| {
            [sum + tap * noise(s - 0.25).midpoint(noise(s + 0.25)), area + tap, power + tap * tap]
        });
        let share =
            if job.cut == Cut::KeepMean { area } else { (power / job.filter.variance()).sqrt() };
        (sum / share.max(1e-9)) as f32
    };
    let voxel = |(k, j, i): (usize, usize, usize)| {
        if wanted[[k, j, i]] {
            value([corner[0] + i, corner[1] + j, corner[2] + k].map(|c| c as f64))
        } else {
            f32::NAN
        }
    };
    Array3::from_shape_fn(wanted.dim(), voxel)
}
