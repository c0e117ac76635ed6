"""Streaks in volumes."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex, _pyvista, _xarray
from flowtex._arguments import count, is_a, keywords, real, thread_count, warn
from flowtex._memory import File, Variable
from flowtex._units import in_one_unit

#: The voxels on the longest side, for a mesh that has no even grid of its own.
_USUAL_RESOLUTION = 128
_READING = {"vectors", "select", "at", "coords"}
_DRAWING = {
    *("resolution", "length", "kernel", "seed", "method"),
    *("noise", "spacing", "threshold", "opacity", "quality", "grain"),
}


@dataclass(frozen=True, repr=False, eq=False)
class Volume:
    """Streaks on an even grid, as `volume` returns them. NumPy takes it for its `values`."""

    #: The raw intensities as [z, y, x], with NaN where there is no data.
    values: NDArray[np.float32]
    #: The speed, or what was given as `color`, on the same grid, and what it is called.
    scalar: NDArray[np.float32]
    scalar_name: str
    #: The position of the first voxel, and the step along x, y and z.
    origin: tuple[float, ...]
    spacing: tuple[float, ...]
    #: Each assumption that was made in reading the data.
    notes: list[str]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        return f"<flowtex.Volume of shape {self.values.shape}>"

    def to_pyvista(self) -> Any:
        """Return an ImageData, with the intensities as "lic" and the scalar under its name."""
        import pyvista

        shape = self.values.shape[::-1]
        grid = pyvista.ImageData(dimensions=shape, spacing=self.spacing, origin=self.origin)
        grid["lic"], grid[self.scalar_name] = self.values.ravel(), self.scalar.ravel()
        return grid

    def plot(self, **options: Any) -> Any:
        """Show the brightest streaks as coloured threads. The keywords go to ``pyvista.plot``."""
        grid = self.to_pyvista()
        known = self.values[~np.isnan(self.values)]
        grid["lic"] = np.nan_to_num(grid["lic"], nan=known.min())
        threads = grid.contour([known.mean() + 1.5 * known.std()], "lic", compute_normals=True)
        return threads.plot(**{"scalars": self.scalar_name, "smooth_shading": True, **options})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .vti, which ParaView opens."""
        if Path(path).suffix.lower() != ".vti":
            raise ValueError(f"{path}: a volume is saved as .vti")
        arrays = [("lic", self.values), (self.scalar_name, self.scalar)]
        _flowtex.save_volume(path, self.origin, self.spacing, arrays)


def volume(
    u: Any,
    v: Any = None,
    w: ArrayLike | None = None,
    *,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    z: ArrayLike | None = None,
    color: ArrayLike | str = "speed",
    region: ArrayLike | str | None = None,
    threads: int | None = None,
    **options: Any,
) -> Volume:
    """Draw streaks in a volume.

    Parameters
    ----------
    u, v, w
        The components as [z, y, x], or as DataArrays. `u` alone may be a Dataset. Or it may be any
        solid mesh of PyVista, with its vectors as `v` or ``vectors``: a name or an array, and by
        default the active ones.
    x, y, z
        The coordinates along each axis of plain arrays. Uneven ones are resampled.
    color
        The scalar that goes with the streaks: "speed", a name, or an array like `u`.
    region
        The scalar that ``threshold`` applies to, given in the same way. By default it is the speed.
    **options
        Those of ``flowtex volume``, such as ``resolution``, ``length`` or ``threshold``. With
        ``noise="sparse"`` the streaks are threads that can be seen between.
    """
    reading = {name: options.pop(name) for name in _READING & {*options}}
    for name in sorted({*options} - _DRAWING):
        raise TypeError(f"volume() takes no argument {name!r}")
    given = {"color": color, "region": region}
    scalars = {role: values for role, values in given.items() if not _is_speed(values)}
    names = {role: role for role in scalars}
    is_plain = not (
        _pyvista.is_mesh(u) or any(is_a(u, "xarray", k) for k in ("Dataset", "DataArray"))
    )
    if not is_plain and any(axis is not None for axis in (x, y, z)):
        raise TypeError("x, y and z are for plain arrays; this data has its own coordinates")

    if _pyvista.is_mesh(u):
        vectors = reading.pop("vectors", v)
        file = _of_pyvista(u, vectors, scalars, options.pop("resolution", None))
    elif is_a(u, "xarray", "Dataset"):
        names.update({role: name for role, name in scalars.items() if isinstance(name, str)})
        more = {role: values for role, values in scalars.items() if not isinstance(values, str)}
        file = _single(_xarray.of_dataset(u, more))
    elif v is None or w is None:
        raise TypeError("give u, v and w, a Dataset, or a mesh of PyVista")
    elif named := [role for role, values in scalars.items() if isinstance(values, str)]:
        raise TypeError(f'with arrays, {named[0]} must be "speed" or an array like u')
    elif is_plain:
        file = _of_arrays({"u": u, "v": v, "w": w}, scalars, {"z": z, "y": y, "x": x})
    else:
        file = _single(_xarray.of_arrays({"u": u, "v": v, "w": w}, scalars))
    if not is_a(u, "xarray", "Dataset"):
        reading.update(u="u", v="v", w="w")

    settings = keywords(**names, **options)
    arrays, origin, spacing, (notes, warnings) = _flowtex.volume(
        file.native(), keywords(**reading), settings, thread_count(threads)
    )
    warn(warnings)
    name = color if isinstance(color, str) else "color"
    return Volume(arrays[0], arrays[1], name, tuple(origin), tuple(spacing), notes)


