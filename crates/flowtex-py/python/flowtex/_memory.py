"""Arrays that stand in for files, so that they are interpreted as those are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowtex import _flowtex
from flowtex._arguments import Keywords, Real, real
from flowtex._field import Field


def _attributes(attributes: Mapping[Any, Any]) -> list[tuple[str, str | list[float]]]:
    """Return those that a file could hold."""
    kept: list[tuple[str, str | list[float]]] = []
    for name, value in attributes.items():
        if isinstance(value, bytes):
            kept.append((str(name), value.decode(errors="replace")))
        elif isinstance(value, str):
            kept.append((str(name), value))
        elif isinstance(value, int | float | np.generic | np.ndarray | list | tuple):
            numbers = np.asarray(value, object).ravel().tolist()
            if all(isinstance(number, int | float | np.number) for number in numbers):
                kept.append((str(name), [float(number) for number in numbers]))
    return kept


@dataclass
class Variable:
    """A named array, which may be lazy. The native module reads just the part that it needs."""

    name: str
    dims: tuple[str, ...]
    values: Any
    attrs: Mapping[Any, Any] = field(default_factory=dict)

    @property
    def dimensions(self) -> list[tuple[str, int]]:
        return list(zip(self.dims, self.values.shape, strict=True))

    @property
    def attributes(self) -> list[tuple[str, str | list[float]]]:
        return _attributes(self.attrs)

    @property
    def is_single(self) -> bool:
        # Packed integers are unpacked in the precision that they are read in.
        return bool(self.values.dtype.kind == "f" and self.values.dtype.itemsize <= 4)

    def read(self, indices: Sequence[int | None]) -> Real:
        part = self.values[tuple(slice(None) if index is None else index for index in indices)]
        return real(self.name, part).astype(np.float32 if self.is_single else float, copy=False)


@dataclass
class File:
    """What a file would hold. Unlike its native twin, it can be pickled."""

    name: str
    variables: list[Variable]
    attrs: Mapping[Any, Any] = field(default_factory=dict)
    triangles: NDArray[np.uintp] | None = None

    def native(self) -> _flowtex.Memory:
        return _flowtex.Memory(self.name, self.variables, _attributes(self.attrs), self.triangles)


def _load(files: list[File], settings: Keywords) -> _flowtex.Field:
    return _flowtex.Field.interpret([file.native() for file in files], settings)


def interpret(files: list[File], settings: Keywords) -> Field:
    """Return the field that the settings pick from the files."""
    return Field(partial(_load, files, settings))
