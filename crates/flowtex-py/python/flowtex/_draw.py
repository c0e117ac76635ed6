"""Stills and films."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _dask, _flowtex
from flowtex._arguments import (
    Kernel,
    Keywords,
    Size,
    Window,
    count,
    is_a,
    keywords,
    texels,
    thread_count,
)
from flowtex._arrays import Arrays
from flowtex._field import Field, centers
from flowtex._inputs import native, source
from flowtex._labels import resampled


def lic(
    u: ArrayLike | Field,
    v: ArrayLike | None = None,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    size: Size = None,
    length: float = 40.0,
    kernel: Kernel = None,
    texture: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: str = "lic",
    window: Window = None,
    **options: Any,
) -> Any:
    """Draw a field as streaks.

    Parameters
    ----------
    u, v
        The components as [row, column], of any real type, with NaN or a mask for gaps. They may
        be DataArrays or Dask arrays. `u` alone may be a Dataset, or a field from `read`.
    x, y
        The coordinates of the columns and the rows, or of every sample, on a grid or scattered.
        `x` alone may be one of matplotlib's triangulations.
    size
        The width in pixels, or (width, height). By default an even grid gets a pixel on each
        sample, and any other about 1600 on its longer side.
    length
        The whole length of a streak in pixels, as a box would draw it.
    kernel
        A name such as "box", "triangle", "bspline:4" or "hann"; or taps, upstream first.
    texture
        What is smeared in place of noise, grey or RGB, stretched over the window.
    seed
        Chooses among patterns of noise.
    threads
        By default one for each core. It does not change the result.
    method
        "lic", "exact", "olic", "warp", "ris", "sris", "spot", "directional", "dda" or "fabric".
    window
        The part of the data to show, as (x0, x1, y0, y1).
    **options
        ``periodic`` ("x", "y" or "xy"), ``geographic`` and ``orientation`` describe arrays. The
        rest are the command line's options for streaks, such as ``quality`` or ``passes``.

    Returns
    -------
    Raw float32 intensities with row 0 at the smallest y, and NaN where there is no data. They are
    a DataArray if `u` is one or is a Dataset, and lazy if it is chunked.
    """
    data = source(u, v, x, y, options)
    settings = _frame(data, size, window)
    settings += keywords(length=length, kernel=kernel, seed=seed, method=method, **options)
    if isinstance(data, Arrays) and data.is_lazy:
        field = _dask.outline(data)
        values = _dask.lic(data, settings, texels(texture), thread_count(threads))
    else:
        field = native(data)
        planes, _ = _flowtex.render(field, settings, texels(texture), thread_count(threads))
        values = _channels_last(planes, 0)
    if not _is_labelled(u):
        return values
    if isinstance(data, Arrays) and data.labels and data.is_aligned(size, window):
        return data.labels.like_input(values, data.grid.descending(), ())
    return resampled(u, _axes(data, options), values, centers(*_flowtex.frame(field, settings)), ())


def animate(
    u: ArrayLike | Field,
    v: ArrayLike | None = None,
    *,
    frames: int = 25,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    size: Size = None,
    texture: ArrayLike | None = None,
    threads: int | None = None,
    window: Window = None,
    **options: Any,
) -> Any:
    """Draw a seamless loop, as [frame, row, column].

    This takes the arguments of `lic`, and the command line's options for motion, such as ``pace``
    or ``constant_speed``. With ``unsteady=True``, a Dataset or a `Field` goes through its steps.
    """
    data = source(u, v, x, y, options)
    settings = _frame(data, size, window) + keywords(**options)
    planes, shown = _flowtex.animate(
        native(data), settings, texels(texture), thread_count(threads), count("frames", frames)
    )
    values = _channels_last(planes, 1)
    if not _is_labelled(u):
        return values
    if isinstance(data, Arrays) and data.labels and data.is_aligned(size, window):
        return data.labels.like_input(values, data.grid.descending(), ("frame",))
    pixels = centers(shown, [values.shape[2], values.shape[1]])
    return resampled(u, _axes(data, options), values, pixels, ("frame",))


def _is_labelled(u: object) -> bool:
    return is_a(u, "xarray", "DataArray") or is_a(u, "xarray", "Dataset")


def _axes(data: Arrays | Field, options: dict[str, Any]) -> list[str]:
    """Return what x and y are called."""
    if options.get("projection") not in (None, "native"):
        return ["longitude", "latitude"] if options["projection"] == "lonlat" else ["x", "y"]
    if isinstance(data, Field):
        return data._native.axes
    return [str(name) for name in data.labels.dims[::-1]] if data.labels else ["x", "y"]


def _frame(data: Arrays | Field, size: Size, window: Window) -> Keywords:
    return (
        data.frame(size, window) if isinstance(data, Arrays) else keywords(size=size, window=window)
    )


def _channels_last(values: NDArray[np.float32], axis: int) -> NDArray[np.float32]:
    return values.squeeze(axis) if values.shape[axis] == 1 else np.moveaxis(values, axis, -1)
