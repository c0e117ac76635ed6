use std::f64::consts::TAU;

use flowtex_kernel::Kernel;

use crate::Error;

/// How a loop's kernel changes from frame to frame, after Hege and Stalling, *LIC: Acceleration,
/// Animation, and Zoom*.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// Two copies of any kernel move downstream, one fading in as the other fades out.
    #[default]
    Blend,
    /// A box leaves one end of an interval and comes back in at the other, at one speed.
    CycledBox,
    /// Cabral and Leedom's ripple runs under a Hann window, at one speed.
    Ripple,
}

flowtex_field::named!(Motion, "motion", { Blend => "blend", CycledBox => "cycled-box", Ripple => "ripple" });

impl Motion {
    /// How much the kernels of two points on a line overlap, from 0 to 1, at a phase of the loop.
    /// The less this changes with the phase, the smoother the loop looks.
    ///
    /// `distance` is in streak lengths. The blend is of boxes that travel one length.
    ///
    /// ```
    /// use flowtex_anim::Motion;
    ///
    /// assert!((Motion::Blend.correlation(0.25, 0.0) - 0.75).abs() < 1e-3);
    /// ```
    pub fn correlation(self, distance: f64, phase: f64) -> f64 {
        let weight = |s: f64| self.weight(s, phase.rem_euclid(1.0));
        let places = || (-4000..4000).map(|i| (f64::from(i) + 0.5) / 2000.0);
        places().map(|s| weight(s).min(weight(s + distance))).sum::<f64>()
            / places().map(weight).sum::<f64>()
    }

    /// Half the width of the kernel's interval, in streak lengths.
    pub(super) fn reach(self) -> f64 {
        // The ripple has a box's contrast, on average, at this width.
        if self == Self::Ripple { 1.125 } else { 1.0 }
    }

    /// The kernel at `s` streak lengths downstream.
    fn weight(self, s: f64, phase: f64) -> f64 {
        let unit_box = |s: f64| f64::from(s.abs() < 0.5);
        let hann = |turns: f64| 0.5 + 0.5 * (TAU * turns).cos();
        let across = s / (2.0 * self.reach());
        match self {
            Self::Blend => (1.0 - phase) * unit_box(s - phase) + phase * unit_box(s - phase + 1.0),
            Self::CycledBox => {
                unit_box(across) * unit_box((s - 2.0 * phase + 1.0).rem_euclid(2.0) - 1.0)
            }
            Self::Ripple => unit_box(across) * hann(across) * hann(2.0 * across - phase),
        }
    }

    /// The same as a piecewise polynomial.
    pub(super) fn kernel(self, phase: f64) -> Result<Kernel, Error> {
        if self == Self::Ripple {
            return Ok(Kernel::fit(
                |s| self.weight(s, phase),
                [-self.reach(), self.reach()],
                0.01,
            )?);
        }
        let edge = |s: f64| (s + 2.0 * phase + 1.0).rem_euclid(2.0) - 1.0;
        let mut knots = vec![-1.0, edge(-0.5), edge(0.5), 1.0];
        knots.sort_by(f64::total_cmp);
        knots.dedup_by(|a, b| *a - *b < 1e-9);
        let pieces: Vec<_> =
            knots.windows(2).map(|k| [self.weight(k[0].midpoint(k[1]), phase)]).collect();
        Ok(Kernel::from_pieces(&knots, &pieces)?)
    }
}
