"""Streaks on curved surfaces."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex, _pyvista
from flowtex._arguments import keywords, real, thread_count

#: Options of ``flowtex surface`` that are about its own picture, and not the texture.
_FOR_PICTURES = {"camera", "size", "legend", "title", "depth"}


class Surface:
    """Triangles with a texture, as `surface` returns them. No two triangles share a point."""

    def __init__(self, corners: NDArray[np.float64], texture: NDArray[np.uint8]) -> None:
        self._corners, self._texture = corners, texture

    @property
    def points(self) -> NDArray[np.float64]:
        """The positions, as [point, 3]."""
        return self._corners[:, :3]

    @property
    def normals(self) -> NDArray[np.float64]:
        """The unit normal at each point."""
        return self._corners[:, 3:6]

    @property
    def triangles(self) -> NDArray[np.intp]:
        """The indices of the points, as [triangle, 3]."""
        return np.arange(len(self._corners)).reshape(-1, 3)

    @property
    def texture(self) -> NDArray[np.uint8]:
        """RGBA pixels as [row, column, 4], with row 0 at the top."""
        return self._texture

    @property
    def texture_coordinates(self) -> NDArray[np.float64]:
        """The place of each point in the texture, from (0, 0) at its bottom left to (1, 1)."""
        height, width, _ = self._texture.shape
        return np.column_stack([self._corners[:, 6] / width, 1 - self._corners[:, 7] / height])

    def to_pyvista(self) -> tuple[Any, Any]:
        """Return a PolyData and its Texture, for ``plotter.add_mesh(mesh, texture=texture)``."""
        import pyvista

        faces: Any = self.triangles
        mesh = pyvista.PolyData.from_regular_faces(self.points.copy(), faces)
        mesh.active_texture_coordinates = self.texture_coordinates
        mesh.point_data.active_normals = self.normals.copy()
        # With an alpha channel VTK would take the surface for translucent, and not hide its back.
        grey = np.uint8(128)
        colors = np.where(self._texture[..., 3:] > 0, self._texture[..., :3], grey)
        texture = pyvista.Texture(colors)  # type: ignore[no-untyped-call]
        texture.interpolate = True
        return mesh, texture

    def plot(self, **options: Any) -> Any:
        """Show the surface with PyVista. The keywords are those of ``pyvista.plot``."""
        mesh, texture = self.to_pyvista()
        return mesh.plot(texture=texture, **{"interpolation": "phong", **options})

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .glb, which Blender and most viewers of 3-D models open."""
        if Path(path).suffix.lower() != ".glb":
            raise ValueError(f"{path}: a surface is saved as .glb")
        _flowtex.save_surface(path, self._corners, self._texture)

    def __repr__(self) -> str:
        return f"<flowtex.Surface of {len(self._corners) // 3} triangles>"


def surface(
    mesh: Any,
    vectors: ArrayLike | str | None = None,
    *,
    color: ArrayLike | str | None = "speed",
    threads: int | None = None,
    **options: Any,
) -> Surface:
    """Draw streaks on a curved surface.

    Parameters
    ----------
    mesh
        Any mesh of PyVista, of which the outer surface is drawn; or a pair of the points as
        [point, 3] and the indices of those round each face.
    vectors
        An array of [point, 3]. On PyVista's meshes it may be at the cells, or the name of an
        array, and by default it is the active vectors. The part along the surface is drawn.
    color
        "speed", None for grey, or a scalar that is given as the vectors are.
    **options
        Those of ``flowtex surface``, such as ``resolution``, ``length`` or ``colormap``.
    """
    for name in sorted(_FOR_PICTURES & {*options}):
        raise TypeError(f"surface() returns a mesh and not a picture, so it takes no {name}")
    is_named = isinstance(color, str)
    has_scalar = color is not None and not (is_named and color in ("speed", "none"))
    scalar = color if has_scalar else None
    if _pyvista.is_mesh(mesh):
        mesh, vectors, scalar = _of_pyvista(mesh, vectors, scalar)
    elif not isinstance(mesh, tuple | list) or len(mesh) != 2:
        raise TypeError("mesh must be one of PyVista, or a pair of points and faces")
    elif vectors is None or isinstance(vectors, str) or isinstance(scalar, str):
        raise TypeError("with points and faces, give vectors and color as arrays")

    points, flow = real("points", mesh[0], 2), real("vectors", vectors, 2)
    if points.shape[1] != 3 or flow.shape != points.shape:
        raise ValueError(
            f"points and vectors must both be [point, 3], not {points.shape} and {flow.shape}"
        )
    values = None if scalar is None else real("color", scalar, 1).astype(float)
    if values is not None and len(values) != len(points):
        raise ValueError(f"color has {len(values)} values, but there are {len(points)} points")
    settings = keywords(color=None if has_scalar else color or "none", **options)
    arrays = (points.astype(float), _faces(mesh[1]), flow.astype(float), values)
    return Surface(*_flowtex.surface(*arrays, settings, thread_count(threads)))


def _faces(faces: Any) -> list[list[int]]:
    lists = (
        faces.tolist() if isinstance(faces, np.ndarray) else [np.asarray(f).tolist() for f in faces]
    )
    for face in lists:
        if not isinstance(face, list) or not all(isinstance(i, int) and i >= 0 for i in face):
            raise ValueError(f"each face must be a list of indices of points, not {face!r}")
    return list(lists)


def _of_pyvista(mesh: Any, vectors: Any, scalar: Any) -> tuple[Any, Any, Any]:
    import pyvista

    data = _pyvista.chosen(mesh, vectors, {} if scalar is None else {"color": scalar})
    if not isinstance(data, pyvista.PolyData):
        from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

        outside = vtkDataSetSurfaceFilter()
        outside.SetInputData(data)
        outside.Update()
        data = pyvista.wrap(outside.GetOutput())
    data = data.triangulate(pass_verts=False, pass_lines=False)
    if data.n_cells == 0:
        raise ValueError("the mesh has no faces")
    values = None if scalar is None else np.asarray(data["color"])
    return (np.asarray(data.points), data.regular_faces), np.asarray(data[_pyvista.VECTORS]), values
