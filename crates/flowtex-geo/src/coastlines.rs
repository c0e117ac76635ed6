//! The coastlines of Natural Earth, which are in the public domain.
//!
//! `cargo xtask coastlines` writes the files. Each is a sequence of short lines: the number of
//! vertices, and then for each vertex its steps east and north from the one before. All are
//! variable-length integers, and the steps are zigzag-coded.

use std::sync::OnceLock;

use flowtex_field::Window;

use crate::sphere::{self, Vector};
use crate::{Map, Polyline};

/// The steps in a degree.
const STEPS: f64 = 200.0;
/// An island that is narrower than this many pixels would be a speck.
const SMALLEST_ISLAND: f64 = 2.5;

/// The scales 1:110, 1:50 and 1:10 million, each with the smallest pixel that it serves, in degrees.
const SCALES: [(&[u8], f64); 3] = [
    (include_bytes!("../data/coast-110m.bin"), 0.4),
    (include_bytes!("../data/coast-50m.bin"), 0.04),
    (include_bytes!("../data/coast-10m.bin"), 0.0),
];

struct Coast {
    places: Vec<[f64; 2]>,
    /// A circle that holds the line, with its radius in degrees.
    center: Vector,
    radius: f64,
}

impl Map {
    /// The coastlines in a window, in the detail that suits pixels of this size. Needs the
    /// `coastlines` feature.
    ///
    /// The finest are those of Natural Earth at 1:10 million, which are good to a few kilometres.
    /// A map of the sky has none.
    pub fn coastlines(&self, window: Window, pixel: f64) -> Vec<Polyline> {
        static DECODED: [OnceLock<Vec<Coast>>; 3] = [const { OnceLock::new() }; 3];
        let Some(cap) = self.cap(window).filter(|_| !self.is_sky()) else { return Vec::new() };
        let degrees = (pixel / self.target.radius()).to_degrees();
        let scale = SCALES.iter().position(|&(_, least)| degrees >= least).unwrap_or(0);
        let is_shown = |coast: &&Coast| {
            let is_island = coast.places.first() == coast.places.last();
            let is_speck = is_island && 2.0 * coast.radius < SMALLEST_ISLAND * degrees;
            !is_speck && sphere::angle(cap.center, coast.center) <= cap.radius + coast.radius
        };
        let coasts = DECODED[scale].get_or_init(|| decode(SCALES[scale].0)).iter().filter(is_shown);
        self.trace(coasts.map(|coast| coast.places.iter().copied()), window, pixel)
    }
}

fn decode(bytes: &[u8]) -> Vec<Coast> {
    let mut numbers = bytes.split_inclusive(|byte| byte & 0x80 == 0).map(|digits| {
        digits.iter().rfold(0, |number, digit| number << 7 | i32::from(digit & 0x7f))
    });
    let mut position = [0, 0];
    let mut coasts = Vec::new();
    while let Some(count) = numbers.next() {
        let next_place = |_| {
            for (coordinate, zigzag) in position.iter_mut().zip(&mut numbers) {
                *coordinate += (zigzag >> 1) ^ -(zigzag & 1);
            }
            position.map(|steps| f64::from(steps) / STEPS)
        };
        coasts.push(Coast::new((0..count).map(next_place).collect()));
    }
    coasts
}

impl Coast {
    fn new(places: Vec<[f64; 2]>) -> Self {
        let [min, max] = [f64::min, f64::max]
            .map(|pick| [0, 1].map(|i| places.iter().map(|place| place[i]).fold(f64::NAN, pick)));
        let center = sphere::to_vector([0, 1].map(|i| min[i].midpoint(max[i])));
        let corners = [min, max].map(|corner| sphere::angle(center, sphere::to_vector(corner)));
        Self { places, center, radius: corners[0].max(corners[1]) }
    }
}
