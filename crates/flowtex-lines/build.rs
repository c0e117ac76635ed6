//! Tabulates the order of the seeds, which would take a tenth of a picture's time at run time.

use std::path::PathBuf;

/// The side of a tile.
const SIDE: u32 = 256;

fn main() -> std::io::Result<()> {
    // The first two dimensions of Sobol's sequence put one of their first 4ⁿ points in each cell
    // of a 2ⁿ × 2ⁿ grid, and Owen scrambling keeps that. So every pixel comes once.
    let pixel = |index| {
        [0, 1].map(|dimension| (sobol_burley::sample(index, dimension, 0) * SIDE as f32) as u8)
    };
    let pixels: Vec<[u8; 2]> = (0..SIDE * SIDE).map(pixel).collect();
    let mut ranks = vec![[0; 2]; pixels.len()];
    for (&pixel, rank) in pixels.iter().zip(0..=u16::MAX) {
        ranks[usize::from(u16::from_le_bytes(pixel))] = rank.to_le_bytes();
    }
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    std::fs::write(folder.join("sobol_pixels"), pixels.as_flattened())?;
    std::fs::write(folder.join("sobol_ranks"), ranks.as_flattened())?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
