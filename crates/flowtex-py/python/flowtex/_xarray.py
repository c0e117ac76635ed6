"""Describes xarray's objects as the files that they came from, or would be saved as."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from flowtex._memory import File, Variable
from flowtex._units import in_one_unit, magnitude, unit_of

#: Attributes that xarray moves to the encoding when it opens a file, and that still hold.
_LINKS = ("grid_mapping", "bounds")
_LIMITS = ("valid_range", "valid_min", "valid_max")
#: What NetCDF leaves in values that were never written. xarray does not mask it.
_DEFAULT_FILL = 9.969209968386869e36


def _variable(name: str, array: Any) -> Variable | None:
    """Return the variable, unless it holds neither numbers nor times."""
    stored, attrs = array.variable, dict(array.attrs)
    if stored.dtype.kind in "mMO":
        stored = _encoded_times(stored)
        if stored is None:
            return None
        attrs = dict(stored.attrs)
    elif stored.dtype.kind not in "biuf":
        return None
    attrs.update({key: array.encoding[key] for key in _LINKS if key in array.encoding})
    attrs.update(_unpacked_limits(array))
    if stored.dtype.kind == "f" and array.encoding.get("_FillValue") is None:
        attrs.setdefault("_FillValue", _DEFAULT_FILL)

    # xarray hangs every coordinate that fits on a variable. The file names those that it meant.
    listed = str(array.encoding.get("coordinates") or attrs.get("coordinates", "")).split()
    others = [str(key) for key in array.coords if key not in array.dims and key != name]
    if listed:
        others = [*listed, *(key for key in others if array[key].ndim == 0 and key not in listed)]
    if others and name not in array.coords:
        attrs["coordinates"] = " ".join(others)
    if (unit := unit_of(array)) is not None:
        stored, attrs["units"] = magnitude(array), str(unit)
    return Variable(name, tuple(map(str, array.dims)), stored, attrs)


def _encoded_times(variable: Any) -> Any:
    from xarray.conventions import encode_cf_variable

    if variable.dtype.kind == "O":
        first = variable[(0,) * variable.ndim].item() if variable.size else None
        if not hasattr(first, "calendar"):
            return None
    variable = variable.copy(deep=False)
    # The file's own units are kept, since the speed of an unsteady film may be given in them.
    kept = {
        key: variable.encoding[key] for key in ("units", "calendar") if key in variable.encoding
    }
    variable.encoding = {**kept, "dtype": np.dtype(float)} if kept else {}
    return encode_cf_variable(variable.load())


def _unpacked_limits(array: Any) -> dict[str, Any]:
    """Return the limits that are in packed units, as those of the values that xarray unpacked."""
    scale, offset = array.encoding.get("scale_factor", 1), array.encoding.get("add_offset", 0)
    is_packed_as_integers = np.dtype(array.encoding.get("dtype", array.dtype)).kind in "iu"
    limits = {key: np.asarray(array.attrs[key]) for key in _LIMITS if key in array.attrs}
    kinds = "iu" if is_packed_as_integers else "iuf"
    packed = {key: limit for key, limit in limits.items() if limit.dtype.kind in kinds}
    if not packed or (scale == 1 and offset == 0):
        return {}
    least, most = packed.get("valid_range", [-np.inf, np.inf])
    # Half a step of slack keeps the values on the limits, however they were rounded.
    slack = 0.5 * is_packed_as_integers
    ends = [packed.get("valid_min", least) - slack, packed.get("valid_max", most) + slack]
    return {"valid_range": sorted(float(end * scale + offset) for end in ends)}


def _file(name: str, arrays: Mapping[str, Any], attrs: Mapping[Any, Any]) -> File:
    variables, texts = [], {}
    for key, array in arrays.items():
        if (variable := _variable(key, array)) is not None:
            variables.append(variable)
        elif array.ndim == 0:
            # A grid mapping may be of any type, since only its attributes count.
            variables.append(Variable(key, (), np.array(np.nan), array.attrs))
        elif array.ndim == 1 and array.dtype.kind in "SU":
            texts[key] = "\n".join(array.values.astype(str))
    return File(name, variables, {**texts, **attrs})


def of_dataset(dataset: Any, more: Mapping[str, Any]) -> list[File]:
    """Describe a Dataset, with some further DataArrays."""
    arrays = {str(name): dataset[name] for name in dataset.variables}
    name = str(dataset.encoding.get("source", "the dataset"))
    return _grouped(name, arrays, more, dataset.attrs)


def of_arrays(components: Mapping[str, Any], more: Mapping[str, Any]) -> list[File]:
    """Describe components, which may be staggered, and some further DataArrays."""
    unit = unit_of(next(iter(components.values())))
    if any(unit_of(array) is not None for array in components.values()):
        pairs = zip(components.items(), in_one_unit(components), strict=True)
        components = {
            name: array.copy(data=numbers).assign_attrs(units=str(unit))
            for (name, array), numbers in pairs
        }
    return _grouped(" and ".join(components), {}, {**components, **more}, {})


def _grouped(
    name: str, arrays: dict[str, Any], more: Mapping[str, Any], attrs: Mapping[Any, Any]
) -> list[File]:
    """Put each further array in the first file whose dimensions and coordinates agree with it."""
    groups = [arrays]
    for key, array in more.items():
        group = next((group for group in groups if _agrees(array, group)), None)
        if group is None:
            groups.append(group := {})
        group.update({str(coordinate): array[coordinate] for coordinate in array.coords})
        group[key] = array
    return [_file(name, group, attrs) for group in groups]


def _agrees(array: Any, group: Mapping[str, Any]) -> bool:
    sizes = {dim: size for other in group.values() for dim, size in other.sizes.items()}
    shared = [name for name in array.coords if name in group]
    return all(sizes.get(dim, size) == size for dim, size in array.sizes.items()) and all(
        array[name].variable.equals(group[name].variable) for name in shared
    )
