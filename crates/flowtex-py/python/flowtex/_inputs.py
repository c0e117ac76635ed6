"""Makes a field of whatever the functions are given."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from flowtex import _flowtex, _plain, _xarray
from flowtex._arguments import Keywords, is_a, keywords, warn
from flowtex._arrays import Arrays
from flowtex._field import Field
from flowtex._labels import Labels
from flowtex._memory import interpret

#: The options for reading that also apply to arrays which are read in place.
_IN_PLACE = {"periodic", "geographic", "orientation"}
_READING = {*_flowtex.option_names()[0]}
#: With any of these, the field needs more than the arrays as they stand.
_INTERPRETED = (_READING - _IN_PLACE) | {"projection", "center"}


def _is_labelled(values: object) -> bool:
    return is_a(values, "xarray", "DataArray")


def _is_dataset(values: object) -> bool:
    return is_a(values, "xarray", "Dataset")


def _read_files(paths: list[Path], settings: Keywords) -> _flowtex.Field:
    return _flowtex.Field.read(paths, settings)


def read(*paths: Any, **options: Any) -> Field:
    """Read a field from one file, from several that make one, or from an xarray Dataset.

    The keywords are the command line's options for reading, such as ``u="U"``,
    ``select={"time": 3}``, ``slice="z=0.5"``, ``stokes="iau"`` or ``example="dipole"``.
    Whatever leaves the picture in doubt gives a warning.
    """
    settings = keywords(**options)
    if paths and all(map(_is_dataset, paths)):
        field = interpret(
            [file for path in paths for file in _xarray.of_dataset(path, {})], settings
        )
    else:
        # A pickle or a film may be loaded from another folder.
        field = Field(
            partial(_read_files, [Path(os.path.abspath(path)) for path in paths], settings)
        )
    warn(field.warnings)
    return field


def source(u: Any, v: Any, x: Any, y: Any, options: dict[str, Any]) -> Arrays | Field:
    """Return what is to be drawn, in place if it can be. Its keywords leave `options`."""
    is_whole = isinstance(u, Field) or _is_dataset(u) or v is None
    if is_whole or _plain.are_points(u, x, y) or _INTERPRETED & {*options}:
        return field_of(u, v, x, y, options)[0]
    labels = _labels(u, v, x, y) if _is_labelled(u) else None
    if _is_labelled(u) and labels is None:
        return field_of(u, v, x, y, options)[0]
    return Arrays(u, v, x, y, labels, **{key: options.pop(key) for key in _IN_PLACE & {*options}})


def native(data: Arrays | Field) -> _flowtex.Field:
    return data.field() if isinstance(data, Arrays) else data._native


def _like(u: Any, values: Any) -> Any:
    """Return a plain array with the labels of `u`."""
    if _is_labelled(values):
        return values
    template = u if np.ndim(values) == u.ndim else u.squeeze()
    if np.shape(values) != template.shape:
        raise ValueError(f"u has shape {u.shape}, but another array has {np.shape(values)}")
    import xarray

    return xarray.DataArray(values, template.coords, template.dims)


def _labels(u: Any, v: Any, x: Any, y: Any) -> Labels | None:
    if x is None and y is None:
        return Labels.of(u, _like(u, v))
    plane, are_labelled = u.squeeze(), _is_labelled(x) and _is_labelled(y)
    if plane.ndim != 2:
        raise ValueError(f"u has the dimensions {plane.dims}; pick one plane with isel or sel")
    own = Labels.of(u, _like(u, v), is_placed=True)
    dims = own.dims if own else plane.dims
    if are_labelled and {*y.dims, *x.dims} == {*dims}:
        dims = (*y.dims, *x.dims) if x.ndim == y.ndim == 1 else x.dims
    is_map = are_labelled and x.name in u.coords and _is_map(plane)
    return Labels(plane, dims, is_map)


def _is_map(plane: Any) -> bool:
    """Whether a plane's own coordinates are read as longitude and latitude."""
    ones = plane.copy(data=np.ones(plane.shape, np.float32))
    ones.attrs = {}
    try:
        files = _xarray.of_arrays({"u": ones, "v": ones}, {})
        return interpret(files, keywords(u="u", v="v"))._native.geographic
    except ValueError:
        return False


def field_of(
    u: Any,
    v: Any,
    x: Any,
    y: Any,
    options: dict[str, Any],
    more: Mapping[str, Any] | None = None,
    times: Any = None,
) -> tuple[Field, dict[str, str]]:
    """Return a field that owns its values. Its keywords are taken out of `options`.

    `more` holds arrays to colour by and the like. They become variables, whose names are returned.
    """
    reading = {name: options.pop(name) for name in _READING & {*options}}
    more = dict(more or {})
    if isinstance(u, Field):
        if reading or any(value is not None for value in (v, x, y)):
            raise TypeError(
                "a field has its own components and coordinates; give options to read()"
            )
        if more:
            raise TypeError(f"with a field from read(), {min(more)} cannot be an array")
        return u, {}

    if _is_dataset(u):
        if any(value is not None for value in (v, x, y)):
            raise TypeError('a Dataset has its own coordinates; name components as in u="U", v="V"')
        if plain := [role for role, values in more.items() if not _is_labelled(values)]:
            raise TypeError(f"with a Dataset, {plain[0]} must be a name or a DataArray")
        names = _names(more, {*map(str, u.variables)})
        files = _xarray.of_dataset(u, {names[role]: values for role, values in more.items()})
    elif v is None:
        raise TypeError("give both u and v, a Dataset, or a field from read()")
    elif _is_labelled(u) and x is None and y is None and not _is_unmapped(u, v, reading):
        arrays = {role: _like(u, values) for role, values in {"u": u, "v": v, **more}.items()}
        names = _names(arrays, {str(name) for array in arrays.values() for name in array.coords})
        reading.update(u=names["u"], v=names["v"])
        components = {names[role]: arrays.pop(role) for role in ("u", "v")}
        files = _xarray.of_arrays(components, {names[role]: arrays[role] for role in arrays})
    else:
        geographic = reading.pop("geographic", None)
        if _is_labelled(u) and not _plain.are_points(u, x, y) and (labels := _labels(u, v, x, y)):
            u, v = labels.values(u), labels.values(v)
            more = {role: labels.values(values) for role, values in more.items()}
            x, y = (labels.x, labels.y) if x is None and y is None else (x, y)
            geographic = labels.is_map if geographic is None else geographic
        names = {role: role for role in more}
        reading.update(u="u", v="v")
        files = [_plain.describe(u, v, x, y, more, bool(geographic), times)]
    field = interpret(files, keywords(**reading))
    # An unsteady film goes through every time, so nothing is passed over there.
    defaults = field._native.defaults(bool(options.get("unsteady")))
    warn(field.warnings + defaults)
    return field, names


def _is_unmapped(u: Any, v: Any, reading: Mapping[str, Any]) -> bool:
    """Whether longitudes and latitudes are to be drawn as plain axes."""
    return reading.get("geographic") is False and _labels(u, v, None, None) is not None


def _names(arrays: Mapping[str, Any], taken: set[str]) -> dict[str, str]:
    """Return a name for each DataArray: its own, which may say what it holds, if that is free."""
    taken, names = taken | {"speed", "direction", "none"}, {}
    own = [array.name for array in arrays.values()]
    for role, array in arrays.items():
        is_usable = array.name and str(array.name) not in taken
        is_usable = is_usable and (role not in ("u", "v") or own[0] != own[1])
        name = str(array.name) if is_usable else role
        while name in taken:
            name += "_"
        names[role] = name
        taken.add(name)
    return names
