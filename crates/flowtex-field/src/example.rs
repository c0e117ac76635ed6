use crate::{Domain, Lattice, RowSink, VectorField, Window};
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// A built-in field, for trying things out. Each fills the plane, and [`window`](Self::window)
/// gives the part worth drawing.
///
/// ```
/// use flowtex_field::{Example, VectorField};
///
/// let field: Example = "van-der-pol".parse()?;
/// assert_eq!(field.at([2.0, 1.0]), [1.0, -5.0]);
/// # Ok::<(), flowtex_field::UnknownName>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Example {
    /// The electric field of two opposite line charges.
    Dipole,
    /// The phase plane of the van der Pol oscillator, with μ = 1.
    VanDerPol,
    /// The phase plane of the Brusselator, with a = 1 and b = 3.
    Brusselator,
    /// Potential flow past a spinning cylinder, whose inside is a gap.
    Cylinder,
    /// Incompressible random flow with eddies of many sizes.
    Turbulence,
}

crate::named!(Example, "example", {
    Dipole => "dipole",
    VanDerPol => "van-der-pol",
    Brusselator => "brusselator",
    Cylinder => "cylinder",
    Turbulence => "turbulence",
});

impl Example {
    /// The part of the plane that shows this field's features.
    pub fn window(self) -> Window {
        let (min, max) = match self {
            Self::Dipole => ([-2.4, -1.5], [2.4, 1.5]),
            Self::VanDerPol => ([-4.8, -3.6], [4.8, 3.6]),
            Self::Brusselator => ([0.0, 0.0], [5.0, 5.5]),
            Self::Cylinder => ([-4.0, -2.5], [4.0, 2.5]),
            Self::Turbulence => ([0.0, 0.0], [1.6, 1.0]),
        };
        Window::from_corners(min, max)
    }
}

impl VectorField for Example {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Dipole => {
                // The charges have a small radius, which keeps the field finite.
                let charge = |dx: f64| [dx, y].map(|d| d / (dx * dx + y * y + 0.05));
                let (plus, minus) = (charge(x + 1.0), charge(x - 1.0));
                [plus[0] - minus[0], plus[1] - minus[1]]
            }
            Self::VanDerPol => [y, (1.0 - x * x) * y - x],
            Self::Brusselator => [1.0 + x * x * y - 4.0 * x, 3.0 * x - x * x * y],
            Self::Cylinder => match x * x + y * y {
                ..1.0 => [f64::NAN; 2],
                r2 => [
                    1.0 - (x * x - y * y) / (r2 * r2) + 0.8 * y / r2,
                    -2.0 * x * y / (r2 * r2) - 0.8 * x / r2,
                ],
            },
            Self::Turbulence => WAVES.iter().fold([0.0; 2], |[u, v], wave| {
                let height = (wave.k[0] * x + wave.k[1] * y + wave.phase).sin();
                [u + wave.flow[0] * height, v + wave.flow[1] * height]
            }),
        }
    }

    fn sample(&self, lattice: &Lattice, sink: &mut RowSink<'_>) {
        match self {
            Self::Turbulence => sample_waves(lattice, sink),
            _ => crate::from_fn(|x, y| self.at([x, y])).sample(lattice, sink),
        }
    }

    fn domain(&self) -> Domain {
        Domain::default()
    }
}

/// A plane wave that moves the fluid across its wave vector.
struct Wave {
    k: [f64; 2],
    flow: [f64; 2],
    phase: f64,
}

/// Wave numbers rise geometrically with Kolmogorov's amplitudes; irrational steps scatter the
/// angles and phases.
static WAVES: LazyLock<Vec<Wave>> = LazyLock::new(|| {
    let wave = |n: f64| {
        let k = 6.0 * 1.062_f64.powf(n);
        let (sin, cos) = (n * 2.399_963).sin_cos();
        let amplitude = k.powf(-1.0 / 3.0) * (-k / 70.0).exp();
        let phase = TAU * (n * n * 0.754_878).fract();
        Wave { k: [k * cos, k * sin], flow: [-amplitude * sin, amplitude * cos], phase }
    };
    (0..48).map(f64::from).map(wave).collect()
});

/// Splits each sine into factors of x and of y, which leaves no sine to take for a point.
fn sample_waves(lattice: &Lattice, sink: &mut RowSink<'_>) {
    let along = |wave: &Wave| -> (Vec<f64>, Vec<f64>) {
        (0..lattice.columns()).map(|column| (wave.k[0] * lattice.x(column)).sin_cos()).unzip()
    };
    let factors: Vec<_> = WAVES.iter().map(along).collect();
    for row in 0..lattice.rows() {
        let [mut u, mut v] = [(); 2].map(|()| vec![0.0; lattice.columns()]);
        for (wave, (sines, cosines)) in WAVES.iter().zip(&factors) {
            let (sin_y, cos_y) = (wave.k[1] * lattice.y(row) + wave.phase).sin_cos();
            for ((u, v), (sin_x, cos_x)) in u.iter_mut().zip(&mut v).zip(sines.iter().zip(cosines))
            {
                let height = sin_x * cos_y + cos_x * sin_y;
                *u += wave.flow[0] * height;
                *v += wave.flow[1] * height;
            }
        }
        sink(row, &u, &v);
    }
}
