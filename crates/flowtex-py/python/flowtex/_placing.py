"""The arguments that `plot` and `glyphs` share: the field, its transform and its colours."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, is_color_like
from matplotlib.transforms import Transform

from flowtex import _flowtex
from flowtex._arguments import Keywords, Window, is_a, keywords, real
from flowtex._field import Field
from flowtex._inputs import field_of
from flowtex._plain import is_triangulation
from flowtex._screen import Placement, check_inverse, period_of

#: The pixels along each side of the copy that sets the range of colours.
_SURVEY = 256


def arranged(x: Any, y: Any, u: Any, v: Any, options: dict[str, Any]) -> tuple[Any, Any, Any, Any]:
    """Return u, v, x and y, from any of the ways to give them. Names go into `options`."""
    if is_a(x, "xarray", "Dataset") and y is None:
        options.update({role: name for role, name in (("u", u), ("v", v)) if name is not None})
        return x, None, None, None
    if isinstance(x, Field):
        return x, v, u, y
    if is_triangulation(x):
        components = [values for values in (y, u, v) if values is not None]
        if len(components) != 2:
            raise TypeError("give a triangulation, u and v")
        return components[0], components[1], x, None
    if u is None and v is None:
        return x, y, None, None
    return u, v, x, y


def is_array(values: Any, u: Any) -> bool:
    """Whether a colour or an opacity has a value for each sample."""
    if values is None or isinstance(values, str):
        return False
    if np.ndim(values) == 1 and not is_a(values, "xarray", "DataArray"):
        return not is_color_like(values) or (
            not isinstance(values, tuple) and np.shape(u) == np.shape(values)
        )
    return np.ndim(values) > 0


def _is_map(axes: Axes) -> bool:
    return is_a(axes, "cartopy.mpl.geoaxes", "GeoAxes")


def _resolved(axes: Axes, transform: Any) -> Transform:
    if transform is None:
        transform = getattr(axes, "projection", None) if _is_map(axes) else axes.transData
    if hasattr(transform, "_as_mpl_transform"):
        if is_a(transform, "cartopy.crs", "CRS") and not _is_map(axes):
            raise ValueError("transform is a map projection, so the axes need a projection too")
        transform = transform._as_mpl_transform(axes)
    if not isinstance(transform, Transform):
        raise TypeError(f"transform must be one of matplotlib or cartopy, not {transform!r}")
    if not transform.has_inverse:
        raise ValueError("transform has no inverse, so pixels cannot be traced back to the data")
    return transform


def _closes(x: Any, period: float) -> bool:
    """Whether even coordinates are one step short of a whole period."""
    values = real("x", x)
    if values.ndim == 2 and (values == values[:1]).all():
        values = values[0]
    if values.ndim != 1 or len(values) < 3:
        return False
    return bool(np.allclose(np.abs(np.diff(values)), period / len(values), rtol=1e-3))


def place(
    axes: Axes,
    data: tuple[Any, Any, Any, Any],
    transform: Any,
    window: Window,
    options: dict[str, Any],
    more: dict[str, Any],
) -> tuple[Placement, dict[str, str]]:
    """Read the field as `field_of` does, and settle how it gets to the screen."""
    u, v, x, y = data
    if axes.name == "3d":
        raise TypeError("3-D axes cannot show a plane; use surface() or volume()")
    resolved = _resolved(axes, transform)
    check_inverse(axes, resolved)
    period, is_eastward = period_of(axes, resolved), options.get("geographic") is not False
    if x is not None and period is not None and not options.get("geographic"):
        # Called as streamplot is, the components are the rates of x and y, even on a globe.
        is_eastward = False
        latitudes = x.y if is_triangulation(x) else y
        if period == 360 and axes.name != "polar" and not (np.abs(real("y", latitudes)) > 90).any():
            options["geographic"] = True
        elif np.ndim(u) == 2 and _closes(x, period):
            options.setdefault("periodic", "x")
    field, names = field_of(u, v, x, y, options, more)
    is_eastward = is_eastward and field._native.geographic
    if transform is None and _is_map(axes) and (x is None or is_eastward):
        resolved = _resolved(axes, _own_projection(field))
        period = period_of(axes, resolved)
    frame = keywords(size=(2, 2), window=field.window if window is None else window)
    (x0, x1, y0, y1), _ = _flowtex.frame(field._native, frame)
    return Placement(field, (x0, x1, y0, y1), resolved, period, is_eastward), names


def _own_projection(field: Field) -> Any:
    """Return the system of cartopy that a field says it is in."""
    crs = sys.modules["cartopy.crs"]
    if field._native.geographic:
        return crs.PlateCarree()
    if field._native.rotated_pole is not None:
        return crs.RotatedPole(*field._native.rotated_pole)
    if field._native.projection is None:
        raise ValueError(f"{field.name} has no known place on the globe; give transform")
    return crs.Projection(field._native.projection)


def survey(placement: Placement) -> Keywords:
    return keywords(size=(_SURVEY, _SURVEY), window=placement.window)


def set_colors(
    artist: Any,
    placement: Placement,
    scalar: _flowtex.Scalar,
    cmap: Any,
    norm: Any,
    limits: tuple[float | None, float | None],
) -> None:
    """Give an artist that has its values a colour map and a range, as ``imshow`` would."""
    key = scalar.key(survey(placement))
    if key is not None and cmap is None:
        cmap = ListedColormap(key[1], "flowtex")
    if key is not None and norm is None and limits == (None, None):
        limits = key[0][0], key[0][1]
    artist.set_cmap(cmap)
    if norm is not None:
        artist.set_norm(norm)
    artist.set_clim(*limits)
    artist.autoscale_None()
