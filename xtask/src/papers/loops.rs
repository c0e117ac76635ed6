//! How steady a loop looks, measured on its frames.

use anyhow::Result;
use flowtex::anim::Motion;
use flowtex::prelude::*;
use flowtex_testkit::{deviation, inner, shifted_correlation};

use super::range_of;
use crate::table::heading;

const SIDE: usize = 512;
const LENGTH: isize = 20;
const FRAMES: usize = 16;

pub(super) fn motions() -> Result<()> {
    let view = View::fit(Window::new(0.0, 1.0, 0.0, 1.0)?, SIDE)?;
    heading(
        "Correlation along a streak, over a loop",
        "Motion | At ¼ length | At ¾ length | At 1½ lengths | Contrast, against a still",
    );
    let lic = Lic::new().length(LENGTH as f64);
    let east = from_fn(|_, _| [1.0, 0.0]);
    let border = 2 * LENGTH as usize;
    let still = deviation(inner(lic.render(&east, &view)?.values(), border));
    for &motion in Motion::ALL {
        // The blend's kernels travel one length in the loop, as in the paper.
        let film = Loop::new(FRAMES).motion(motion).pace(LENGTH as f64 / FRAMES as f64);
        let frames = film.render(lic.clone(), east, &view, &Schedule::new())?;
        let frames = frames.collect::<Result<Vec<_>, _>>()?;
        let middles = || frames.iter().map(|frame| inner(frame.values(), border));
        let text = |[least, most]: [f64; 2]| format!("{least:.2} to {most:.2}");
        let correlations = [1, 3, 6].map(|quarters| {
            let shift = [quarters * LENGTH / 4, 0];
            text(range_of(middles().map(|values| shifted_correlation(values, values, shift))))
        });
        let contrast = text(range_of(middles().map(|values| deviation(values) / still)));
        println!("| `{motion}` | {} | {contrast} |", correlations.join(" | "));
    }
    Ok(())
}
