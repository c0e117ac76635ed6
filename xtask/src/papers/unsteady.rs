//! Kernels along path lines and along streamlines, as de Leeuw and van Liere compare them in §3.4.

use std::sync::Arc;

use anyhow::Result;
use flowtex::anim::Uflic;
use flowtex::prelude::*;
use flowtex_testkit::{deviation, direction_error, inner, shifted_correlation};

use super::range_of;
use crate::table::heading;

const SIDE: usize = 256;
const FRAMES: usize = 49;
/// The fastest flow moves this many pixels in a frame.
const PACE: f64 = 2.0;
/// UFLIC's particles live for this many frames, which gives its kernel the length of LIC's.
const LIFE: usize = 10;

/// The paper's uniform field, which turns by 1/96 of a turn in a frame.
fn turning(_: f64, _: f64, frame: f64) -> [f64; 2] {
    let (sin, cos) = (frame * std::f64::consts::TAU / 96.0).sin_cos();
    [PACE * cos, PACE * sin]
}

pub(super) fn kernels() -> Result<()> {
    let view = View::fit(Window::new(0.0, SIDE as f64, 0.0, SIDE as f64)?, SIDE)?;
    let schedule = Schedule::new();
    let film = Advection::new(FRAMES, [0.0, (FRAMES - 1) as f64]).time_scale(1.0);
    let lic = Lic::new().length(PACE * LIFE as f64);
    let methods = [
        ("`uflic`", Uflic::new(film).life(LIFE).render(Arc::new(turning), &view, &schedule)?),
        ("`lic`", film.render(lic, Arc::new(turning), &view, &schedule)?),
    ];
    heading(
        "A uniform field that turns",
        "Method | Error of direction | Correlation with the frame before, moved | Range of contrast",
    );
    for (name, frames) in methods {
        let frames = frames.collect::<Result<Vec<_>, _>>()?;
        let middle = |frame: usize| inner(frames[frame].values(), 32);
        let error = direction_error(middle(40), |_, _| turning(0.0, 0.0, 40.0));
        // A quarter of a turn after the start, the flow runs up the columns.
        let alike = shifted_correlation(middle(23), middle(24), [0, PACE as isize]);
        let [least, most] = range_of((0..FRAMES).map(|frame| deviation(middle(frame))));
        println!("| {name} | {error:.1}° | {alike:.2} | {:.0}% |", 100.0 * (most / least - 1.0));
    }
    Ok(())
}
