//! Real files that are cut short or changed. A process of its own shows aborts and hangs too.
#![cfg(target_os = "linux")]

use flowtex_testkit::{Random, real_file};

use crate::*;

/// `FLOWTEX_DAMAGE_ROUNDS` asks for a longer search.
#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn damaged_real_files_give_a_picture_or_an_error() {
    let rounds = std::env::var("FLOWTEX_DAMAGE_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let (desk, mut failures) = (Desk::new(), Vec::new());
    let folders = ["netcdf", "piv", "vtk", "npy", "fits", "nifti", "photo"];
    let mut paths: Vec<_> = folders
        .iter()
        .flat_map(|name| real_file(name).read_dir().unwrap())
        .map(|e| e.unwrap().path())
        .collect();
    paths.sort();
    assert!(paths.len() > 25);
    for path in paths {
        let (whole, mut random) = (std::fs::read(&path).unwrap(), Random::new(1));
        for round in 0..rounds {
            let mut bytes = whole.clone();
            let mut below = |len: usize| (random.uniform() * len as f64) as usize;
            // Most of a file's structure is near its start.
            let reach = bytes.len().min([400, 4000, 30_000, usize::MAX][round % 4]);
            if round % 7 == 3 {
                bytes.truncate(below(reach));
            } else {
                (0..=below(6)).for_each(|_| {
                    bytes[below(reach)] = [0, 255, 127, b'9', below(256) as u8][below(5)]
                });
            }
            std::fs::write(desk.path("damaged"), bytes).unwrap();
            let line = if path.ends_with("astronaut.png") {
                "render --example dipole --texture"
            } else {
                "render"
            };
            let Outcome { status, err, .. } = desk
                .capped(&["-d 1000000", "-t 20"], &format!("{line} damaged --size 32x32 -o a.png"));
            if !matches!(status, Some(0..=2)) {
                failures.push(format!("{}, round {round}: {status:?} {err}", path.display()));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
