"""Brings arrays and keywords to the forms that the native module takes."""

from __future__ import annotations

import operator
import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Real: TypeAlias = NDArray[np.floating[Any]]
Size: TypeAlias = int | tuple[int, int] | None
Window: TypeAlias = Sequence[float] | None
Kernel: TypeAlias = str | ArrayLike | None
Keywords: TypeAlias = list[tuple[str, object]]


def is_a(value: object, module: str, name: str) -> bool:
    """Test for a class of an optional package, without importing it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def real(name: str, values: ArrayLike, ndim: int | None = None) -> Real:
    """Return native floats with NaN for what is masked: the same memory, if it is that already."""
    array = np.asanyarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if ndim is not None and array.ndim != ndim:
        raise ValueError(f"{name} must have {ndim} dimensions, but has shape {array.shape}")
    dtype = np.float32 if np.can_cast(array.dtype, np.float32) else np.float64
    plain: Real = np.require(np.asarray(array), dtype, "A")
    if np.ma.is_masked(array):
        return np.where(np.ma.getmaskarray(array), dtype("nan"), plain)
    return plain


def texels(texture: ArrayLike | None) -> NDArray[np.float32] | None:
    """Return a grey or RGB texture as [channel, row, column]."""
    if texture is None:
        return None
    array = real("texture", texture)
    if array.ndim != 2 and array.shape[2:] != (3,):
        raise ValueError(f"texture must be [row, column] or [row, column, 3], not {array.shape}")
    with np.errstate(over="ignore"):
        return np.moveaxis(np.atleast_3d(array), 2, 0).astype(np.float32, copy=False)


def count(name: str, value: int, least: int = 1) -> int:
    """Pass on a whole number that the native module can hold."""
    if not least <= operator.index(value) < 2**31:
        raise ValueError(f"{name} is {value}, but must be from {least} to {2**31 - 1}")
    return int(value)


def thread_count(threads: int | None) -> int | None:
    return None if threads is None else count("threads", threads)


def keywords(**options: object) -> Keywords:
    """Return the options that are set, as the plain values that the native module checks."""
    pairs: Keywords = []
    for name, value in options.items():
        if isinstance(value, np.generic):
            value = value.item()
        elif isinstance(value, Mapping):
            value = dict(value)
        elif isinstance(value, Sequence | np.ndarray) and not isinstance(value, str):
            value = np.asarray(value).ravel().tolist()
        if value is not None and value is not False:
            pairs.append((name, value))
    return pairs
