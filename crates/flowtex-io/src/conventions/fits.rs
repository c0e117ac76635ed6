//! The world coordinates and the Stokes axis of FITS, after Greisen and Calabretta,
//! "Representations of world coordinates in FITS".

use flowtex_geo::SkyProjection;

use super::convention::{Convention, Fact, Subject};
use crate::dataset::Variable;
use crate::interpretation::Sky;
use crate::selection::{ComponentFrame, Stokes};

pub(super) struct Fits;

impl Convention for Fits {
    fn frame(&self, subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        let is_angle = subject.second.is_none();
        let is_on_sky = longitude_axis(subject.first).is_some();
        (is_angle && is_on_sky)
            .then(|| Fact::inferred(ComponentFrame::Sky, "the header has celestial coordinates"))
    }
}

/// The convention for Stokes U that the header names, or the name if it is not known.
pub(crate) fn stokes_convention<'d>(subject: Subject<'_, 'd>) -> Option<Result<Stokes, &'d str>> {
    let name = subject.file.attribute("POLCCONV")?.text();
    Some(name.parse().map_err(|_| name))
}

/// The dimension of a cube that counts Stokes parameters, and the indices of Q and U if it has both.
pub(crate) fn stokes_planes(cube: &Variable) -> Option<(usize, Option<[usize; 2]>)> {
    const Q_AND_U: [f64; 2] = [2.0, 3.0];
    let dimension = cube.dimensions.iter().position(|dimension| dimension.name == "stokes")?;
    let axis = cube.dimensions.len() - dimension;
    let card = |key: &str| cube.number(&format!("{key}{axis}"));
    let step = cube.number(&format!("CD{axis}_{axis}")).or(card("CDELT")).unwrap_or(1.0);
    let index = |code: f64| {
        let pixel = card("CRPIX").unwrap_or(0.0) + (code - card("CRVAL").unwrap_or(0.0)) / step;
        let exists =
            pixel.fract() == 0.0 && (1.0..=cube.dimensions[dimension].len as f64).contains(&pixel);
        exists.then(|| pixel as usize - 1)
    };
    let [q, u] = Q_AND_U.map(index);
    Some((dimension, q.zip(u).map(Into::into)))
}

/// Which of the first two axes is a right ascension or a longitude, counted from 1.
fn longitude_axis(image: &Variable) -> Option<usize> {
    [1, 2].into_iter().find(|axis| {
        let kind = image.text(&format!("CTYPE{axis}")).split('-').next().unwrap_or_default();
        kind == "RA" || kind.ends_with("LON") || (kind.len() == 4 && kind.ends_with("LN"))
    })
}

/// How an image lies on the sky, and why north is taken as the same everywhere if it is.
pub(crate) fn sky(image: &Variable) -> Option<(Sky, Option<flowtex_geo::Error>)> {
    let rows = linear_transformation(image)?;
    let longitude = longitude_axis(image);
    let [east, north] = if longitude == Some(2) { [rows[1], rows[0]] } else { rows };
    let projection = longitude.and_then(|longitude| {
        let code = image.text(&format!("CTYPE{longitude}")).get(5..8)?;
        let latitude = image.number(&format!("CRVAL{}", 3 - longitude)).unwrap_or(0.0);
        let pole = |key: &str, parameter: usize| {
            image
                .number(&format!("PV{longitude}_{parameter}"))
                .filter(|_| code != "TPV" && code != "TAN")
                .or(image.number(key))
        };
        Some(SkyProjection::new(code, latitude, pole("LONPOLE", 3), pole("LATPOLE", 4)))
    });
    let (projection, fault) = match projection.transpose() {
        Ok(projection) => (projection, None),
        Err(fault) => (None, Some(fault)),
    };
    let reference = ["CRPIX1", "CRPIX2"].map(|key| image.number(key).unwrap_or(0.0) - 1.0);
    let steps = [[east[0], north[0]], [east[1], north[1]]];
    Some((Sky { steps, reference, projection }, fault))
}

/// The matrix from pixels to intermediate world coordinates, if the header has one.
fn linear_transformation(image: &Variable) -> Option<[[f64; 2]; 2]> {
    let matrix = |prefix: &str, diagonal: f64| {
        let entries = [1, 2].map(|i| {
            [1, 2].map(|j| {
                // Drafts of the standard had the longer spellings, which CASA and AIPS still write.
                let spellings = [format!("{i}_{j}"), format!("0{i}_0{j}"), format!("00{i}00{j}")];
                spellings.iter().find_map(|index| image.number(&format!("{prefix}{index}")))
            })
        });
        let default = |i: usize, j: usize| if i == j { diagonal } else { 0.0 };
        let is_present = entries.as_flattened().iter().any(Option::is_some);
        is_present.then(|| [0, 1].map(|i| [0, 1].map(|j| entries[i][j].unwrap_or(default(i, j)))))
    };
    let [x, y] = ["CDELT1", "CDELT2"].map(|key| image.number(key).unwrap_or(1.0));
    let scaled = |[first, second]: [[f64; 2]; 2]| [first.map(|e| x * e), second.map(|e| y * e)];
    let rotated = || {
        image.number("CDELT1")?;
        let (sin, cos) = image.number("CROTA2").unwrap_or(0.0).to_radians().sin_cos();
        Some([[x * cos, -y * sin], [x * sin, y * cos]])
    };
    // A header should not have both PC and CD. If it does, WCSLIB takes PC.
    let [[a, b], [c, d]] = matrix("PC", 1.0).map(scaled).or(matrix("CD", 0.0)).or_else(rotated)?;
    (a * d - b * c).is_normal().then_some([[a, b], [c, d]])
}

/// Whether a variable is a HEALPix map, which lies on the sky.
pub(crate) fn is_healpix(variable: &Variable) -> bool {
    variable.text("PIXTYPE") == "HEALPIX"
}
