"""Where a field falls on the pixels of matplotlib's axes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox, Transform
from numpy.typing import NDArray

from flowtex import _flowtex
from flowtex._arguments import Keywords, keywords
from flowtex._field import Field

Points = NDArray[np.float64]

#: The step of finite differences, in pixels.
_STEP = 0.02
#: How far a pixel may move on the way to the data and back. Beyond the outline of a map, an inverse
#: projection gives a place that is drawn somewhere else.
_ROUND_TRIP = 2.0
#: The shares of the axes' sides at which a transform is tried.
_PROBES = np.array([0.31, 0.47, 0.62])


def _lattice(box: Bbox, shares: Any) -> Points:
    """Return the points at these shares of a box's width and height."""
    x, y = np.meshgrid(box.x0 + shares * box.width, box.y0 + shares * box.height)
    return np.column_stack([x.ravel(), y.ravel()])


def apply(transform: Transform, points: Points) -> Points:
    """Transform points, with NaN for those that have no image."""
    with np.errstate(all="ignore"):
        found: Points = np.ma.filled(transform.transform(points), np.nan)
    return np.where(np.isfinite(found), found, np.nan)


def _extremes(transform: Transform, bounds: Bbox) -> Points:
    """Return points of the image of a box, among which are its outermost on each side.

    The cut of a map passes between the points of any lattice, so each search closes in on the best.
    """

    def survey(box: Bbox, cells: int) -> tuple[Points, Points, Points]:
        places = _lattice(box, np.linspace(0, 1, cells + 1))
        return places, apply(transform, places), np.divide(box.size, cells)

    whole = survey(bounds, 64)
    found = []
    for direction in ([1, 0], [-1, 0], [0, 1], [0, -1]):
        places, images, step = whole
        for refinements_left in (3, 2, 1, 0):
            reach = images @ direction
            if np.isnan(reach).all():
                break
            best = np.nanargmax(reach)
            found.append(images[best])
            if refinements_left:
                around = places[best] + np.outer([-1, 1], step)
                places, images, step = survey(Bbox(np.clip(around, bounds.min, bounds.max)), 16)
    return np.reshape(found, (-1, 2))


class _PolarInverse(Transform):
    """From the display to polar axes. matplotlib's own has the wrong radius if that axis is
    inverted or logarithmic, so the radius is measured along the ray that it draws.
    """

    input_dims = output_dims = 2

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self._axes = axes

    def transform_non_affine(self, values: Any) -> Any:
        forward, scale = self._axes.transData, self._axes.yaxis.get_transform()
        angles = forward.inverted().transform(values)[:, 0]
        low, high = scale.transform(np.array(self._axes.get_ylim()))
        radii = scale.inverted().transform(low + (high - low) * np.array([0.25, 0.75]))
        near, far = (forward.transform(np.c_[angles, np.full(len(angles), r)]) for r in radii)
        ray = far - near
        shares = 0.25 + 0.5 * ((values - near) * ray).sum(1) / (ray * ray).sum(1)
        return np.c_[angles, scale.inverted().transform(low + (high - low) * shares)]


def inverse_of(axes: Axes, transform: Transform) -> Transform:
    if axes.name == "polar" and transform.contains_branch(axes.transData):
        return _PolarInverse(axes) + (transform - axes.transData).inverted()
    return transform.inverted()


def check_inverse(axes: Axes, transform: Transform) -> None:
    """Refuse a transform whose inverse leads elsewhere, since nothing would be drawn."""
    places = _probe(axes, transform)
    drift = np.abs(apply(transform, places) - _lattice(axes.bbox, _PROBES)).sum(1)
    if (drift > _ROUND_TRIP).all():
        raise ValueError("the inverse of transform does not undo it, so the field cannot be placed")


def _probe(axes: Axes, transform: Transform) -> Points:
    """Return the data coordinates of a few points within the axes."""
    return apply(inverse_of(axes, transform), _lattice(axes.bbox, _PROBES))


def period_of(axes: Axes, transform: Transform) -> float | None:
    """Return the step in x that leads back to the same place, if x is an angle."""
    if transform.is_affine:
        return None
    points = _probe(axes, transform)
    home = apply(transform, points)
    for period in (360.0, 2 * math.pi):
        # Projections refuse longitudes that are far from zero.
        step = np.where(points[:, :1] > 0, -period, period) * [1, 0]
        whole, half = (np.hypot(*(apply(transform, points + n * step) - home).T) for n in (1, 0.5))
        is_back = whole < 1e-5 * np.nan_to_num(half, nan=100)
        if is_back.any() and (is_back | np.isnan(home[:, 0])).all():
            return period
    return None


