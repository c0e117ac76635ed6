//! HEALPix maps in the binary tables of FITS, as variables on longitude and latitude.
//!
//! The pixels already lie on parallels, so each ring becomes a row and is only interpolated along
//! itself. Between rows, Q and U are then interpolated along meridians, which keep their basis.

mod rings;
mod table;

use std::ops::RangeInclusive;
use std::sync::Arc;

use rayon::prelude::*;

use super::fits::Header;
use crate::dataset::{Blob, Dimension, Number, Source, Values, check_memory, checked_count};
use crate::error::{Result, bail};
use crate::{File, Variable};
use rings::Sphere;
use table::Column;

/// The value of a pixel that was not observed.
const UNSEEN: f64 = -1.6375e30;
/// The finest resolution, at which a pixel is 0.2″ wide.
const MAX_NSIDE: u64 = 1 << 20;

/// The pixels of a table, and the grid that they are put on.
struct Layout {
    sphere: Sphere,
    is_nested: bool,
    /// On a partial sky, each pixel's number in the RING scheme with its place in the table, in order.
    listed: Option<Vec<(u64, usize)>>,
    /// The rings that become rows. The poles count as rings too.
    rings: RangeInclusive<u64>,
    longitudes: Vec<f64>,
    unseen: f64,
}

pub(super) fn is_map(header: &Header) -> bool {
    let has_layout = !header.text("ORDERING").is_empty() && header.number("NSIDE").is_some();
    header.text("XTENSION") == "BINTABLE" && (header.text("PIXTYPE") == "HEALPIX" || has_layout)
}

/// Adds the maps of the table whose data is at `start`. `stem` names one that is alone in its file.
pub(super) fn add_maps(
    file: &mut File,
    header: &Header,
    blob: &Blob,
    start: u64,
    stem: &str,
) -> Result<()> {
    let mut columns = table::columns(header, blob, start)?;
    let is_partial = header.text("INDXSCHM") == "EXPLICIT" || header.text("OBJECT") == "PARTIAL";
    let numbers = (is_partial && !columns.is_empty()).then(|| columns.remove(0));
    let Some(count) = columns.first().map(Column::len) else {
        bail!(Unsupported, "its HEALPix table holds no numbers")
    };
    let layout = Arc::new(Layout::new(header, count, numbers)?);

    // A later table, such as one of variances, may have other pixels.
    let table = file
        .variables
        .iter()
        .filter(|variable| variable.text("standard_name") == "longitude")
        .count();
    let named =
        |name: &str| if table == 0 { name.to_owned() } else { format!("{name}_{}", table + 1) };
    let latitudes: Vec<f64> =
        layout.rings.clone().rev().map(|number| layout.sphere.ring(number).latitude).collect();
    let [longitude, latitude] = ["longitude", "latitude"].map(named);
    let dimensions = vec![
        Dimension::new(&latitude, latitudes.len()),
        Dimension::new(&longitude, layout.longitudes.len()),
    ];
    let is_alone = columns.len() == 1 && table == 0;
    for (index, column) in
        columns.into_iter().enumerate().filter(|(_, column)| column.len() == count)
    {
        let name = match column.name.as_str() {
            _ if is_alone => stem.to_owned(),
            "" => format!("column{}", index + 1),
            name if file.variables.iter().any(|variable| variable.name == name) => named(name),
            name => name.to_owned(),
        };
        let [long_name, units] = [column.name.clone(), column.units.clone()];
        let layout = layout.clone();
        let read = move |indices: &[Option<usize>]| {
            let values = layout.grid(&column)?;
            if indices == [None, None] { Ok(values) } else { values.read(indices) }
        };
        let variable =
            Variable::new(&name, dimensions.clone(), read).with_text("long_name", &long_name);
        file.variables.push(variable.with_text("units", &units).with_text("PIXTYPE", "HEALPIX"));
    }
    let axis = |name: &str, values, standard_name, units| {
        Variable::list(name, name, values)
            .with_text("standard_name", standard_name)
            .with_text("units", units)
    };
    file.variables.push(axis(&longitude, layout.longitudes.clone(), "longitude", "degrees_east"));
    file.variables.push(axis(&latitude, latitudes, "latitude", "degrees_north"));
    file.format = "HEALPix in FITS".to_owned();
    Ok(())
}

impl Layout {
    /// `count` is the length of the maps, and `numbers` the pixels of a partial sky.
    fn new(header: &Header, count: usize, numbers: Option<Column>) -> Result<Self> {
        let is_nested = match header.text("ORDERING") {
            "RING" => false,
            "NESTED" | "NEST" => true,
            "NUNIQ" => bail!(
                Unsupported,
                "a HEALPix map of several resolutions (NUNIQ) is not read; flatten it to one"
            ),
            other => {
                bail!(Unsupported, "its HEALPix ORDERING is {other:?}; set that to RING or NESTED")
            }
        };
        let nside =
            header.number("NSIDE").map_or((count as u64 / 12).isqrt(), |nside| nside as u64);
        if !(1..=MAX_NSIDE).contains(&nside) || (is_nested && !nside.is_power_of_two()) {
            bail!(
                Unsupported,
                "its NSIDE is {nside}; it must be from 1 to {MAX_NSIDE}, and a power of two if NESTED"
            );
        }
        let sphere = Sphere { nside };
        // Eight columns to a side meet the pixels of all long rings, of which every other is shifted.
        // Four are kept for maps that are far finer than a screen.
        let per_turn = (8 * nside).clamp(256, (4 * nside).max(4096)) as i64;
        let unseen = header.number("BAD_DATA").unwrap_or(UNSEEN);
        let mut layout = Self {
            sphere,
            is_nested,
            listed: None,
            rings: 0..=4 * nside,
            longitudes: Vec::new(),
            unseen,
        };
        let mut columns = -per_turn / 2..=(per_turn - 1) / 2;
        match numbers {
            Some(numbers) if numbers.len() == count && count > 0 => {
                let listed = layout.list(&numbers)?;
                // A row and a column of missing values lie round the part that is listed.
                let [first, last] =
                    [listed[0], listed[count - 1]].map(|(pixel, _)| sphere.ring_of(pixel));
                layout.rings = first - 1..=last + 1;
                if let Some([west, east]) = layout.longitude_range(&listed) {
                    columns = (west * per_turn as f64).floor() as i64
                        ..=(east * per_turn as f64).ceil() as i64;
                }
                layout.listed = Some(listed);
            }
            None if count as u64 == sphere.pixels() => {}
            _ => bail!(Damaged, "a HEALPix map of NSIDE {nside} has {count} values"),
        }
        layout.longitudes = columns.map(|column| 360.0 * column as f64 / per_turn as f64).collect();
        Ok(layout)
    }

