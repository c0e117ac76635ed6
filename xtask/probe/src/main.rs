//! Without arguments, prints the instruction set in use and then the fingerprints. With a file of
//! planes, a length and a number of runs, prints the best time in seconds.

use std::time::Instant;

use flowtex_probe::{Timed, fingerprints, instructions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, planes, length, runs] = &*std::env::args().collect::<Vec<_>>() else {
        println!("{}\n{}", instructions(), fingerprints()?);
        return Ok(());
    };
    let bytes = std::fs::read(planes)?;
    let scene = Timed::new(bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect());
    let length = length.parse()?;
    let mut best = f64::INFINITY;
    for _ in 0..runs.parse::<usize>()? {
        let start = Instant::now();
        scene.draw(length)?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    println!("{best}");
    Ok(())
}