@dataclass(frozen=True)
class Placement:
    """A part of a field, and the transform that takes it to the screen."""

    field: Field
    window: tuple[float, float, float, float]
    transform: Transform
    #: That of x, if it is an angle.
    period: float | None
    #: Whether components are true east and north, and not the rates at which x and y change.
    is_eastward: bool

    @property
    def bounds(self) -> Bbox:
        x0, x1, y0, y1 = self.window
        return Bbox.from_extents(x0, y0, x1, y1)

    @property
    def is_linear(self) -> bool:
        """Whether rows and columns of pixels are even lines in the data."""
        if not self.transform.is_affine:
            return False
        matrix = self.transform.get_affine().get_matrix()
        is_distorted = self.field._native.geographic and not self.is_eastward
        return bool(matrix[0, 1] == matrix[1, 0] == 0) and not is_distorted

    def box(self, axes: Axes) -> Bbox | None:
        """Return a part of the axes that holds all that is shown, if anything may be."""
        if not self.transform.is_affine:
            return axes.bbox.frozen()
        corners = self.transform.transform(self.bounds.corners())
        return Bbox.intersection(Bbox([corners.min(0), corners.max(0)]), axes.bbox)

    def wrapped(self, points: Points) -> Points:
        """Return the same places, with an angle brought into the window."""
        if self.period is None:
            return points
        x0 = self.window[0]
        return np.column_stack([x0 + (points[:, 0] - x0) % self.period, points[:, 1]])

    def state(self, axes: Axes) -> bytes:
        """Return something that changes whenever the transform does."""
        return _probe(axes, self.transform).tobytes()

    def extend_limits(self, axes: Axes, artist: Any) -> None:
        """Let the axes take in the field, unless their limits were set, as ``streamplot`` does."""
        x0, x1, y0, y1 = self.window
        if self.transform == axes.transData:
            points = self.bounds.corners()
            artist.sticky_edges.x[:], artist.sticky_edges.y[:] = [x0, x1], [y0, y1]
        else:
            points = _extremes(self.transform - axes.transData, self.bounds)
            if len(points):
                edges = np.array([points.min(0), points.max(0)]).T.tolist()
                artist.sticky_edges.x[:], artist.sticky_edges.y[:] = edges
        axes.update_datalim(points)
        is_free = axes.get_autoscaley_on() and not axes.yaxis_inverted()
        if self.field._native.y_down and is_free and axes.name == "rectilinear":
            axes.invert_yaxis()
        axes.autoscale_view()


class Screen:
    """A field on `size` pixels that fill a box of the display."""

    def __init__(
        self,
        axes: Axes,
        placement: Placement,
        box: Bbox,
        size: tuple[int, int],
        threads: int | None,
        always_warp: bool = False,
    ) -> None:
        self._placement, self._box, self._size, self._threads = placement, box, size, threads
        self._warp: _flowtex.Warp | None = None
        #: Whether columns, and rows, run against those of the display.
        self.flips = (False, False)
        if placement.is_linear and not always_warp:
            (x0, y0), (x1, y1) = placement.transform.inverted().transform(box.get_points())
            self.flips = (bool(x0 > x1), bool(y0 > y1))
            window = (*sorted([x0, x1]), *sorted([y0, y1]))
        else:
            locate = partial(self._locate, inverse_of(axes, placement.transform))
            self._warp = _flowtex.Warp(locate, size, placement.window, placement.period)
            window = (-0.5, size[0] - 0.5, -0.5, size[1] - 0.5)
        self.frame: Keywords = keywords(size=size, window=window)

    @cached_property
    def field(self) -> _flowtex.Field:
        """The field that `frame` is a view of."""
        field = self._placement.field._native
        if self._warp is None:
            return field
        return self._warp.field(field, self._placement.is_eastward, self._threads)

    def scalar(self, name: str, scalar: _flowtex.Scalar) -> Points:
        """Return a quantity of the placed field at each pixel."""
        if self._warp is None:
            return scalar.sample(self.frame, self._threads)
        if name == "speed":
            # Warped vectors keep their length, and lie on the pixels already.
            return _flowtex.Scalar(self.field, name).sample(self.frame, self._threads)
        return self._warp.scalar(scalar, self._threads)

    def to_display(self, points: Points) -> Points:
        """Return where points of `field` are shown."""
        if self._warp is None:
            return apply(self._placement.transform, points)
        return np.asarray(self._box.p0 + (points + 0.5) * self._pixel)

    @property
    def _pixel(self) -> Points:
        return np.divide(self._box.size, self._size)

    def _locate(self, inverse: Transform, pixels: Points) -> Points:
        """Return the data coordinates of pixels, and their change to the right and upwards."""
        display = self._box.p0 + pixels * self._pixel
        places = apply(inverse, display)
        drift = np.abs(apply(self._placement.transform, places) - display) / self._pixel
        is_shown = drift.sum(1) < _ROUND_TRIP
        display, places = display[is_shown], places[is_shown]
        found = np.full((len(pixels), 6), np.nan)
        if len(places):
            steps = np.diag(_STEP * self._pixel)[:, None]
            changes = apply(inverse, (display + steps).reshape(-1, 2)).reshape(2, -1, 2) - places
            if period := self._placement.period:
                changes[..., 0] -= period * np.round(changes[..., 0] / period)
            found[is_shown] = np.hstack([places, *(changes / _STEP)])
        found[np.isnan(found).any(1)] = np.nan
        return found
