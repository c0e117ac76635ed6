"""DataArrays that can be read in place, and the coordinates of their pictures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from flowtex import _xarray
from flowtex._arguments import is_a, keywords
from flowtex._memory import interpret

#: The samples along each dimension that stand in for the whole. So many cannot be components.
_PROBE = 12
#: With any of these, the values are not yet what they mean.
_ENCODING = {
    *("scale_factor", "add_offset", "_FillValue", "missing_value"),
    *("valid_range", "valid_min", "valid_max"),
}


@dataclass(frozen=True)
class Labels:
    """The dimensions and coordinates of a plane."""

    array: Any
    #: Those of the rows and of the columns.
    dims: tuple[Any, Any]
    is_map: bool

    @staticmethod
    def of(u: Any, v: Any, is_placed: bool = False) -> Labels | None:
        """Return the labels, if the values and their coordinates make a field as they stand.

        Nothing is decided here. A few samples with known values are interpreted as a file would be,
        and the result shows which dimension is x, and whether anything was turned, scaled or
        doubted. With `is_placed`, the caller has coordinates of its own, and needs only that order.
        """
        u, v = u.squeeze(), v.squeeze()
        if u.ndim != 2 or not _share_a_grid(u, v):
            return None
        if is_placed:
            u = u.reset_coords(drop=True)
        elif _ENCODING & {*u.attrs, *v.attrs}:
            return None
        picks = {
            dim: np.linspace(0, n - 1, min(n, _PROBE)).astype(int) for dim, n in u.sizes.items()
        }
        thin = u.isel(picks)
        marks = 1.0 + np.indices(thin.shape)
        probes = {"u": thin.copy(data=marks[0]), "v": thin.copy(data=marks[1])}
        probes["v"].attrs = dict(v.attrs)
        for probe in probes.values():
            probe.attrs = {key: probe.attrs[key] for key in {*probe.attrs} - _ENCODING}
        try:
            field = interpret(_xarray.of_arrays(probes, {}), keywords(u="u", v="v"))
        except ValueError:
            return None
        if any(thin[dim].dtype.kind not in "iuf" for dim in thin.dims):
            return None
        places = np.stack(np.meshgrid(*(thin[dim].values for dim in thin.dims), indexing="ij"), -1)
        inner = (slice(1, -1),) * 2 if min(thin.shape) > 2 else (slice(None),) * 2
        expected = np.moveaxis(marks, 0, -1)[inner].reshape(-1, 2)
        for step in (1, -1):
            found = field._native.at(places[inner][..., ::-step].reshape(-1, 2).tolist())
            if np.allclose(found, expected, atol=1e-3) and (is_placed or not field.warnings):
                return Labels(u, u.dims[::step], field._native.geographic)
        return None

    @property
    def x(self) -> Any:
        return self._coordinate(1)

    @property
    def y(self) -> Any:
        return self._coordinate(0)

    def _coordinate(self, index: int) -> Any:
        has_axes = any(dim in self.array.coords for dim in self.dims)
        return self.array[self.dims[index]].values if has_axes else None

    def values(self, array: Any) -> Any:
        """Return the data of an array on the same plane, as [row, column]."""
        if not is_a(array, "xarray", "DataArray"):
            return array.T if self.array.dims != self.dims else array
        array = array.squeeze()
        if not _share_a_grid(self.array, array):
            raise ValueError(f"{array.name} is not on the grid of u; interpolate it to that first")
        return array.transpose(*self.dims).data

    def like_input(self, values: Any, descending: list[bool], before: tuple[str, ...]) -> Any:
        """Label a picture that has a pixel on each sample, in the order of the samples."""
        flips = [slice(None, None, -1 if is_flipped else 1) for is_flipped in descending]
        values = values[(*(slice(None) for _ in before), *flips)]
        picture = _label(values, (*before, *self.dims), self.array.coords)
        return picture.transpose(*before, *self.array.dims, ...)


def _share_a_grid(a: Any, b: Any) -> bool:
    return dict(a.sizes) == dict(b.sizes) and all(
        index.equals(b.indexes.get(dim, index)) for dim, index in a.indexes.items() if dim in a.dims
    )


def resampled(
    source: Any, axes: Sequence[str], values: Any, centers: list[Any], before: tuple[str, ...]
) -> Any:
    """Label a picture that has pixels of its own. `axes` are the labels of x and y."""
    source = source.squeeze()
    coords = {name: c.variable for name, c in source.coords.items() if c.ndim == 0}
    names = []
    for label, at in zip(axes, centers, strict=True):
        name, attrs = _named_like(source, label)
        coords[name] = (name, at, attrs)
        names.append(name)
    return _label(values, (*before, *names[::-1]), coords)


def _named_like(source: Any, label: str) -> tuple[str, dict[str, Any]]:
    """Return the name and the attributes for an axis with a label such as "z (m)"."""
    name, _, units = label.removesuffix(")").partition(" (")
    attrs = {"units": units} if units else {}
    if name in ("longitude", "latitude") and name not in source.coords:
        attrs = {"units": "degrees_east" if name == "longitude" else "degrees_north"}
        alike = [key for key, c in source.coords.items() if c.ndim and name[:3] in str(key).lower()]
        name = alike[0] if len(alike) == 1 else name
    return name, {**(source[name].attrs if name in source.coords else {}), **attrs}


def _label(values: Any, dims: tuple[Any, ...], coords: Any) -> Any:
    import xarray

    names = (*dims, "channel")[: values.ndim]
    return xarray.DataArray(values, dims=names, coords=coords, name="streaks")
