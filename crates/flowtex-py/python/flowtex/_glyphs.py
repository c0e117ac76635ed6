"""Draws arrows and ellipses into matplotlib's axes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex
from flowtex._arguments import Window, count, keywords, thread_count

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection

    from flowtex._screen import Placement

_TURN = np.linspace(0, 2 * np.pi, 32, endpoint=False)
#: Outlines within the unit circle, which each glyph's ellipse stretches and turns.
_SHAPES = {
    "ellipse": np.column_stack([np.cos(_TURN), np.sin(_TURN)]),
    "arrow": np.array(
        [(1, 0), (0.1, 0.9), (0.1, 0.3), (-0.95, 0.3), (-0.95, -0.3), (0.1, -0.3), (0.1, -0.9)]
    ),
}
_PACKING = {"glyph_size", "min_size", "aspect", "relax", "order", "allow_overlap"}
#: Sizes count pixels at this resolution, so that they do not depend on the figure's.
_DPI = 100


def glyphs(
    x: Any,
    y: ArrayLike | None = None,
    u: ArrayLike | None = None,
    v: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    shape: str | None = None,
    color: Any = "speed",
    cmap: Any = None,
    norm: Any = None,
    vmin: float | None = None,
    vmax: float | None = None,
    transform: Any = None,
    window: Window = None,
    seed: int = 0,
    threads: int | None = None,
    **options: Any,
) -> PolyCollection:
    """Draw evenly packed arrows or ellipses into matplotlib's axes.

    The field, the colours and `transform` are given as for `plot`. `shape` is "arrow" or "ellipse",
    and by default an arrow if the vectors have a sign. ``glyph_size`` and ``min_size`` are in
    hundredths of an inch; those, ``aspect``, ``relax``, ``order`` and ``allow_overlap`` are the
    options of ``flowtex glyphs``. Other keywords go to `read`, or to the collection.

    The glyphs are packed for the axes as they are now, so set the limits and the aspect first.

    Returns a collection, which ``colorbar`` accepts.
    """
    import matplotlib.pyplot as plt
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import is_color_like

    from flowtex import _placing
    from flowtex._screen import apply, inverse_of

    packing = {name: options.pop(name) for name in _PACKING & {*options}}
    data = _placing.arranged(x, y, u, v, options)
    more = {"color": color} if _placing.is_array(color, data[0]) else {}
    axes = ax or plt.gca()
    placement, names = _placing.place(axes, data, transform, window, options, more)
    field = placement.field._native
    shape = shape or ("arrow" if field.signed else "ellipse")
    if shape not in _SHAPES:
        raise ValueError(f"shape is {shape!r}; choose from {', '.join(_SHAPES)}")
    if shape == "arrow" and not field.signed:
        raise ValueError('arrows need vectors with a sign; use shape="ellipse"')
    is_plain = not more and (color is None or is_color_like(color))
    scalar = None if is_plain else _flowtex.Scalar(field, names.get("color", color))

    collection = PolyCollection([], linewidths=0, zorder=2, transform=axes.transData)
    if is_plain:
        collection.set_facecolor("0.15" if color is None else color)
    collection.set(**options)
    placement.extend_limits(axes, collection)
    axes.apply_aspect()
    outlines, centers = _packed(axes, placement, shape, packing, count("seed", seed, 0), threads)
    to_axes = inverse_of(axes, axes.transData)
    collection.set_verts([apply(to_axes, outline) for outline in outlines])
    if scalar is not None:
        places = placement.wrapped(apply(inverse_of(axes, placement.transform), centers))
        collection.set_array(np.ma.masked_invalid(scalar.at(places.tolist())))
        _placing.set_colors(collection, placement, scalar, cmap, norm, (vmin, vmax))
    axes.add_collection(collection, autolim=False)
    if ax is None and scalar is not None:
        plt.sci(collection)
    return collection


def _packed(
    axes: Axes,
    placement: Placement,
    shape: str,
    packing: dict[str, Any],
    seed: int,
    threads: int | None,
) -> tuple[list[NDArray[np.float64]], NDArray[np.float64]]:
    """Return the outline and the centre of each glyph, on the display."""
    from flowtex._screen import Screen

    box = placement.box(axes)
    if box is None or min(box.size) < 1:
        return [], np.empty((0, 2))
    has_tensors = placement.field._native.has_tensors
    if has_tensors and not placement.is_linear:
        raise ValueError("the glyphs of a tensor need linear axes")
    width, height = (max(2, round(side * _DPI / axes.figure.dpi)) for side in box.size)
    # Vectors are packed on the screen, where glyphs keep their shape whatever the axes' scales.
    screen = Screen(axes, placement, box, (width, height), thread_count(threads), not has_tensors)
    settings = screen.frame + keywords(**packing)
    rows = _flowtex.pack_field(screen.field, settings, seed, thread_count(threads))
    centers, semi_axes, angles = rows[:, :2], rows[:, 2:4], rows[:, 4]
    is_still: Any = np.zeros(len(rows), bool)
    if shape == "arrow" and len(rows):
        vectors = screen.field.at(centers.tolist())
        angles, is_still = np.arctan2(vectors[:, 1], vectors[:, 0]), ~vectors.any(1)

    outlines = []
    for center, sides, angle, has_no_way in zip(centers, semi_axes, angles, is_still, strict=True):
        # Still water points no way, and gets a dot.
        outline = 0.3 * sides[1] * _SHAPES["ellipse"] if has_no_way else _SHAPES[shape] * sides
        turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
        outlines.append(screen.to_display(center + outline @ turn))
    return outlines, screen.to_display(centers)
