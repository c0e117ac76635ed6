"""Surfaces and volumes."""

import flowtex
import numpy as np
import pytest
import pyvista
from measures import correlation
from numpy.testing import assert_allclose, assert_array_equal

SQUARE = np.array([(0, 0, 0), (1, 0, 1), (1, 1, 1), (0, 1, 0)], float)


def test_the_texture_that_pyvista_gets_has_streaks_along_the_flow_and_its_colours(tmp_path):
    flow = np.tile([1, 0, 1], (4, 1))
    drawn = flowtex.surface((SQUARE, [[0, 1, 2, 3]]), flow, color=SQUARE[:, 1], resolution=160)
    mesh, texture = drawn.to_pyvista()
    # VTK's own interpolation finds each probe's place in the texture.
    x, y = np.meshgrid(*[np.linspace(0.1, 0.9, 70)] * 2)
    places = pyvista.PolyData(np.c_[x.ravel(), y.ravel(), x.ravel()]).sample(mesh, tolerance=1e-5)
    image = texture.to_image()
    texels = places["Texture Coordinates"] * image.dimensions[:2] - 0.5
    colors = pyvista.PolyData(np.c_[texels, 0 * x.ravel()]).sample(image)[image.active_scalars_name]
    green = np.asarray(colors)[:, 1].reshape(x.shape) / 255
    assert correlation(green.mean(1), y[:, 0]) > 0.8
    assert np.diff(green, axis=0).std() > 2 * np.diff(green, axis=1).std()
    drawn.save(tmp_path / "square.glb")
    assert pyvista.read(tmp_path / "square.glb").combine().n_cells == len(drawn.triangles)


def test_any_mesh_of_pyvista_has_its_outside_drawn():
    grid = pyvista.ImageData(dimensions=(3, 3, 3))
    grid.cell_data["flow"] = np.tile([1.0, 2, 3], (8, 1))
    for mesh in (grid, grid.to_tetrahedra(), pyvista.MultiBlock([grid])):
        drawn, _ = flowtex.surface(mesh, "flow", resolution=40).to_pyvista()
        assert drawn.area == pytest.approx(24)
    with pytest.raises(ValueError, match="choose from flow"):
        flowtex.surface(grid, "wind")
    assert grid.array_names == ["flow"]


def test_streaks_in_a_volume_follow_the_flow(tmp_path):
    ones = np.ones((16, 20, 24))
    axes = {"x": 5 + np.arange(24) / 2, "y": np.arange(20) / 2, "z": np.arange(16)[::-1] / 2}
    drawn = flowtex.volume(0 * ones, 2 * ones, 0 * ones, length=12, **axes)
    steps = [np.diff(drawn, axis=axis).std() for axis in range(3)]
    assert 2 * steps[1] < min(steps[0], steps[2])
    grid = drawn.to_pyvista()
    assert_allclose(grid.bounds, (5, 16.5, 0, 9.5, 0, 7.5))
    assert_allclose(grid["speed"], 2)
    drawn.save(tmp_path / "streaks.vti")
    assert_array_equal(pyvista.read(tmp_path / "streaks.vti")["lic"], grid["lic"])


def test_a_solid_mesh_of_pyvista_is_resampled():
    grid = pyvista.ImageData(dimensions=(5, 5, 5), origin=(1, 0, 0))
    grid["flow"], grid["height"] = np.tile([1.0, 0, 0], (125, 1)), grid.points[:, 2]
    notched = grid.clip_box((3, 9, 2, 9, -1, 9))
    drawn = flowtex.volume(notched, "flow", color="height", resolution=17, length=4)
    assert np.isnan(drawn.values[:, 10:, 10:]).all()
    assert np.isfinite(drawn.values[:, :8]).all()
    assert_allclose(drawn.scalar[:, 2, 2], np.linspace(0, 4, 17), atol=1e-5)
    assert flowtex.volume(grid, "flow", length=4).values.shape == (5, 5, 5)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: flowtex.surface((SQUARE, [[0, 1, 9]]), SQUARE), "9"),
        (lambda: flowtex.surface((SQUARE, [[0, 1, -2]]), SQUARE), "indices"),
        (lambda: flowtex.surface((SQUARE, [[0, 1, 2]]), SQUARE[:3]), r"\[point, 3\]"),
        (lambda: flowtex.surface(pyvista.Sphere()), "no active vectors"),
        (lambda: flowtex.volume(pyvista.Cube(), np.ones((8, 3))), "no solid cells"),
        (lambda: flowtex.volume(*np.ones((3, 4, 4))), "3 dimensions"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
