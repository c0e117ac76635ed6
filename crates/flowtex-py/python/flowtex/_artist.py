"""An image that is drawn for the pixels that it gets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import PIL.Image
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, to_rgba
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from flowtex import _flowtex
from flowtex._arguments import Keywords
from flowtex._field import Field
from flowtex._screen import Placement, Points, Screen

#: The resolution at which default lengths count pixels, which is matplotlib's default.
_USUAL_DPI = 100
#: Beyond this many pixels for each usual one, streaks are drawn smaller and then enlarged.
_MOST_SCALE = 12


@dataclass(frozen=True)
class Style:
    """How streaks are drawn, but for their colour map."""

    settings: Keywords
    texture: NDArray[np.float32] | None
    threads: int | None
    #: The pixels to draw, in place of the screen's: a width, and perhaps a height.
    size: tuple[int, ...] | None
    #: One colour for all, or None to use the colour map.
    plain: Any
    #: The quantities that give the colour, and perhaps the opacity.
    color: str
    opacity: str | None

    def resolution(self, box: Bbox, pixels: tuple[int, int], dpi: float) -> tuple[Any, float]:
        """Return the size to draw at, and the number of those pixels for each of the settings'."""
        settings = dict(self.settings)
        if self.size is not None:
            return (*self.size, round(self.size[0] * box.height / box.width))[:2], 1.0
        if "length" in settings:
            return pixels, 1.0
        # The lines of RIS are always one pixel wide.
        most = 1 if settings.get("method") in ("ris", "sris") else _MOST_SCALE
        scale = min(dpi / _USUAL_DPI, most)
        return [round(side * scale * _USUAL_DPI / dpi) for side in pixels], scale


@dataclass(frozen=True)
class _Drawing:
    """What does not change with the colour map."""

    state: tuple[Any, ...]
    tones: _flowtex.Tones
    values: Points
    opacity: Points | None
    flips: tuple[bool, bool]


