//! Converts Natural Earth's land, as npm's `world-atlas` has it, for `flowtex-geo`.

use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

/// The steps in a degree, as in `flowtex-geo/src/coastlines.rs`.
const STEPS: f64 = 200.0;
/// Each scale, and how far in degrees its lines may be moved to save vertices.
const SCALES: [(&str, f64); 3] = [("110m", 0.0), ("50m", 0.007), ("10m", 0.0045)];
/// Lines are cut to this many vertices, so that a map can skip those out of view.
const LONGEST: usize = 256;

type Place = [f64; 2];

pub(crate) fn run(atlas: &Path) -> Result<()> {
    for (scale, tolerance) in SCALES {
        let path = atlas.join(format!("land-{scale}.json"));
        let text = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        let arcs = arcs(&serde_json::from_str(&text)?).context("this is not quantised TopoJSON")?;
        let coasts = arcs.iter().flat_map(|arc| arc.chunk_by(|a, b| is_coast(*a, *b)));
        let bytes = encode(coasts.map(|coast| simplified(coast, tolerance)));
        let target = format!("../crates/flowtex-geo/data/coast-{scale}.bin");
        std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(target), &bytes)?;
        println!("{scale}: {} bytes", bytes.len());
    }
    Ok(())
}

/// The arcs of a topology, with longitudes continued across the date line.
fn arcs(topology: &Value) -> Option<Vec<Vec<Place>>> {
    let pair = |value: &Value| Some([value[0].as_f64()?, value[1].as_f64()?]);
    let scale = pair(&topology["transform"]["scale"])?;
    let origin = pair(&topology["transform"]["translate"])?;
    let decode = |arc: &Value| {
        let mut place = origin;
        let mut places: Vec<Place> = Vec::new();
        for step in arc.as_array()? {
            let step = pair(step)?;
            place = [0, 1].map(|i| place[i] + step[i] * scale[i]);
            let turns = places.last().map_or(0.0, |last| ((place[0] - last[0]) / 360.0).round());
            places.push([place[0] - 360.0 * turns, place[1]]);
        }
        Some(places)
    };
    topology["arcs"].as_array()?.iter().map(decode).collect()
}

/// Polygons are closed along the date line and round the South Pole, where there is no coast.
fn is_coast(a: Place, b: Place) -> bool {
    let is_on_date_line = |place: Place| (place[0].abs() - 180.0).abs() < 1e-6;
    !(is_on_date_line(a) && is_on_date_line(b)) && a[1].min(b[1]) > -89.0
}

/// The method of Douglas and Peucker.
fn simplified(line: &[Place], tolerance: f64) -> Vec<Place> {
    let [first, .., last] = *line else { return line.to_vec() };
    let shrink = first[1].to_radians().cos();
    let from_first = |place: Place| [(place[0] - first[0]) * shrink, place[1] - first[1]];
    let [dx, dy] = from_first(last);
    let offset = |place: Place| {
        let [x, y] = from_first(place);
        let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-30)).clamp(0.0, 1.0);
        (x - along * dx).hypot(y - along * dy)
    };
    let inner = (1..line.len() - 1).map(|index| (index, offset(line[index])));
    match inner.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((index, furthest)) if furthest > tolerance => {
            let head = simplified(&line[..=index], tolerance);
            [&head[..head.len() - 1], &simplified(&line[index..], tolerance)].concat()
        }
        _ => vec![first, last],
    }
}

fn encode(lines: impl Iterator<Item = Vec<Place>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut push = |mut number: u32| {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    };
    let mut previous = [0, 0];
    for line in lines {
        let mut line: Vec<_> =
            line.iter().map(|place| place.map(|c| (c * STEPS).round() as i32)).collect();
        line.dedup();
        if line.first() == line.last() && line.len() < 4 {
            continue;
        }
        for start in (0..line.len() - 1).step_by(LONGEST - 1) {
            let part = &line[start..line.len().min(start + LONGEST)];
            push(part.len() as u32);
            for &vertex in part {
                for step in [0, 1].map(|i| vertex[i] - previous[i]) {
                    push(((step << 1) ^ (step >> 31)).cast_unsigned());
                }
                previous = vertex;
            }
        }
    }
    bytes
}
