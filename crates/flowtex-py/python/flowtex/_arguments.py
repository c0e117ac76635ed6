"""Brings arrays and keywords to the forms that the native module takes."""

from __future__ import annotations

import operator
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex._units import magnitude

Real: TypeAlias = NDArray[np.floating[Any]]
Size: TypeAlias = int | tuple[int, int] | None
Window: TypeAlias = Sequence[float] | None
Kernel: TypeAlias = str | ArrayLike | None
Keywords: TypeAlias = list[tuple[str, object]]


def is_a(value: object, module: str, name: str) -> bool:
    """Test for a class of an optional package, without importing it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def warn(messages: Iterable[str]) -> None:
    """Give warnings that point at the line which called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, stacklevel=level)


def real(name: str, values: ArrayLike, ndim: int | None = None) -> Real:
    """Return native floats with NaN for what is masked: the same memory, if it is that already."""
    array = np.asanyarray(magnitude(values))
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
