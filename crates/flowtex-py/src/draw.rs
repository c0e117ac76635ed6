//! Stills and films.

use flowtex::ndarray::{Array4, Axis};
use flowtex::prelude::*;
use flowtex::raster::{Area, Pixel, TILE_SIZE};
use flowtex_scene::{Error, Frame, Input, Look, Movement, Options, Result, Scene, Streaks};
use numpy::prelude::*;
use numpy::{PyArray3, PyArray4};
use pyo3::prelude::*;

use crate::arrays::{Texels, check_size};
use crate::call::{raise, run};
use crate::field::{Field, Grid, corners};
use crate::keywords::Keywords;

/// The settings that shape raw intensities.
type Still = (Frame, Streaks);

fn look((frame, streaks): Still) -> Look {
    Look { frame, streaks, ..Look::default() }
}

/// Arrays lie on the field's own x and y, unless a map is asked for.
pub(crate) fn placed(field: &Field, frame: &Frame) -> Result<Input> {
    match frame.projection.is_some() || frame.center.is_some() {
        true => frame.place(field.input()),
        false => Ok(field.input().clone()),
    }
}

/// `is_part` says that the field holds only a block of the data.
pub(crate) fn scene(
    look: Look,
    field: &Field,
    texture: Option<&Texels>,
    is_part: bool,
) -> Result<Scene> {
    let scene = Scene::unplaced(placed(field, &look.frame)?, look)?;
    if !is_part {
        scene.check_values()?;
    }
    match texture {
        Some(texels) => scene.with_bitmap(texels.bitmap()?),
        None => Ok(scene),
    }
}

/// The window, and the width and height, that options choose.
#[pyfunction]
pub(crate) fn frame(field: &Field, keywords: Keywords) -> PyResult<([f64; 4], [usize; 2])> {
    let (frame, _): Still = keywords.settings().map_err(raise)?;
    let view = placed(field, &frame).and_then(|input| frame.view(&input)).map_err(raise)?;
    Ok((corners(view.window()), view.area().size()))
}

/// `[channel, row, column]`, and the intensities that are black and white. `block` is the column,
/// row, width and height of a part of the picture.
#[pyfunction]
#[pyo3(signature = (field, keywords, texture, threads, block = None))]
pub(crate) fn render(
    py: Python<'_>,
    field: Field,
    keywords: Keywords,
    texture: Option<Texels>,
    threads: Option<usize>,
    block: Option<(i64, i64, usize, usize)>,
) -> PyResult<(Bound<'_, PyArray3<f32>>, [f32; 2])> {
    let image = run(py, threads, move |schedule| {
        let scene = scene(look(keywords.settings()?), &field, texture.as_ref(), block.is_some())?;
        let area = block.map_or(scene.view().area(), |(x, y, width, height)| {
            Area::new([x, y], [width, height])
        });
        Ok(schedule.render_area(&*scene.renderer()?, area)?)
    })?;
    let span = image.levels().span(2.5);
    Ok((image.into_channels().into_pyarray(py), span))
}

/// Cuts the picture's rows, and its columns, into runs of at least so many pixels. For each run: its
/// first pixel and their number, and the first sample that it needs and their number.
#[pyfunction]
pub(crate) fn blocks(
    field: &Field,
    grid: &Grid,
    keywords: Keywords,
    least: [usize; 2],
) -> PyResult<[Vec<[usize; 4]>; 2]> {
    let plan = || {
        let (frame, streaks): Still = keywords.settings()?;
        streaks.check_blocks()?;
        let scene = scene(look((frame, streaks)), field, None, true)?;
        let (view, margin, grid) = (scene.view(), scene.margin()?, grid.rectilinear()?);
        scene.renderer()?;
        let runs = |index: usize| -> Result<Vec<_>> {
            let (len, step) =
                (view.area().size()[1 - index], least[index].max(1).next_multiple_of(TILE_SIZE));
            let run = |first: usize| {
                let count = step.min(len - first);
                let [from, to] = [first as f64 - margin as f64, (first + count + margin) as f64];
                let ([x0, y0], [x1, y1]) =
                    (view.to_data(Pixel([from; 2])), view.to_data(Pixel([to; 2])));
                let [start, samples] = grid.covering(Window::new(x0, x1, y0, y1)?)[index];
                Ok([first, count, start, samples])
            };
            (0..len).step_by(step).map(run).collect()
        };
        Ok::<_, Error>([runs(0)?, runs(1)?])
    };
    plan().map_err(raise)
}

/// `[frame, channel, row, column]`, and the window.
#[pyfunction]
pub(crate) fn animate(
    py: Python<'_>,
    field: Field,
    keywords: Keywords,
    texture: Option<Texels>,
    threads: Option<usize>,
    frames: usize,
) -> PyResult<(Bound<'_, PyArray4<f32>>, [f64; 4])> {
    let (values, window) = run(py, threads, move |schedule| {
        let (mut frame, streaks, movement): (Frame, Streaks, Movement) = keywords.settings()?;
        if movement.unsteady && frame.projection.is_none() && frame.center.is_none() {
            // With no window, a grid round a pole would be put on a polar map.
            frame.window = Some(frame.view(field.input())?.window());
        }
        let channels = texture.as_ref().map_or(1, |texels| texels.value.len_of(Axis(0)));
        check_size(&frame.view(&placed(&field, &frame)?)?, frames.saturating_mul(channels))?;
        let still = (frame, streaks);
        let mut film = match field.source().cloned() {
            _ if !movement.unsteady => movement.looped(
                scene(look(still), &field, texture.as_ref(), false)?,
                frames,
                schedule,
            )?,
            Some(source) if texture.is_none() => {
                movement.film(Options { source, look: look(still) }, frames, schedule)?
            }
            _ => {
                return Err(Error::usage(
                    "`unsteady` needs a dataset or a field from read(), and takes no `texture`",
                ));
            }
        };
        let view = *film.scene().view();
        let mut values = Array4::zeros((frames, channels, view.height(), view.width()));
        for (mut frame, image) in
            values.outer_iter_mut().zip(std::iter::from_fn(|| film.next_image()))
        {
            frame.assign(&image?.channels());
        }
        Ok((values, corners(view.window())))
    })?;
    Ok((values.into_pyarray(py), window))
}
