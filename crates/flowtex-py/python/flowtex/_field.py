"""A field that has been read."""

from __future__ import annotations

from collections.abc import Callable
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

    Pass it to any function that draws a plane, in place of arrays. A pickle of it holds the paths
    of its files, and not their contents.
    """

    def __init__(self, load: Callable[[], _flowtex.Field]) -> None:
        self._load, self._native = load, load()

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (self._load,)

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
    def warnings(self) -> list[str]:
        """The assumptions that leave the picture in doubt."""
        return self._native.warnings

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
