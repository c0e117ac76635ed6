//! Spot noise and directional convolution, in pixels a second.

use flowtex::prelude::*;
use flowtex::spot::Spot;
use flowtex_benches::{LENGTH, Suite};
use flowtex_testkit::Scene;

fn main() -> flowtex::Result<()> {
    Suite::run(|suite| {
        let scene = Scene::standard(1024);
        let spots = || SpotNoise::new().length(LENGTH);
        let convolution = || SpotNoise::convolution().length(LENGTH);
        let cases = [
            ("all spots", spots()),
            ("a fifth", spots().fraction(0.2)),
            ("a twentieth", spots().fraction(0.05)),
            ("bent", spots().bent(true)),
            ("directional", convolution()),
            ("dda", convolution().spot(Spot::Line)),
        ];
        for (name, technique) in &cases {
            for side in [256, 1024] {
                suite.still(["spots", name], technique, &scene, side);
            }
        }
        Ok(())
    })
}
