"""An image that is drawn for the pixels that it gets."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.image import AxesImage
from matplotlib.transforms import Bbox

from flowtex import _flowtex
from flowtex._arguments import Keywords, keywords

#: Takes the options for a window and a size, and gives a value for each pixel.
Sampler = Callable[[Keywords], Any]


class Streaks(AxesImage):
    """Its own data is a coarse copy of the scalar, for the colour bar and the cursor."""

    def __init__(self, ax: Axes, tones: Sampler, scalar: Sampler, plain: Any) -> None:
        super().__init__(ax, origin="lower", interpolation="nearest")
        self._samplers, self._plain, self._home = (tones, scalar), plain, ax
        self._frame: Keywords = []
        self._planes: list[Any] = []

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        x0, x1, y0, y1 = self.get_extent()
        shown = Bbox.intersection(Bbox.from_extents(x0, y0, x1, y1), self._home.viewLim)
        if shown is None or shown.width == 0 or shown.height == 0:
            return None, 0, 0, None
        window = (shown.xmin, shown.xmax, shown.ymin, shown.ymax)
        on_screen = shown.transformed(self._home.transData)
        size = [max(1, round(abs(side) * magnification)) for side in on_screen.size]
        if (frame := keywords(size=size, window=window)) != self._frame:
            self._planes, self._frame = self._sample(frame, size), frame
        tones, scalar = self._planes
        if self._plain is None:
            colors = self.to_rgba(np.ma.masked_invalid(scalar)).astype(np.float32)
        else:
            colors = np.broadcast_to(np.array(to_rgba(self._plain), np.float32), (*tones.shape, 4))

        pixels = AxesImage(self._home, origin="lower", extent=window, interpolation="nearest")
        pixels.set(data=_flowtex.shade(colors, tones), figure=self.figure, alpha=self.get_alpha())
        pixels.set(transform=self.get_transform(), clip_box=self.get_clip_box())
        return pixels.make_image(renderer, magnification, unsampled)

    def _sample(self, frame: Keywords, size: list[int]) -> list[Any]:
        try:
            return [sampler(frame) for sampler in self._samplers]
        except ValueError as error:
            if "has no value in the window" not in str(error):
                raise
            # Zooming in on a gap shows nothing, which is no fault.
            return [np.full(size[::-1], np.nan, np.float32)] * 2
