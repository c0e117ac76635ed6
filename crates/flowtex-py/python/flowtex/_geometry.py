"""Streamlines and packed ellipses."""

from __future__ import annotations

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex
from flowtex._arguments import Window, is_a, keywords, real, thread_count
from flowtex._arrays import Layout
from flowtex._field import Field
from flowtex._inputs import native, source

_DIRECTIONS = {"both": (1, 1), "forward": (0, 1), "backward": (1, 0)}


def streamlines(
    u: ArrayLike | Field,
    v: ArrayLike | None = None,
    seeds: ArrayLike | None = None,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    length: float | None = None,
    spacing: float | None = None,
    direction: str = "both",
    integrator: str = "rk43",
    **options: Any,
) -> list[NDArray[np.float64]]:
    """Trace a line through each of `seeds`, which are points (x, y).

    A line goes `length` in data units each way, by default the field's diagonal, and ends early
    at a gap, a critical point or the border. `direction` is "both", "forward" or "backward". The
    field is given as for `lic`.

    Returns an array of (x, y) for each line, running downstream, with its points `spacing` apart:
    by default 1/500 of the length.
    """
    field = native(source(u, v, x, y, options))
    if options:
        raise TypeError(f"streamlines() takes no argument {next(iter(options))!r}")
    if seeds is None:
        raise TypeError("give seeds, as points (x, y)")
    points = np.atleast_2d(real("seeds", seeds))
    if points.size and (points.shape[1:] != (2,) or not np.isfinite(points).all()):
        raise ValueError(f"seeds must be finite points (x, y), but have shape {points.shape}")
    if direction not in _DIRECTIONS:
        raise ValueError(f"direction is {direction!r}; choose from {', '.join(_DIRECTIONS)}")
    x0, x1, y0, y1 = field.window
    length = math.hypot(x1 - x0, y1 - y0) if length is None else length
    lengths = [length * share for share in _DIRECTIONS[direction]]
    step = length / 500 if spacing is None else spacing
    return _flowtex.streamlines(field, points.reshape(-1, 2).tolist(), lengths, step, integrator)


def samples(
    u: ArrayLike | Field,
    v: ArrayLike | None = None,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    window: Window = None,
    relax: int = 5,
    seed: int = 0,
    threads: int | None = None,
    **options: Any,
) -> NDArray[np.float64]:
    """Pack ellipses that do not overlap.

    `u` alone is a metric of shape (rows, columns, 2, 2) with NaN in its holes, or one (2, 2) matrix
    for a whole `window`. Each ellipse is the metric's unit circle at its centre. Given a field as
    for `lic`, the ellipses are those of ``flowtex glyphs``, whose options the keywords are.

    Returns a row (x, y, a, b, angle) for each: its centre and semi-axes in data units, and the
    angle of a in radians from the x axis.
    """
    settings = keywords(window=window, relax=relax)
    seed = seed or 0
    if not 0 <= operator.index(seed) < 2**64:
        raise ValueError(f"seed is {seed}, but must be from 0 to {2**64 - 1}")
    if v is not None or isinstance(u, Field) or is_a(u, "xarray", "Dataset"):
        field = native(source(u, v, x, y, options))
        return _flowtex.pack_field(
            field, settings + keywords(**options), seed, thread_count(threads)
        )
    metric = real("the metric", u).astype(float, copy=False)
    periodic = options.pop("periodic", None)
    if unused := sorted({*options} - {"order", "allow_overlap"}):
        raise TypeError(f"a metric sets its own sizes, and takes no {', '.join(unused)}")
    if metric.shape == (2, 2) and window is not None:
        metric, (x0, x1, y0, y1) = np.broadcast_to(metric, (2, 2, 2, 2)), window
        # A periodic axis reaches one step past its last sample.
        x = [x0, (x0 + x1) / 2 if "x" in (periodic or "") else x1]
        y = [y0, (y0 + y1) / 2 if "y" in (periodic or "") else y1]
    if metric.shape[2:] != (2, 2):
        raise ValueError(
            f"the metric has shape {metric.shape}; give (m, n, 2, 2), or (2, 2) and a window"
        )
    grid = Layout.of(metric.shape[:2], x, y, periodic=periodic).grid()
    return _flowtex.pack_metric(
        grid, metric, settings + keywords(**options), seed, thread_count(threads)
    )
