"""Films in colour."""

from __future__ import annotations

import base64
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex
from flowtex._arguments import Keywords, Size, Window, count, is_a, keywords, thread_count, warn
from flowtex._field import Field
from flowtex._inputs import field_of
from flowtex._plain import is_triangulation

#: The longer side of a film, in pixels. It suits a notebook.
_USUAL_SIDE = 800


class Film:
    """A film from `film`. It is drawn while it is saved or shown, so it needs little memory."""

    def __init__(
        self,
        field: Field,
        settings: Keywords,
        target: Keywords | None,
        frames: int,
        fps: float,
        threads: int | None,
        fixed_texture: bool = False,
    ) -> None:
        if not 0.1 <= fps <= 240:
            raise ValueError(f"fps is {fps}, but must be from 0.1 to 240")
        self._arguments = (field, settings, target, frames, fps, threads, fixed_texture)
        self._native = _flowtex.Film(
            field._native, settings, target, fixed_texture, frames, threads
        )
        self._name, self._frames, self._fps = field.name, frames, fps

    def __reduce__(self) -> tuple[Any, ...]:
        return Film, self._arguments

    def __len__(self) -> int:
        return self._frames

    def __repr__(self) -> str:
        return f"<flowtex.Film of {self._name}: {self._frames} frames>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .gif, an animated .png, numbered pictures such as ``frame%04d.png``, or with
        ffmpeg an .mp4 or a .webm.
        """
        warn(self._native.save(path, self._fps))

    def to_array(self) -> NDArray[np.uint8]:
        """Return RGBA pixels as [frame, row, column, 4], with row 0 at the top."""
        frames, warnings = self._native.draw()
        warn(warnings)
        return frames

    def _repr_html_(self) -> str:
        is_video = shutil.which("ffmpeg") is not None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "film.mp4" if is_video else "film.gif")
            self.save(path)
            data = base64.b64encode(path.read_bytes()).decode()
        if not is_video:
            return f'<img alt="A film of a flow" src="data:image/gif;base64,{data}">'
        return (
            '<video autoplay controls loop muted playsinline style="max-width: 100%" '
            f'src="data:video/mp4;base64,{data}"></video>'
        )


def film(
    u: Any,
    v: ArrayLike | None = None,
    *,
    x: Any = None,
    y: ArrayLike | None = None,
    frames: int = 25,
    fps: float = 25.0,
    to: Window = None,
    fixed_texture: bool = False,
    unsteady: bool = False,
    times: ArrayLike | None = None,
    color: Any = "speed",
    size: Size = None,
    window: Window = None,
    threads: int | None = None,
    **options: Any,
) -> Film:
    """Make a film in colour: a seamless loop, a zoom, or a flow through time.

    Parameters
    ----------
    u, v, x, y
        The field, as for `lic`.
    frames, fps
        The number of frames, and how many are shown in a second.
    to
        The window (x0, x1, y0, y1) on which a zoom ends.
    fixed_texture
        Let the texture and the streaks of a zoom grow with the view, as under a magnifying glass.
    unsteady
        Go through the time steps. Plain arrays have those as their first dimension.
    times
        The time of each step of plain arrays, if the steps are uneven.
    color
        "speed", "direction", "vorticity", the name of a variable, an array like `u`, or None.
    size
        The width in pixels, or (width, height). By default the longer side has 800.
    **options
        Those of `read`, and of ``flowtex animate``, such as ``colormap``, ``legend`` or ``pace``.

    Returns
    -------
    A film, which has a ``save`` method and shows itself in a notebook.
    """
    if unsteady and to is not None:
        raise TypeError("a zoom shows one instant; give either to or unsteady")
    if fixed_texture and to is None:
        raise TypeError("fixed_texture is for a zoom; give to, the window on which it ends")
    is_plain = not (
        isinstance(u, Field) or any(is_a(u, "xarray", k) for k in ("Dataset", "DataArray"))
    )
    if times is not None and not (unsteady and is_plain):
        raise TypeError("times is for plain arrays, with unsteady=True")
    if unsteady and is_plain:
        if np.ndim(u) < 3 and not (np.ndim(u) == 2 and _are_points(x, y, np.shape(u)[1])):
            raise ValueError(f"unsteady needs [time, row, column], but u has shape {np.shape(u)}")
        times = np.arange(len(u)) if times is None else times
    more = {} if color is None or isinstance(color, str) else {"color": color}
    if isinstance(v, str):
        raise TypeError('name the components of a Dataset in read(), as in read(ds, u="U", v="V")')
    options["unsteady"] = unsteady
    field, names = field_of(u, v, x, y, options, more, times)

    if size is None:
        layout = {name: options.get(name) for name in ("projection", "center")}
        _, (width, height) = _flowtex.frame(field._native, keywords(window=window, **layout))
        size = max(2, round(_USUAL_SIDE * width / max(width, height)))
    name = names["color"] if more else color or "none"
    settings = keywords(size=size, window=window, color=name, **options)
    target = None if to is None else keywords(window=to)
    frames = count("frames", frames)
    return Film(field, settings, target, frames, fps, thread_count(threads), fixed_texture)


def _are_points(x: Any, y: Any, number: int) -> bool:
    return is_triangulation(x) or np.shape(x) == np.shape(y) == (number,)