    fn in_ring_scheme(&self, pixel: u64) -> u64 {
        if self.is_nested { self.sphere.unnested(pixel) } else { pixel }
    }

    fn list(&self, numbers: &Column) -> Result<Vec<(u64, usize)>> {
        check_memory(checked_count([numbers.len()])?, size_of::<(u64, usize)>())?;
        let mut listed = Vec::with_capacity(numbers.len());
        let mut is_sound = !matches!(numbers.number, Number::F32);
        numbers.for_each(|pixel| {
            is_sound &= (0.0..self.sphere.pixels() as f64).contains(&pixel);
            listed.extend(is_sound.then(|| (self.in_ring_scheme(pixel as u64), listed.len())));
        })?;
        if !is_sound {
            bail!(
                Damaged,
                "its first column does not number pixels of NSIDE {}",
                self.sphere.nside
            );
        }
        listed.sort_unstable();
        Ok(listed)
    }

    /// The western and eastern edge in turns, if the pixels leave a wide band of longitudes empty.
    fn longitude_range(&self, listed: &[(u64, usize)]) -> Option<[f64; 2]> {
        let mut spans = Vec::new();
        for run in listed
            .chunk_by(|a, b| b.0 == a.0 + 1 && self.sphere.ring_of(a.0) == self.sphere.ring_of(b.0))
        {
            let ring = self.sphere.ring(self.sphere.ring_of(run[0].0));
            let start = (run[0].0 - ring.first) as f64 + ring.shift;
            spans.push(
                [start - 1.0, start + run.len() as f64].map(|pixels| pixels / ring.len as f64),
            );
        }
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // The sweep starts from the furthest end, one turn earlier.
        let mut reach = spans.iter().map(|span| span[1]).reduce(f64::max)? - 1.0;
        let mut widest = [0.0; 2];
        for [start, end] in spans {
            if start - reach > widest[1] - widest[0] {
                widest = [reach, start];
            }
            reach = reach.max(end);
        }
        let turns = (widest[1] + 0.5).floor();
        (widest[1] - widest[0] > 0.25).then_some([widest[1] - turns, widest[0] + 1.0 - turns])
    }

    fn grid(&self, column: &Column) -> Result<Values> {
        let shape = [self.rings.clone().count(), self.longitudes.len()];
        let size = checked_count(shape)?;
        check_memory(size.saturating_add(checked_count([column.len()])?), size_of::<f32>())?;
        let mut stored = vec![f32::NAN; column.len()];
        let mut index = 0;
        column.for_each(|value| {
            // The mark is rounded in single precision, so it is not compared exactly.
            let is_unseen =
                [self.unseen, UNSEEN].iter().any(|mark| (value - mark).abs() <= 1e-5 * mark.abs());
            let place = if self.listed.is_some() { index } else { self.in_ring_scheme(index) };
            stored[place as usize] = if is_unseen { f32::NAN } else { value as f32 };
            index += 1;
        })?;
        let mut grid = vec![0.0; size];
        grid.par_chunks_mut(shape[1]).enumerate().for_each(|(row, out)| {
            let number = self.rings.end() - row as u64;
            let nearest = number.clamp(1, 4 * self.sphere.nside - 1);
            self.resample(nearest, &stored, &self.longitudes, out);
            if number != nearest {
                // A scalar, Q and U are all the same on opposite meridians at a pole.
                let opposite: Vec<f64> = self.longitudes.iter().map(|east| east + 180.0).collect();
                let mut beyond = out.to_vec();
                self.resample(nearest, &stored, &opposite, &mut beyond);
                out.iter_mut()
                    .zip(beyond)
                    .for_each(|(value, beyond)| *value = value.midpoint(beyond));
            }
        });
        Ok(Values::Single(ndarray::Array1::from(grid).into_dyn()).reshaped(&shape))
    }

    fn resample(&self, number: u64, stored: &[f32], longitudes: &[f64], out: &mut [f32]) {
        let ring = self.sphere.ring(number);
        let inward = if number == 1 { 2 } else { number - 1 };
        let next = if ring.len == 4 { self.ring_values(inward, stored) } else { Vec::new() };
        ring.resample(&self.ring_values(number, stored), &next, longitudes, out);
    }

    fn ring_values(&self, number: u64, stored: &[f32]) -> Vec<f32> {
        let ring = self.sphere.ring(number);
        let Some(listed) = &self.listed else {
            return stored[ring.first as usize..][..ring.len].to_vec();
        };
        let mut values = vec![f32::NAN; ring.len];
        let [from, to] = [0, ring.len as u64]
            .map(|offset| listed.partition_point(|&(pixel, _)| pixel < ring.first + offset));
        for &(pixel, place) in &listed[from..to] {
            values[(pixel - ring.first) as usize] = stored[place];
        }
        values
    }
}
