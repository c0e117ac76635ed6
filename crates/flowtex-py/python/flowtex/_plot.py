"""Draws streaks into matplotlib's axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from flowtex import _flowtex
from flowtex._arguments import Size, Window, keywords, texels, thread_count, warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage

#: What streamplot takes about its lines, and a texture has no use for.
_FOR_LINES = {
    *("density", "linewidth", "arrowsize", "arrowstyle", "num_arrows", "minlength", "maxlength"),
    *("start_points", "integration_direction", "broken_streamlines", "regrid_shape"),
    *("integration_max_step_scale", "integration_max_error_scale"),
}
_FOR_ARTISTS = {"animated", "clip_on", "clip_path", "gid", "rasterized", "url", "visible"}
_FOR_STREAKS = {*_flowtex.option_names()[1], "blend", "contrast", "equalize", "relief"}
#: Options of the command line, and what does their job in a figure.
_ELSEWHERE = {
    "colormap": "cmap",
    "color_range": "vmin and vmax",
    "color_scale": "norm",
    "legend": "colorbar()",
    "projection": "axes with a projection",
    "coastlines": "the coastlines() of cartopy's axes",
}


def plot(
    x: Any,
    y: ArrayLike | None = None,
    u: ArrayLike | None = None,
    v: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    color: Any = "speed",
    cmap: Any = None,
    norm: Any = None,
    vmin: float | None = None,
    vmax: float | None = None,
    alpha: float | ArrayLike | None = None,
    zorder: float = 1,
    transform: Any = None,
    window: Window = None,
    size: Size = None,
    label: str | None = None,
    texture: ArrayLike | None = None,
    threads: int | None = None,
    **options: Any,
) -> AxesImage:
    """Draw a field into matplotlib's axes, as ``streamplot`` would be called.

    The streaks are drawn anew for the axes' pixels whenever the figure is zoomed, resized or saved.
    The axes may be polar, logarithmic, or those of cartopy or astropy.

    Parameters
    ----------
    x, y, u, v
        Coordinates and components, on a grid or at scattered points. Or just ``u, v``, which may
        be DataArrays; a triangulation and ``u, v``; a Dataset; or a field from `read`.
    color
        "speed", "direction", "vorticity", "divergence", the name of a variable, an array like
        `u`, one matplotlib colour, or None for grey.
    cmap, norm, vmin, vmax, zorder
        As for ``imshow``.
    alpha
        An opacity, or an array of them like `u`.
    transform
        The system that `x` and `y` are in: any invertible transform, or a projection of cartopy.
    window
        The part of the data to draw, as (x0, x1, y0, y1).
    size
        The pixels to draw, in place of the screen's own: a width, or (width, height).
    label
        The entry in a legend.
    **options
        Those of `lic` and `read`, and ``equalize``, ``relief``, ``contrast`` and ``blend``. Unless
        a ``length`` in pixels is given, the figure looks the same at any resolution.

    Returns
    -------
    An image, which ``colorbar`` accepts. Its ``field`` is the `Field` that is drawn.
    """
    import matplotlib.pyplot as plt
    from matplotlib.colors import is_color_like

    from flowtex import _placing
    from flowtex._artist import Streaks, Style

    is_sparse = options.get("noise") == "sparse" or options.get("method") == "olic"
    for name in sorted((_FOR_LINES - ({"density"} if is_sparse else set())) & {*options}):
        warn([f"{name} is about lines, and does not change a texture"])
        del options[name]
    properties = {name: options.pop(name) for name in _FOR_ARTISTS & {*options}}
    data = _placing.arranged(x, y, u, v, options)
    given = {"color": color, "alpha": alpha}
    more = {role: values for role, values in given.items() if _placing.is_array(values, data[0])}
    axes = ax or plt.gca()
    placement, names = _placing.place(axes, data, transform, window, options, more)

    plain = None
    if "color" not in more and (color is None or is_color_like(color)):
        plain = "0.5" if color is None or str(color) == "none" else color
    elif "color" not in more and not isinstance(color, str):
        raise ValueError(f"color is {color!r}; give a name, a colour or an array like u")
    quantity = names.get("color", color if plain is None else "speed")
    settings = _settings(options, placement.is_linear)
    threads = thread_count(threads)
    style = Style(
        settings, _grey(texture), threads, _size(size), plain, quantity, names.get("alpha")
    )

    # Bad options should fail here, and not once the figure is drawn.
    trial = keywords(size=(8, 8), window=placement.window) + settings
    _flowtex.tones(placement.field._native, trial, style.texture, threads, False, 1.0)
    image = Streaks(axes, placement, style)
    scalar = image.scalar(quantity)
    image.set_data(scalar.sample(_placing.survey(placement), threads))
    _placing.set_colors(image, placement, scalar, cmap, norm, (vmin, vmax))
    image.set(alpha=None if "alpha" in more else alpha, zorder=zorder, **properties)
    if "clip_path" not in properties:
        image.set_clip_path(axes.patch)
    axes.add_image(image)
    placement.extend_limits(axes, image)
    if label is not None:
        image.add_to_legend(label)
    if ax is None:
        plt.sci(image)
    return image


def _settings(options: dict[str, Any], is_linear: bool) -> list[tuple[str, object]]:
    for name in sorted({*options} - _FOR_STREAKS):
        cure = f"; use {_ELSEWHERE[name]}" if name in _ELSEWHERE else ""
        raise TypeError(f"plot() takes no argument {name!r}{cure}")
    needs_more = (
        options.get("length_by") not in (None, "speed") or options.get("method") == "fabric"
    )
    if needs_more and not is_linear:
        raise ValueError('method="fabric", and length_by with a variable, need linear axes')
    switches = {"equalize": "global", "relief": 1.0}
    on = {name: value for name, value in switches.items() if options.get(name) is True}
    return keywords(**{**options, **on})


def _grey(texture: ArrayLike | None) -> Any:
    pixels = texels(texture)
    if pixels is not None and len(pixels) > 1:
        raise ValueError("plot takes a grey texture; for one in colour, use lic and imshow")
    return None if pixels is None else pixels.copy()


def _size(size: Size) -> tuple[int, ...] | None:
    if size is None:
        return None
    sides = np.atleast_1d(size)
    if sides.dtype.kind not in "iu" or sides.shape not in ((1,), (2,)) or sides.min() < 2:
        raise ValueError(f"size is {size!r}; give a width or (width, height), of 2 pixels or more")
    return tuple(sides.tolist())
