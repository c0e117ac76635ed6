"""Draws into matplotlib's axes."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from flowtex import _flowtex
from flowtex._arguments import Keywords, is_a, keywords, real, texels, thread_count
from flowtex._arrays import Arrays, native, source
from flowtex._field import Field

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage

#: What streamplot takes about its lines, and a texture has no use for.
_FOR_LINES = {
    *("density", "linewidth", "arrowsize", "arrowstyle", "num_arrows", "minlength", "maxlength"),
    *("start_points", "integration_direction", "broken_streamlines"),
}


def plot(
    x: ArrayLike | Field | None,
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
    alpha: float | None = None,
    zorder: float = 0,
    texture: ArrayLike | None = None,
    threads: int | None = None,
    **options: Any,
) -> AxesImage:
    """Draw a field into matplotlib's axes, as ``streamplot`` would be called.

    The streaks are drawn anew for the axes' pixels whenever the figure is zoomed, resized or saved.
    `x` and `y` may be None for bare arrays and DataArrays, and `x` alone may be a `Field`.

    `color` is "speed", an array like `u`, a variable of the field's files, one matplotlib colour,
    or None for grey. `cmap`, `norm`, `vmin`, `vmax`, `alpha` and `zorder` are as for ``imshow``.
    Other keywords are those of `lic`.

    Returns an image, which ``colorbar`` accepts.
    """
    import matplotlib.pyplot as plt
    from matplotlib.colors import is_color_like

    from flowtex._artist import Streaks

    for name in sorted(_FOR_LINES & {*options}):
        warnings.warn(f"{name} is about lines, and does not change a texture", stacklevel=2)
        del options[name]
    if isinstance(x, Field):
        data = source(x, v, u, y, options)
    else:
        if is_a(u, "xarray", "DataArray") and all(is_a(c, "xarray", "DataArray") for c in (x, y)):
            options.setdefault("geographic", Arrays(u, v, None, None).layout.geographic)
        data = source(u, v, x, y, options)
    field, settings, pixels = native(data), keywords(**options), texels(texture)
    if pixels is not None and len(pixels) > 1:
        raise ValueError("plot takes a grey texture; for one in colour, use lic and imshow")

    def streaks(frame: Keywords) -> Any:
        planes, (black, white) = _flowtex.render(
            field, frame + settings, pixels, thread_count(threads)
        )
        return (planes[0] - np.float32(black)) / np.float32((white - black) or 1)

    is_plain = color is None or (np.ndim(color) < 2 and is_color_like(color))
    if is_plain or isinstance(color, str):
        name = "speed" if is_plain else color

        def scalar(frame: Keywords) -> Any:
            return field.scalar(name, frame)
    elif isinstance(data, Arrays):
        values = real("color", data.labels.values(color) if data.labels else color, 2)
        carrier = _flowtex.Field(data.grid, values, values, True)

        def scalar(frame: Keywords) -> Any:
            return carrier.vectors(frame)[0]
    else:
        raise TypeError("colour a field from read() by the name of a variable")

    # Bad options should fail here, and not once the figure is drawn.
    survey = keywords(size=(256, 256), window=field.window)
    streaks(keywords(size=(8, 8), window=field.window))
    axes = ax or plt.gca()
    image = Streaks(
        axes, streaks, scalar, ("0.5" if color is None else color) if is_plain else None
    )
    image.set(cmap=cmap, alpha=alpha, zorder=zorder, data=scalar(survey))
    if norm is not None:
        image.set_norm(norm)
    image.set_clim(vmin, vmax)
    image.autoscale_None()
    axes.add_image(image)
    x0, x1, y0, y1 = field.window
    image.set_extent((x0, x1, y0, y1))
    if field.y_down and not axes.yaxis_inverted():
        axes.invert_yaxis()
    if ax is None:
        plt.sci(image)
    return image