def _is_speed(values: Any) -> bool:
    return values is None or (isinstance(values, str) and values == "speed")


def _single(files: list[File]) -> File:
    if len(files) > 1:
        raise ValueError("the arrays have coordinates of one name that differ; align them first")
    return files[0]


def _of_arrays(flow: dict[str, Any], scalars: dict[str, Any], axes: dict[str, Any]) -> File:
    arrays = {**dict(zip(flow, in_one_unit(flow), strict=True)), **scalars}
    variables = [Variable(name, (*axes,), real(name, values, 3)) for name, values in arrays.items()]
    shape = variables[0].values.shape
    for variable in variables:
        if variable.values.shape != shape:
            raise ValueError(f"u has shape {shape} but {variable.name} has {variable.values.shape}")
    if any(values is not None for values in axes.values()):
        if any(values is None for values in axes.values()):
            raise ValueError("give all of x, y and z, or none")
        ordered = dict(reversed(axes.items()))
        axes = dict(zip(ordered, in_one_unit(ordered), strict=True))
    for name, length in zip("zyx", shape, strict=True):
        values = np.arange(float(length)) if axes[name] is None else real(name, axes[name], 1)
        if len(values) != length:
            raise ValueError(
                f"{name} has {len(values)} values, but u is [z, y, x] of shape {shape}"
            )
        variables.append(Variable(name, (name,), values))
    return File("u, v and w", variables)


def _of_pyvista(mesh: Any, vectors: Any, scalars: dict[str, Any], resolution: int | None) -> File:
    import pyvista

    data = _pyvista.chosen(mesh, vectors, scalars)
    bounds = np.reshape(data.bounds, (3, 2))
    sides = bounds[:, 1] - bounds[:, 0]
    if isinstance(data, pyvista.PolyData) or sides.min() <= 0:
        raise ValueError("the mesh has no solid cells; draw it with surface()")
    is_even = isinstance(data, pyvista.ImageData) and min(data.spacing) > 0
    is_even = is_even and np.array_equal(getattr(data, "direction_matrix", np.eye(3)), np.eye(3))
    is_gap = np.zeros(data.n_points, bool)
    if resolution is not None or not is_even:
        most = count("resolution", resolution or _USUAL_RESOLUTION, 2)
        if most > 1024:
            raise ValueError(f"resolution is {most}, but must be at most 1024")
        size = np.maximum(np.ceil(sides / sides.max() * (most - 1) - 1e-6).astype(int) + 1, 2)
        grid = pyvista.ImageData(dimensions=size, spacing=sides / (size - 1), origin=bounds[:, 0])
        data = grid.sample(data)
        is_gap = data["vtkValidPointMask"] == 0

    def layers(values: Any) -> Any:
        return np.where(is_gap, np.nan, values).reshape(data.dimensions[::-1])

    flow = {name: layers(data[_pyvista.VECTORS][:, axis]) for axis, name in enumerate("uvw")}
    axes = {
        "xyz"[i]: np.linspace(bounds[i, 0], bounds[i, 1], data.dimensions[i]) for i in (2, 1, 0)
    }
    return _of_arrays(flow, {role: layers(data[role]) for role in scalars}, axes)
