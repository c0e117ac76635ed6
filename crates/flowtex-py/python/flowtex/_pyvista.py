"""Takes vectors and scalars from PyVista's meshes."""

from __future__ import annotations

from typing import Any

import numpy as np

from flowtex._arguments import is_a, real, warn

#: The name under which the chosen vectors travel through PyVista's filters.
VECTORS = "flowtex vectors"


def is_mesh(value: object) -> bool:
    return is_a(value, "pyvista", "DataSet") or is_a(value, "pyvista", "MultiBlock")


def chosen(mesh: Any, vectors: Any, scalars: dict[str, Any]) -> Any:
    """Return a copy with point data alone: `VECTORS`, and each of `scalars` under its key.

    Each may be given as the name of an array, or as values at the points or the cells.
    """
    if is_a(mesh, "pyvista", "MultiBlock"):
        mesh = mesh.combine()
    if mesh.n_cells == 0:
        raise ValueError("the mesh has no cells")
    wanted = {VECTORS: _only_vectors(mesh) if vectors is None else vectors, **scalars}
    copy = mesh.copy(deep=False)
    copy.clear_data()
    for key, given in wanted.items():
        role = "vectors" if key == VECTORS else key
        values, is_at_points = _values(mesh, role, given)
        if values.shape[1:] != ((3,) if key == VECTORS else ()):
            number = "three components" if key == VECTORS else "one component"
            raise ValueError(f"{role} must have {number}, but has shape {values.shape}")
        (copy.point_data if is_at_points else copy.cell_data)[key] = values
    return copy.cell_data_to_point_data() if copy.cell_data else copy


def _values(mesh: Any, role: str, given: Any) -> tuple[Any, bool]:
    """Return an array, and whether it is at the points."""
    if isinstance(given, str):
        for data in (mesh.point_data, mesh.cell_data):
            if given in data:
                return real(role, np.asarray(data[given])), given in mesh.point_data
        raise ValueError(f"{role} is {given!r}; choose from {', '.join(mesh.array_names)}")
    values = real(role, given)
    if values.shape[:1] not in ((mesh.n_points,), (mesh.n_cells,)):
        raise ValueError(
            f"{role} has shape {values.shape}, but the mesh has {mesh.n_points} points and "
            f"{mesh.n_cells} cells"
        )
    return values, len(values) == mesh.n_points


def _only_vectors(mesh: Any) -> str:
    """Return the name of the active vectors, or of the one array that could be them."""
    places = (mesh.point_data, mesh.cell_data)
    normals = {data.active_normals_name for data in places}
    names = sorted(
        {name for data in places for name in data if data[name].shape[1:] == (3,)} - normals
    )
    if mesh.active_vectors_name in names:
        return str(mesh.active_vectors_name)
    if len(names) != 1:
        choice = f"choose from {', '.join(names)}" if names else "no array has three components"
        raise ValueError(f"the mesh has no active vectors, so give vectors; {choice}")
    warn([f"the mesh has no active vectors, so {names[0]!r} is drawn; name it to say so"])
    return str(names[0])
