"""Describes plain arrays as a file that leaves nothing to be guessed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from flowtex._arguments import Real, is_a, real
from flowtex._arrays import Layout, coordinates
from flowtex._memory import File, Variable
from flowtex._units import in_one_unit, unit_of

_DEGREES = {"x": {"units": "degrees_east"}, "y": {"units": "degrees_north"}}


def is_triangulation(x: object) -> bool:
    return is_a(x, "matplotlib.tri", "Triangulation")


def are_points(u: Any, x: Any, y: Any) -> bool:
    """Whether the samples are a list, and not a grid."""
    return is_triangulation(x) or (np.ndim(u) == 1 and x is not None and y is not None)


def describe(
    u: Any,
    v: Any,
    x: Any,
    y: Any,
    more: Mapping[str, Any],
    geographic: bool,
    times: Any = None,
) -> File:
    """Describe a grid or points, with further arrays like `u`. With `times`, steps come first.

    Everything is copied, since figures and films are drawn later.
    """
    unit, (u, v) = unit_of(u), in_one_unit({"u": u, "v": v})
    arrays = {name: real(name, values).copy() for name, values in {"u": u, "v": v, **more}.items()}
    shape = arrays["u"].shape
    for name, values in arrays.items():
        if values.shape != shape:
            raise ValueError(f"u has shape {shape} but {name} has shape {values.shape}")

    file, before = File("u and v", []), () if times is None else ("time",)
    if times is not None:
        steps = real("times", times, 1)
        if steps.shape != shape[:1]:
            raise ValueError(f"there are {len(steps)} times, but u has shape {shape}")
        file.variables.append(Variable("time", before, steps.copy()))
    plane = shape[len(before) :]
    if is_triangulation(x):
        dims, places = _triangles(file, x, plane), _points(x.x, x.y, x.x.shape)
    elif len(plane) == 1 and x is not None and y is not None:
        dims, places = ("point",), _points(x, y, plane)
    else:
        layout = Layout.of(plane, x, y, geographic)
        dims, places, geographic = *_grid(layout), layout.geographic

    for name, (own, values) in places.items():
        attrs = _DEGREES[name] if geographic else {"axis": name.upper()}
        file.variables.append(Variable(name, own, values.copy(), attrs))
    for name, values in arrays.items():
        attrs = {} if dims == ("y", "x") else {"coordinates": "x y"}
        if name in ("u", "v") and unit is not None:
            attrs["units"] = str(unit)
        file.variables.append(Variable(name, (*before, *dims), values, attrs))
    return file


Places = dict[str, tuple[tuple[str, ...], Real]]


def _grid(layout: Layout) -> tuple[tuple[str, ...], Places]:
    if layout.x is None or layout.y is None:
        return ("y", "x"), {}
    if layout.x.ndim == 1:
        return ("y", "x"), {"x": (("x",), layout.x), "y": (("y",), layout.y)}
    dims = ("row", "column")
    return dims, {"x": (dims, layout.x), "y": (dims, layout.y)}


def _points(x: Any, y: Any, shape: tuple[int, ...]) -> Places:
    xs, ys = coordinates(x, y)
    if not xs.shape == ys.shape == shape:
        raise ValueError(f"x has shape {xs.shape} and y has {ys.shape}, but u has {shape}")
    return {"x": (("point",), xs), "y": (("point",), ys)}


def _triangles(file: File, triangulation: Any, shape: tuple[int, ...]) -> tuple[str, ...]:
    """Give the file its triangles, and return the dimension of the values."""
    file.triangles = triangulation.get_masked_triangles().astype(np.uintp)
    if shape == triangulation.x.shape:
        return ("point",)
    if shape == (len(file.triangles),):
        return ("cell",)
    raise ValueError(
        f"u has shape {shape}; give a value for each of the {len(triangulation.x)} points, "
        f"or for each of the {len(file.triangles)} triangles that are not masked"
    )
