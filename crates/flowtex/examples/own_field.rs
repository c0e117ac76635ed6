//! A field of your own: implement `VectorField`, and every technique can draw it.

use flowtex::field::Domain;
use flowtex::prelude::*;

/// The flow of point vortices, which is known everywhere without a grid.
struct Vortices {
    /// The centre and the circulation of each.
    vortices: Vec<([f64; 2], f64)>,
    /// Within this distance of a centre the speed falls to zero, rather than growing without bound.
    core_radius: f64,
    bounds: Window,
}

impl VectorField for Vortices {
    fn at(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        // NaN says that there is no data.
        if !self.bounds.contains([x, y]) {
            return [f64::NAN; 2];
        }
        let mut velocity = [0.0; 2];
        for ([center_x, center_y], circulation) in &self.vortices {
            let [dx, dy] = [x - center_x, y - center_y];
            let squared_distance = dx * dx + dy * dy + self.core_radius.powi(2);
            let rate = circulation / (std::f64::consts::TAU * squared_distance);
            velocity[0] -= rate * dy;
            velocity[1] += rate * dx;
        }
        velocity
    }

    /// The bounds let `View::of` frame the field.
    fn domain(&self) -> Domain {
        Domain::new(self.bounds)
    }
}

fn main() -> flowtex::Result<()> {
    let field = Vortices {
        vortices: vec![([-1.2, 0.3], 1.0), ([0.2, -0.4], -1.5), ([1.3, 0.5], 0.8)],
        core_radius: 0.25,
        bounds: Window::new(-2.4, 2.4, -1.5, 1.5)?,
    };
    let image = Lic::new().render(&field, &View::of(&field)?)?;
    Paint::new().color_by(Speed::of(&field)).apply(&image)?.save("own_field.png")?;
    Ok(())
}