class Streaks(AxesImage):
    """Its own data is a coarse copy of the scalar, for the colour bar and the cursor."""

    def __init__(self, ax: Axes, placement: Placement, style: Style) -> None:
        super().__init__(ax, origin="lower", interpolation="nearest", extent=placement.window)
        self.set_transform(placement.transform)
        self._placement, self._style, self._home = placement, style, ax
        self._scalars: dict[str, _flowtex.Scalar] = {}
        self._drawing: _Drawing | None = None
        self._swatch: Rectangle | None = None

    def __getstate__(self) -> dict[str, Any]:
        state: Any = super().__getstate__()
        return {**state, "_scalars": {}, "_drawing": None}

    @property
    def field(self) -> Field:
        """The field that is drawn."""
        return self._placement.field

    def scalar(self, name: str) -> _flowtex.Scalar:
        if name not in self._scalars:
            self._scalars[name] = _flowtex.Scalar(self.field._native, name)
        return self._scalars[name]

    def add_to_legend(self, label: str) -> None:
        """Legends pass over images, so a patch of no size stands in."""
        plain = self._style.plain
        color = self.get_cmap()(0.5) if plain is None else plain
        self._swatch = Rectangle((0, 0), 0, 0, facecolor=color, linewidth=0, label=label)
        self._swatch.set(transform=self._home.transAxes, in_layout=False)
        self._home.add_artist(self._swatch)
        self.set_label(label)

    def remove(self) -> None:
        if self._swatch is not None:
            self._swatch.remove()
        super().remove()

    def set_alpha(self, alpha: Any) -> None:
        if np.ndim(alpha) > 0:
            raise TypeError("an array of opacities must be given to plot(), as alpha")
        super().set_alpha(alpha)

    def can_composite(self) -> bool:
        return False

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        box = self._placement.box(self._home)
        return Bbox([self._home.bbox.p0] * 2) if box is None else box

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: Any) -> None:
        self.stale = False
        if not self.get_visible():
            return
        pixels, left, bottom, _ = self.make_image(renderer, renderer.get_image_magnification())
        if pixels is None:
            return
        context = renderer.new_gc()
        if self.get_clip_on():
            context.set_clip_rectangle(self.get_clip_box())
            context.set_clip_path(self.get_clip_path())
        context.set_url(self.get_url())
        context.set_gid(self.get_gid())
        renderer.draw_image(context, left, bottom, pixels)
        context.restore()

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        shown = self._placement.box(self._home)
        if shown is None:
            return None, 0, 0, None
        corners = np.floor(shown.get_points() * magnification + 0.5)
        width, height = (int(side) for side in corners[1] - corners[0])
        if min(width, height) < 1:
            return None, 0, 0, None
        box = Bbox(corners / magnification)
        dpi = self._home.figure.dpi * magnification
        drawing = self._draw(box, *self._style.resolution(box, (width, height), dpi))

        pixels = self._colored(drawing)
        if any(drawing.flips):
            columns, rows = (slice(None, None, -1 if flip else 1) for flip in drawing.flips)
            pixels = np.ascontiguousarray(pixels.view(np.uint32)[rows, columns]).view(np.uint8)
        if pixels.shape[:2] != (height, width):
            resized = PIL.Image.fromarray(pixels).resize(
                (width, height), PIL.Image.Resampling.BICUBIC
            )
            pixels = np.array(resized)
        return pixels, box.x0, box.y0, None

    def _draw(self, box: Bbox, size: Any, scale: float) -> _Drawing:
        # A grid needs two rows and two columns.
        width, height = (max(side, 2) for side in size)
        state = (box.bounds, width, height, scale, self._placement.state(self._home))
        if self._drawing is None or self._drawing.state != state:
            style = self._style
            screen = Screen(self._home, self._placement, box, (width, height), style.threads)
            settings, y_down = screen.frame + style.settings, screen.flips[1]
            tones = _flowtex.tones(
                screen.field, settings, style.texture, style.threads, y_down, scale
            )
            values = np.broadcast_to(0.0, (height, width))
            if style.plain is None:
                values = screen.scalar(style.color, self.scalar(style.color))
            opacity = None
            if style.opacity is not None:
                opacity = screen.scalar(style.opacity, self.scalar(style.opacity))
            self._drawing = _Drawing(state, tones, values, opacity, screen.flips)
        return self._drawing

    def _colored(self, drawing: _Drawing) -> NDArray[np.uint8]:
        values, span = drawing.values, (0.0, 1.0)
        if self._style.plain is not None:
            palette = np.tile(to_rgba(self._style.plain), (4, 1))
        else:
            cmap = self.get_cmap()
            palette = np.vstack([cmap(np.arange(cmap.N)), cmap([-1.0, 2.0, np.nan])])
            values, span = self._normalized(values, cmap.N)
        if (alpha := self.get_alpha()) is not None:
            palette[:, 3] *= alpha
        pixels = _flowtex.shade(drawing.tones, values, span, palette.tolist())
        if drawing.opacity is not None:
            pixels[..., 3] = pixels[..., 3] * np.nan_to_num(drawing.opacity).clip(0, 1) + 0.5
        return pixels

    def _normalized(self, values: Points, colors: int) -> tuple[Points, tuple[float, float]]:
        """Return values that are linear in the colour map, and those at its ends."""
        norm: Any = self.norm
        low, high = norm.vmin, norm.vmax
        if type(norm) is Normalize and not norm.clip and norm.scaled() and low < high:
            return values, (low, high)
        is_gap = np.isnan(values)
        if not norm.scaled():
            norm.autoscale_None(values[~is_gap])
        positions = norm(np.ma.masked_array(values, is_gap))
        # A norm with boundaries gives the index of a colour.
        span = (-0.5, colors - 0.5) if positions.dtype.kind in "iu" else (0.0, 1.0)
        return np.ma.filled(positions.astype(float), np.nan), span
