"""Takes the units off the quantities of astropy and pint, without importing either."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any


def _is_pint(values: object) -> bool:
    return hasattr(type(values), "m_as")


def _is_astropy(values: object) -> bool:
    return hasattr(type(values), "to_value") and hasattr(type(values), "unit")


def _inner(values: Any) -> Any:
    """Return the quantity in a DataArray that holds one, without loading any other."""
    is_labelled = hasattr(type(values), "coords") and hasattr(type(values), "variable")
    held = getattr(values.variable, "_data", None) if is_labelled else None
    return held if _is_pint(held) or _is_astropy(held) else values


def unit_of(values: Any) -> Any:
    """Return the unit of a quantity, or None."""
    values = _inner(values)
    return values.units if _is_pint(values) else values.unit if _is_astropy(values) else None


def magnitude(values: Any, unit: Any = None) -> Any:
    """Return the numbers of a quantity, in `unit` or else its own. Anything else is passed on."""
    quantity = _inner(values)
    if _is_pint(quantity):
        return quantity.magnitude if unit is None else quantity.m_as(unit)
    if not _is_astropy(quantity):
        return values
    numbers = quantity.to_value(unit)
    # astropy has a masked array of its own, which NumPy's functions take for a plain one.
    return numbers.astype(float).filled(float("nan")) if hasattr(numbers, "unmasked") else numbers


def in_one_unit(components: Mapping[str, Any]) -> list[Any]:
    """Return the numbers of each component, in the unit of the first."""
    (first, unit), *others = ((name, unit_of(values)) for name, values in components.items())
    numbers = [magnitude(components[first])]
    for name, own in others:
        if (own is None) != (unit is None):
            raise ValueError(
                f"just one of {first} and {name} has a unit; give both one, or neither"
            )
        try:
            numbers.append(magnitude(components[name], unit))
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"{first} is in {unit} and {name} in {own}, which cannot be converted; "
                "bring them to one unit"
            ) from error
    return numbers
