use anyhow::Result;
use flowtex::lic::{LineLength, SeedOrder, Tracing};
use flowtex::prelude::*;
use flowtex_testkit::{deviation, inner};

use crate::bench::Arrays;
use crate::table::{heading, race};

pub(super) fn seeding() -> Result<()> {
    let arrays = Arrays::standard();
    let with = |tracing: Tracing| Lic::new().tracing(tracing);
    let counts = |tracing| anyhow::Ok(arrays.draw(&with(tracing), &Schedule::new())?.counts());
    let fixed = |pixels| Tracing::new().line_length(LineLength::Fixed(pixels));
    let mut lengths = Vec::new();
    for pixels in [10, 20, 30, 40, 50, 70, 100, 150] {
        lengths.push((counts(fixed(pixels))?.samples, pixels));
    }
    let best = lengths.iter().min().map_or(0, |&(_, pixels)| pixels);

    let order = |order| Tracing::new().seed_order(order);
    let rows = [
        (
            "Sobol against block order".to_owned(),
            order(SeedOrder::Sobol),
            order(SeedOrder::Block),
            "88% of the work",
        ),
        (
            "Block against scanline order".to_owned(),
            order(SeedOrder::Block),
            order(SeedOrder::Scanline),
            "",
        ),
        (
            format!("Adaptive against the best fixed length, {best} px"),
            Tracing::new(),
            fixed(best),
            "69% of the hits, 81% of the cost",
        ),
        ("Adaptive against a fixed length of 100 px".to_owned(), Tracing::new(), fixed(100), ""),
    ];
    heading("Seeding", "Comparison | Lines | Hits | Samples | Time | The paper");
    for (name, ours, other, paper) in rows {
        let (a, b) = (counts(ours)?, counts(other)?);
        let times = race(vec![arrays.job(with(ours), 1)?, arrays.job(with(other), 1)?])?;
        let [lines, hits, samples] = [(a.lines, b.lines), (a.hits, b.hits), (a.samples, b.samples)]
            .map(|(a, b)| 100.0 * a as f64 / b as f64);
        let time = 100.0 * times[0] / times[1];
        println!("| {name} | {lines:.0}% | {hits:.0}% | {samples:.0}% | {time:.0}% | {paper} |");
    }
    Ok(())
}

pub(super) fn kernels() -> Result<()> {
    let arrays = Arrays::standard();
    heading(
        "Kernels",
        "Kernel | Effective length | The paper | Measured deviation, against the predicted",
    );
    for (name, paper) in
        [("box", "1"), ("triangle", "4/3"), ("bspline:3", "33/20"), ("bspline:4", "")]
    {
        let kernel: Kernel = name.parse()?;
        let image = arrays.draw(&Lic::new().kernel(kernel.clone()), &Schedule::new())?;
        let ratio = deviation(inner(image.values(), 64)) / f64::from(image.levels().deviation());
        println!(
            "| `{name}` | {:.4} | {paper} | {:.1}% |",
            kernel.effective_length(),
            100.0 * ratio
        );
    }
    Ok(())
}
