"""Fields from arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flowtex import _flowtex
from flowtex._arguments import Keywords, Real, Size, Window, is_a, keywords, real
from flowtex._field import Field
from flowtex._xarray import Labels

_PERIODIC = {"none": (False, False), "x": (True, False), "y": (False, True), "xy": (True, True)}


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
        xs, ys = (real(name, c).astype(float, copy=False) for name, c in (("x", x), ("y", y)))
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
        periodic: str | None = None,
        geographic: bool | None = None,
        orientation: bool = False,
    ) -> None:
        if v is None:
            raise TypeError("give both u and v, or a field from read()")
        self.labels = Labels(u) if is_a(u, "xarray", "DataArray") else None
        if self.labels is not None:
            u, v = self.labels.values(u), self.labels.values(v)
            if x is None and y is None:
                x, y = self.labels.x, self.labels.y
                geographic = self.labels.is_map if geographic is None else geographic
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


def source(u: Any, v: Any, x: Any, y: Any, options: dict[str, Any]) -> Arrays | Field:
    """Return what is to be drawn, and take the keywords that describe arrays out of `options`."""
    names = ("periodic", "geographic", "orientation")
    described = {name: options.pop(name) for name in names if name in options}
    if not isinstance(u, Field):
        return Arrays(u, v, x, y, **described)
    if described or any(value is not None for value in (v, x, y)):
        raise TypeError("a field has its own components and coordinates; give options to read()")
    return u


def native(data: Arrays | Field) -> _flowtex.Field:
    return data.field() if isinstance(data, Arrays) else data._native
