from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Real: TypeAlias = NDArray[np.floating[Any]]
_Single: TypeAlias = NDArray[np.float32]
_Double: TypeAlias = NDArray[np.float64]
_Keywords: TypeAlias = Sequence[tuple[str, object]]
_Bytes: TypeAlias = NDArray[np.uint8]
_Attributes: TypeAlias = Sequence[tuple[str, str | list[float]]]

VERSION: str

@final
class Grid:
    @staticmethod
    def pixels(shape: Sequence[int], periodic: Sequence[bool]) -> Grid: ...
    @staticmethod
    def lines(
        x: Sequence[float], y: Sequence[float], geographic: bool, periodic: Sequence[bool] | None
    ) -> Grid: ...
    @staticmethod
    def curves(x: _Real, y: _Real, geographic: bool) -> Grid: ...
    def cells(self) -> list[float] | None: ...
    def descending(self) -> list[bool]: ...

@final
class Field:
    def __new__(
        cls, grid: Grid, u: _Real, v: _Real, signed: bool, corner: Sequence[int] | None = None
    ) -> Field: ...
    @staticmethod
    def read(paths: Sequence[str | PathLike[str]], keywords: _Keywords) -> Field: ...
    @staticmethod
    def interpret(files: Sequence[Memory], keywords: _Keywords) -> Field: ...
    @property
    def name(self) -> str: ...
    @property
    def units(self) -> str: ...
    @property
    def notes(self) -> list[str]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def window(self) -> list[float]: ...
    @property
    def y_down(self) -> bool: ...
    @property
    def axes(self) -> list[str]: ...
    @property
    def geographic(self) -> bool: ...
    @property
    def projection(self) -> str | None: ...
    @property
    def rotated_pole(self) -> list[float] | None: ...
    def defaults(self, but_time: bool) -> list[str]: ...
    @property
    def signed(self) -> bool: ...
    @property
    def has_tensors(self) -> bool: ...
    def vectors(self, keywords: _Keywords) -> _Double: ...
    def at(self, points: Sequence[Sequence[float]]) -> _Double: ...

@final
class Memory:
    def __new__(
        cls,
        name: str,
        variables: Sequence[object],
        attributes: _Attributes,
        triangles: NDArray[np.uintp] | None,
    ) -> Memory: ...

@final
class Scalar:
    def __new__(cls, field: Field, name: str) -> Scalar: ...
    def key(self, keywords: _Keywords) -> tuple[list[float], list[list[float]]] | None: ...
    def at(self, points: Sequence[Sequence[float]]) -> list[float]: ...
    def sample(self, keywords: _Keywords, threads: int | None) -> _Double: ...

@final
class Warp:
    def __new__(
        cls,
        locate: Callable[[_Double], _Double],
        size: Sequence[int],
        window: Sequence[float],
        period: float | None,
    ) -> Warp: ...
    def field(self, field: Field, is_eastward: bool, threads: int | None) -> Field: ...
    def scalar(self, scalar: Scalar, threads: int | None) -> _Double: ...

@final
class Tones: ...

@final
class Film:
    def __new__(
        cls,
        field: Field,
        keywords: _Keywords,
        target: _Keywords | None,
        has_fixed_texture: bool,
        frames: int,
        threads: int | None,
    ) -> Film: ...
    def save(self, path: str | PathLike[str], rate: float) -> list[str]: ...
    def draw(self) -> tuple[_Bytes, list[str]]: ...

def option_names() -> list[list[str]]: ...
def frame(field: Field, keywords: _Keywords) -> tuple[list[float], list[int]]: ...
def render(
    field: Field,
    keywords: _Keywords,
    texture: _Single | None,
    threads: int | None,
    block: tuple[int, int, int, int] | None = None,
) -> tuple[_Single, list[float]]: ...
def blocks(
    field: Field, grid: Grid, keywords: _Keywords, least: Sequence[int]
) -> list[list[list[int]]]: ...
def animate(
    field: Field, keywords: _Keywords, texture: _Single | None, threads: int | None, frames: int
) -> tuple[_Single, list[float]]: ...
def tones(
    field: Field,
    keywords: _Keywords,
    texture: _Single | None,
    threads: int | None,
    y_down: bool,
    scale: float,
) -> Tones: ...
def shade(
    tones: Tones, values: _Double, range: Sequence[float], palette: Sequence[Sequence[float]]
) -> _Bytes: ...
def surface(
    points: _Double,
    polygons: Sequence[Sequence[int]],
    vectors: _Double,
    scalar: _Double | None,
    keywords: _Keywords,
    threads: int | None,
) -> tuple[_Double, _Bytes]: ...
def save_surface(path: str | PathLike[str], corners: _Double, texture: _Bytes) -> None: ...
def volume(
    memory: Memory, reading: _Keywords, keywords: _Keywords, threads: int | None
) -> tuple[list[_Single], list[float], list[float], list[list[str]]]: ...
def save_volume(
    path: str | PathLike[str],
    origin: Sequence[float],
    spacing: Sequence[float],
    arrays: Sequence[tuple[str, _Single]],
) -> None: ...
def convolve(
    field: Field, texture: _Single, taps: Sequence[float], given: Field | None
) -> _Single: ...
def streamlines(
    field: Field,
    seeds: Sequence[Sequence[float]],
    lengths: Sequence[float],
    spacing: float,
    integrator: str,
) -> list[_Double]: ...
def pack_field(field: Field, keywords: _Keywords, seed: int, threads: int | None) -> _Double: ...
def pack_metric(
    grid: Grid, metric: _Real, keywords: _Keywords, seed: int, threads: int | None
) -> _Double: ...
