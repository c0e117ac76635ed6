"""Fields from files."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowtex import _flowtex
from flowtex._arguments import Size, Window, keywords


def centers(window: list[float], size: list[int]) -> list[NDArray[np.float64]]:
    """Return the x of each column of pixels, and the y of each row."""
    spans = zip(window[::2], window[1::2], size, strict=True)
    return [low + (np.arange(n) + 0.5) * ((high - low) / n) for low, high, n in spans]


class Field:
    """A vector field on any kind of grid, as `read` returns it.

    Pass it to `lic`, `animate`, `streamlines`, `samples` or `plot` in place of arrays.
    """

    def __init__(self, native: _flowtex.Field) -> None:
        self._native = native

    @property
    def name(self) -> str:
        """The variables that it is made of."""
        return self._native.name

    @property
    def units(self) -> str:
        """The units of the vectors, which may be empty."""
        return self._native.units

    @property
    def notes(self) -> list[str]:
        """Each assumption that was made in reading it."""
        return self._native.notes

    @property
    def window(self) -> tuple[float, float, float, float]:
        """Its extent as (x0, x1, y0, y1), which is what ``imshow`` takes."""
        x0, x1, y0, y1 = self._native.window
        return x0, x1, y0, y1

    def to_arrays(
        self, size: Size = None, window: Window = None
    ) -> tuple[NDArray[np.float64], ...]:
        """Return x, y, u and v, interpolated to the pixels that `lic` would draw.

        Gaps are NaN.
        """
        frame = keywords(size=size, window=window)
        u, v = self._native.vectors(frame)
        return (*centers(*_flowtex.frame(self._native, frame)), u, v)

    def __repr__(self) -> str:
        return f"<flowtex.Field of {self.name} over {self.window}>"


def read(*paths: str | os.PathLike[str], **options: Any) -> Field:
    """Read a field from one file, or from several that make one.

    The keywords are the command line's options for reading, such as ``u="U"``,
    ``select={"time": 3}``, ``slice="z=0.5"``, ``stokes="iau"`` or ``example="dipole"``.
    """
    return Field(_flowtex.Field.read(paths, keywords(**options)))
