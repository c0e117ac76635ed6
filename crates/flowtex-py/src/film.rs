//! Films in colour, which are drawn while they are saved.

use std::path::PathBuf;

use flowtex::io::FilmWriter;
use flowtex::ndarray::{Array4, aview1};
use flowtex::paint::Depth;
use flowtex::prelude::*;
use flowtex_scene::settings::Settings;
use flowtex_scene::{Error, Frame, Look, Movement, Options, Result, Scene};
use numpy::PyArray4;
use numpy::prelude::*;
use pyo3::prelude::*;

use crate::call::run;
use crate::field::{Field, spelled};
use crate::keywords::Keywords;

/// The field and the settings of a film.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(crate) struct Film {
    field: Field,
    keywords: Keywords,
    /// The window on which a zoom ends, as a frame's setting.
    target: Option<Keywords>,
    has_fixed_texture: bool,
    frames: usize,
    threads: Option<usize>,
}

impl Film {
    fn start(&self, schedule: &Schedule<'static>) -> Result<flowtex_scene::Film<'static>> {
        let (input, keywords) = (self.field.input().clone(), self.keywords.clone());
        let target = self.target.clone().map(|target| Frame::from_values(target.0));
        let target = target.transpose().map_err(|cause| Error::Usage(format!("`to`: {cause}")))?;
        if let Some(target) = target.and_then(|frame| frame.window) {
            let look = keywords.settings()?;
            let zoom = match self.has_fixed_texture {
                true => flowtex_scene::Film::zoom_on_fixed_texture,
                false => flowtex_scene::Film::zoom,
            };
            return zoom(input, look, target, self.frames, schedule);
        }
        let (look, movement): (Look, Movement) = keywords.settings()?;
        match self.field.source().cloned() {
            Some(source) if movement.unsteady => {
                movement.film(Options { source, look }, self.frames, schedule)
            }
            _ => movement.looped(Scene::new(input, look)?, self.frames, schedule),
        }
    }
}

fn pictures(film: &mut flowtex_scene::Film<'_>) -> impl Iterator<Item = Result<Picture>> {
    (0..).map_while(|frame| {
        let image = film.next_image()?;
        Some(image.and_then(|image| Ok(film.canvas(frame)?.picture(&image))))
    })
}

#[pymethods]
impl Film {
    /// Checks the settings, so that a fault shows before the film is saved.
    #[new]
    fn new(
        py: Python<'_>,
        field: Field,
        keywords: Keywords,
        target: Option<Keywords>,
        has_fixed_texture: bool,
        frames: usize,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let film = Self { field, keywords, target, has_fixed_texture, frames, threads };
        run(py, threads, move |schedule| film.start(schedule)?.canvas(0).map(|_| film))
    }

    /// Writes the file, and returns the warnings.
    fn save(&self, py: Python<'_>, path: PathBuf, rate: f64) -> PyResult<Vec<String>> {
        let this = self.clone();
        run(py, self.threads, move |schedule| {
            let mut film = this.start(schedule)?;
            let writer = FilmWriter::new(path, this.frames).rate(rate);
            let writer = writer.swatch(film.canvas(0)?.painter().swatch());
            writer.pictures(pictures(&mut film))?;
            let mut warnings = spelled(&film.warnings());
            let stored = writer.stored_rate();
            if (stored / rate - 1.0).abs() > 1e-3 {
                warnings.push(format!(
                    "a GIF counts in hundredths of a second, so it plays at {stored:.1} frames a second"
                ));
            }
            Ok(warnings)
        })
    }

    /// `[frame, row, column, 4]` with row 0 at the top, and the warnings.
    fn draw<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyArray4<u8>>, Vec<String>)> {
        let this = self.clone();
        let (frames, warnings) = run(py, self.threads, move |schedule| {
            let mut film = this.start(schedule)?;
            crate::arrays::check_size(film.scene().view(), this.frames)?;
            let mut frames = Array4::zeros((0, 0, 0, 4));
            for (index, picture) in pictures(&mut film).enumerate() {
                let picture = picture?;
                if picture.depth() != Depth::Eight {
                    return Err(Error::usage("an array of frames has 8 bits; leave out `depth`"));
                }
                // A legend makes the pictures larger than the view.
                if index == 0 {
                    frames = Array4::zeros((this.frames, picture.height(), picture.width(), 4));
                }
                let frame = frames.index_axis_mut(flowtex::ndarray::Axis(0), index);
                let bytes = frame.into_shape_with_order(picture.bytes().len());
                bytes.map_err(Error::input)?.assign(&aview1(picture.bytes()));
            }
            Ok((frames, spelled(&film.warnings())))
        })?;
        Ok((frames.into_pyarray(py), warnings))
    }
}
