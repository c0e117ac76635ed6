"""Fields from arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flowtex import _flowtex
from flowtex._arguments import Keywords, Real, Size, Window, is_a, keywords, real, warn
from flowtex._labels import Labels
from flowtex._units import in_one_unit, unit_of

_PERIODIC = {"none": (False, False), "x": (True, False), "y": (False, True), "xy": (True, True)}


def coordinates(x: ArrayLike, y: ArrayLike) -> tuple[Real, Real]:
    """Return plain numbers. Lengths in two units are brought to that of x, so slopes are true."""
    x_unit, y_unit = unit_of(x), unit_of(y)
    if x_unit is not None and y_unit is not None and x_unit != y_unit:
        try:
            x, y = in_one_unit({"x": x, "y": y})
        except ValueError:
            warn([f"x is in {x_unit} and y in {y_unit}, so v is taken to move y as u moves x"])
        else:
            warn([f"y is converted from {y_unit} to {x_unit}, the unit of x"])
    return real("x", x).astype(float, copy=False), real("y", y).astype(float, copy=False)


def _crosses_the_date_line(x: Real, y: Real) -> bool:
    """Whether x is smooth but for jumps of nearly a whole turn, and y could be a latitude."""
    if (np.abs(y) > 90).any() or (np.abs(x) > 360).any():
        return False
    steps = np.concatenate([np.abs(np.diff(x, axis=axis)).ravel() for axis in (0, 1)])
    is_jump = (steps > 270) & (steps <= 360)
    return bool(is_jump.any() and is_jump.sum() < (steps < 90).sum() / 2)


@dataclass(frozen=True)
class Layout:
    """Where samples lie. Unlike a native grid, it can be sent to another process."""

    shape: tuple[int, int]
    x: Real | None
    y: Real | None
    geographic: bool
    periodic: tuple[bool, bool] | None

    @staticmethod
    def of(
        shape: tuple[int, ...],
        x: ArrayLike | None,
        y: ArrayLike | None,
        geographic: bool = False,
        periodic: str | None = None,
    ) -> Layout:
        if len(shape) != 2:
            raise ValueError(f"u must be [row, column], but has shape {shape}; select one plane")
        if periodic is not None and periodic not in _PERIODIC:
            raise ValueError(f"periodic is {periodic!r}; choose from {', '.join(_PERIODIC)}")
        repeats, (rows, columns) = _PERIODIC.get(periodic or ""), shape
        if x is None and y is None and not geographic:
            return Layout((rows, columns), None, None, False, repeats)
        if x is None or y is None:
            raise ValueError("give both x and y, as longitudes and latitudes for a map")
        xs, ys = coordinates(x, y)
        # What meshgrid makes, sparse or not, is two axes, which are faster than a mesh.
        if xs.ndim == ys.ndim == 2 and (xs == xs[:1]).all() and (ys == ys[:, :1]).all():
            xs, ys = xs[:1].ravel(), ys[:, :1].ravel()
        if (xs.shape, ys.shape) not in (((columns,), (rows,)), (shape, shape)):
            raise ValueError(
                f"x has shape {xs.shape} and y has {ys.shape}, which do not fit arrays of shape "
                f"{shape}; arrays are [y, x], so transpose any that are [x, y]"
            )
        if xs.ndim == 2 and repeats is not None:
            raise ValueError("periodic needs 1-D coordinates; a closed grid is joined without it")
        if xs.ndim == 2 and not geographic and _crosses_the_date_line(xs, ys):
            geographic = True
            warn(
                [
                    "x jumps by 360, so x and y are taken as longitude and latitude; say so with "
                    "geographic=True"
                ]
            )
        return Layout((rows, columns), xs, ys, geographic, repeats)

    def grid(self) -> _flowtex.Grid:
        if self.x is None or self.y is None:
            return _flowtex.Grid.pixels(self.shape, self.periodic or (False, False))
        if self.x.ndim == 2:
            return _flowtex.Grid.curves(self.x, self.y, self.geographic)
        return _flowtex.Grid.lines(self.x.tolist(), self.y.tolist(), self.geographic, self.periodic)


class Arrays:
    """Components of any kind of array, and where they lie."""

    def __init__(
        self,
        u: Any,
        v: Any,
        x: ArrayLike | None,
        y: ArrayLike | None,
        labels: Labels | None = None,
        periodic: str | None = None,
        geographic: bool | None = None,
        orientation: bool = False,
    ) -> None:
        self.labels = labels
        if labels is not None:
            u, v = labels.values(u), labels.values(v)
            if x is None and y is None:
                x, y = labels.x, labels.y
            geographic = labels.is_map if geographic is None else geographic
        u, v = in_one_unit({"u": u, "v": v})
        if np.shape(u) != np.shape(v):
            raise ValueError(f"u has shape {np.shape(u)} but v has shape {np.shape(v)}")
        self.u, self.v, self.signed = u, v, not orientation
        self.layout = Layout.of(np.shape(u), x, y, bool(geographic), periodic)
        self.grid = self.layout.grid()

    @property
    def is_lazy(self) -> bool:
        return any(is_a(values, "dask.array", "Array") for values in (self.u, self.v))

    def field(self) -> _flowtex.Field:
        return _flowtex.Field(self.grid, real("u", self.u), real("v", self.v), self.signed)

    def is_aligned(self, size: Size, window: Window) -> bool:
        """Whether the picture has a pixel on each sample."""
        return size is None and window is None and self.grid.cells() is not None

    def frame(self, size: Size, window: Window) -> Keywords:
        if self.is_aligned(size, window):
            return keywords(size=self.layout.shape[::-1], window=self.grid.cells())
        return keywords(size=size, window=window)
