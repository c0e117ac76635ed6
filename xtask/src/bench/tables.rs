use std::fmt::Write;

use anyhow::Result;
use flowtex::prelude::*;
use flowtex_testkit::Scene;

use crate::table::{heading, job, race};

pub(super) fn run() -> Result<()> {
    let (scene, folder) = (Scene::standard(1000), tempfile::tempdir()?);
    let mut text = "x,y,u,v\n".to_owned();
    for (((row, column), u), v) in scene.u.indexed_iter().zip(&scene.v) {
        writeln!(text, "{:.4},{:.4},{u:.6},{v:.6}", 0.01 * column as f64, 0.01 * row as f64)?;
    }
    let path = folder.path().join("million.csv");
    std::fs::write(&path, text)?;

    let parse = || {
        let (mut reader, mut record, mut sum) =
            (csv::Reader::from_path(&path)?, csv::StringRecord::new(), 0.0);
        while reader.read_record(&mut record)? {
            sum += record.iter().map(str::parse::<f64>).sum::<Result<f64, _>>()?;
        }
        anyhow::Ok(sum)
    };
    let schedule = Schedule::with_threads(1)?;
    let load = || schedule.install(|| Dataset::open([&path])?.read(&Selection::new()));
    let times = race(vec![job(parse), job(load)])?;
    heading(
        "A million-row CSV",
        "The `csv` crate, parsing the numbers | flowtex, from the file to a field | Share of its speed",
    );
    println!(
        "| {:.0} ms | {:.0} ms | {:.0}% |",
        1e3 * times[0],
        1e3 * times[1],
        100.0 * times[0] / times[1]
    );
    Ok(())
}
