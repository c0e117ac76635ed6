"""Takes coordinates from a DataArray, and gives them to a picture."""

from __future__ import annotations

import re
from typing import Any

from flowtex._arguments import is_a

_NAMES = {
    "east": r"(\w+_)?lon(gitude)?(_\w+)?|xlong",
    "north": r"(\w+_)?lat(itude)?(_\w+)?|xlat",
    "x": r"r?lon|x(_\w+|c|i)?|easting",
    "y": r"r?lat|y(_\w+|c)?|eta|northing",
}


def _role(name: object, attributes: dict[str, Any]) -> str | None:
    """Return east, north, x, y or nothing."""
    units = re.fullmatch(r"degrees?_?(e|east|n|north)", str(attributes.get("units", "")).lower())
    if units:
        return "east" if units[1][0] == "e" else "north"
    for text in (attributes.get("standard_name"), name, attributes.get("axis")):
        for role, pattern in _NAMES.items():
            is_rotated = role in ("east", "north") and str(text).startswith("grid_")
            if re.fullmatch(pattern, str(text).lower()) and not is_rotated:
                return role
    return None


class Labels:
    """The dimensions and coordinates of a plane."""

    def __init__(self, array: Any) -> None:
        self.array = array = array.squeeze()
        if array.ndim != 2:
            raise ValueError(f"u has the dimensions {array.dims}; pick one plane with isel or sel")
        rows, columns = (array[dim] for dim in array.dims)
        roles = [_role(axis.name, axis.attrs) for axis in (rows, columns)]
        if roles[0] in ("east", "x") or roles[1] in ("north", "y"):
            rows, columns = columns, rows
        self.dims = (rows.name, columns.name)

        planes = {_role(c.name, c.attrs): c for c in array.coords.values() if c.ndim == 2}
        self.is_map = set(roles) == {"east", "north"}
        self.x, self.y, self.names = None, None, self.dims
        has_axes = any(dim in array.coords for dim in self.dims)
        pairs = [p for p in (("east", "north"), ("x", "y")) if not has_axes and {*p} <= {*planes}]
        if pairs:
            columns, rows = (planes[role].transpose(*self.dims) for role in pairs[0])
            self.is_map, self.names = pairs[0][0] == "east", (rows.name, columns.name)
        self.is_map = self.is_map and (has_axes or bool(pairs))
        if has_axes or pairs:
            self.x, self.y = columns.values, rows.values
        self.attributes = (rows.attrs, columns.attrs)

    def values(self, array: Any) -> Any:
        """Return the data of an array on the same plane, as [row, column]."""
        if not is_a(array, "xarray", "DataArray"):
            return array.T if self.array.dims != self.dims else array
        array = array.squeeze()
        indexes = self.array.indexes
        if {*array.dims} != {*self.dims} or not all(
            index.equals(array.indexes.get(name, index)) for name, index in indexes.items()
        ):
            raise ValueError(f"{array.name} is not on the grid of u; interpolate it to that first")
        return array.transpose(*self.dims).data

    def like_input(self, values: Any, descending: list[bool], before: tuple[str, ...]) -> Any:
        """Label a picture that has a pixel on each sample, in the order of the samples."""
        flips = [slice(None, None, -1 if is_flipped else 1) for is_flipped in descending]
        values = values[(*(slice(None) for _ in before), *flips)]
        picture = self._label(values, before, self.dims, self.array.coords)
        return picture.transpose(*before, *self.array.dims, ...)

    def resampled(self, values: Any, centers: list[Any], before: tuple[str, ...]) -> Any:
        """Label a picture that has pixels of its own."""
        axes = zip(self.names, centers[::-1], self.attributes, strict=True)
        coords = {name: (name, at, attributes) for name, at, attributes in axes}
        fixed = {name: c.variable for name, c in self.array.coords.items() if c.ndim == 0}
        return self._label(values, before, self.names, {**fixed, **coords})

    def _label(self, values: Any, before: tuple[str, ...], dims: Any, coords: Any) -> Any:
        import xarray

        names = (*before, *dims, "channel")[: values.ndim]
        return xarray.DataArray(values, dims=names, coords=coords, name="streaks")
