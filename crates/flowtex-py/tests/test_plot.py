import io
import pickle
import re
from pathlib import Path

import flowtex
import numpy as np
import pytest
from matplotlib.colors import BoundaryNorm, LogNorm
from matplotlib.tri import Triangulation
from measures import correlation, lag, pixels, slope_errors
from numpy.testing import assert_allclose, assert_array_equal

X, Y = np.linspace(0, 4, 9), np.linspace(3, 0, 7)
ONES = np.ones((7, 9))


def screen(ax):
    return pixels(ax.figure)[3:-3, 3:-3]


def test_streaks_of_a_given_length_are_as_fine_as_the_screen_at_any_zoom_and_resolution(ax):
    flowtex.plot(X, Y, ONES, ONES, ax=ax, color=None, length=40)
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 4), (0, 3))
    for change in (lambda: 0, lambda: ax.axis((1, 1.04, 1, 1.03)), lambda: ax.figure.set_dpi(250)):
        change()
        grey = screen(ax)[..., 0]
        assert lag(grey, 5, 5) > 0.7
        assert abs(lag(grey, 2, -2)) < 0.1
    ax.invert_yaxis()
    assert lag(screen(ax)[..., 0], 5, -5) > 0.7


def test_colours_are_those_of_the_colour_bar(ax):
    image = flowtex.plot(X, Y, ONES, ONES, ax=ax, color=Y[:, None] * ONES, cmap="cividis")
    assert_allclose(image.get_clim(), (0, 3), atol=0.01)
    image.set_clim(0, 6)
    assert_allclose(screen(ax)[140:155].mean((0, 1)), image.to_rgba(1.5), atol=0.03)
    assert ax.figure.colorbar(image).vmax == 6


def test_gaps_let_the_background_through(ax, tmp_path):
    flowtex.plot(X, Y, np.ma.masked_where(X * ONES < 2, ONES), ONES, ax=ax, color="red")
    assert (screen(ax)[:, :160] == 1).all()
    assert screen(ax)[:, 200:, 1].mean() < 0.3
    ax.figure.savefig(tmp_path / "vector.pdf")
    ax.set_xlim(0, 1)
    assert (screen(ax) == 1).all()


def test_arguments_are_checked_at_once(ax):
    with pytest.warns(UserWarning, match="density"):
        flowtex.plot(X, Y, ONES, ONES, density=2)
    with pytest.raises(ValueError, match="above 0"):
        flowtex.plot(X, Y, ONES, ONES, length=0)


@pytest.mark.parametrize("method", ["lic", "olic", "ris"])
def test_a_figure_looks_the_same_at_any_resolution(ax, method):
    flowtex.plot(X, Y, ONES, 0 * ONES, ax=ax, color=None, method=method)
    ax.set_axis_off()

    def reduced(factor):
        ax.figure.set_dpi(100 * factor)
        return pixels(ax.figure)[..., 0].reshape(300, factor, 400, factor).mean((1, 3))

    usual, double, triple = map(reduced, (1, 2, 3))
    assert lag(triple, 15, 0) == pytest.approx(lag(usual, 15, 0), abs=0.08)
    assert triple.std() == pytest.approx(usual.std(), rel=0.2)
    # White noise with texels of one pixel has a pattern of its own.
    assert correlation(triple, double) > 0.8


def test_limits_that_were_set_stay_and_others_take_in_the_field(figure):
    fixed, free = figure.subplots(2)
    fixed.axis((1, 2, 2.5, 0.5))
    free.plot([-1, 2], [1, 1])
    free.invert_yaxis()
    for ax in (fixed, free):
        flowtex.plot(X, Y, ONES, ONES, ax=ax)
    assert fixed.axis() == (1, 2, 2.5, 0.5)
    assert_allclose(free.axis(), (-1.25, 4, 3, 0))


def test_it_lies_over_an_earlier_mesh_and_under_later_marks(ax):
    ax.pcolormesh(X, Y, ONES, cmap="Blues")
    flowtex.plot(X, Y, ONES, ONES, ax=ax, color="red")
    ax.scatter([2], [1.5], s=900, c="lime")
    assert screen(ax)[50:100, 50:100, 1].mean() < 0.3
    assert_array_equal(screen(ax)[147, 197], [0, 1, 0, 1])


def test_a_zoomed_image_takes_no_room_beyond_its_axes(figure):
    ax = figure.add_subplot()
    ax.axis((1, 1.1, 1, 1.1))
    empty = figure.get_tightbbox().bounds
    flowtex.plot(X, Y, ONES, ONES, ax=ax, color="red")
    assert_allclose(figure.get_tightbbox().bounds, empty)
    red = np.argwhere(np.diff(pixels(figure)[..., :2])[..., 0] < -0.3)
    assert_allclose([red.min(0)[::-1], red.max(0)[::-1]], ax.bbox.get_points(), atol=2)


@pytest.mark.parametrize("norm", [LogNorm(0.1, 9), BoundaryNorm([0, 1, 2, 2.5], 256)])
def test_any_norm_gives_the_colours_of_its_bar(ax, norm):
    image = flowtex.plot(X, Y, ONES, ONES, ax=ax, color=Y[:, None] * ONES, norm=norm, contrast=0.01)
    image.set_cmap(image.get_cmap().with_extremes(over="grey"))
    for y in (0.5, 1.5, 2.8):
        row = pixels(ax.figure)[int(100 * y), 5:-5].mean(0)
        assert_allclose(row, image.to_rgba(y), atol=0.08)


def test_a_pickled_figure_draws_the_same_and_arrays_are_copied(ax):
    u = ONES.copy()
    flowtex.plot(X, Y, u, X * ONES, ax=ax, color=Y[:, None] * ONES, alpha=X * ONES / 4, label="a")
    flowtex.plot(flowtex.read(example="dipole"), ax=ax, window=(0, 1, 0, 1))
    u[:] = -3
    before = pixels(ax.figure)
    assert_array_equal(pixels(pickle.loads(pickle.dumps(ax.figure))), before)


def test_opacity_is_a_number_or_an_array(ax):
    image = flowtex.plot(X, Y, ONES, ONES, ax=ax, color="blue", contrast=0.01, alpha=X * ONES / 4)
    assert_allclose(pixels(ax.figure)[150, [100, 300], 0], [0.75, 0.25], atol=0.02)
    image.set_alpha(0.5)
    assert_allclose(pixels(ax.figure)[150, [100, 300], 0], [0.875, 0.625], atol=0.02)


def test_triangles_and_scattered_points_are_drawn(figure):
    x, y = np.random.default_rng(0).uniform(-1, 1, (2, 900))
    mesh = Triangulation(x, y)
    mesh.set_mask(np.hypot(x[mesh.triangles].mean(1), y[mesh.triangles].mean(1)) < 0.3)
    points = np.array([(0.6, 0), (0.4, 0.5), (-0.5, 0.4)])
    for places, has_hole in [((mesh,), True), ((x, y), False)]:
        figure.clear()
        ax = figure.add_axes((0, 0, 1, 1))
        flowtex.plot(*places, -y, x, ax=ax, color=None)
        assert slope_errors(figure, ax.transData, points, points[:, ::-1] * [-1, 1]).max() < 5
        assert (pixels(figure)[140:160, 190:210] == 1).all() == has_hole
    assert flowtex.lic(-y, x, x=mesh, size=50).shape[1] == 50


def test_direction_and_vorticity_get_colours_that_suit_them(ax):
    x, y = np.meshgrid(X - 2, Y - 1.5)
    direction = flowtex.plot(X, Y, -y, x, ax=ax, color="direction")
    assert direction.get_clim() == (0, 360)
    assert_allclose(direction.to_rgba(0), direction.to_rgba(360), atol=0.02)
    vorticity = flowtex.plot(X, Y, -y, x, ax=ax, color="vorticity")
    assert_allclose(vorticity.get_array(), 2, rtol=1e-5)
    assert sum(vorticity.get_clim()) == 0


def test_window_size_label_equalize_and_relief(ax):
    def drawn(**options):
        image = flowtex.plot(X, Y, ONES, 0 * ONES, ax=ax, color=None, **options)
        grey = screen(ax)[..., 0]
        image.remove()
        return grey

    plain = drawn()
    assert (drawn(window=(0, 1, 0, 3))[:, 100:] == 1).all()
    assert lag(drawn(size=50), 0, 2) > 0.7 > 0.1 > lag(plain, 0, 2)
    quartiles = np.percentile(drawn(equalize=True), [0, 25, 50, 75, 100])
    assert_allclose(np.diff(quartiles), np.ptp(quartiles) / 4, rtol=0.15)
    assert 0.3 < correlation(drawn(relief=1), plain) < 0.97
    flowtex.plot(X, Y, ONES, ONES, ax=ax, label="wind")
    assert [text.get_text() for text in ax.legend().get_texts()] == ["wind"]


def test_vector_formats_hold_the_image(ax):
    flowtex.plot(X, Y, ONES, ONES, ax=ax)
    ax.figure.savefig(text := io.StringIO(), format="svg", dpi=200)
    assert re.search(r'<image[^>]*width="288" height="216"', text.getvalue())


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"colormap": "magma"}, TypeError, "use cmap"),
        ({"method": "ris", "passes": 2}, ValueError, "passes does not apply to method"),
        ({"color": "temperature"}, ValueError, "temperature"),
        ({"color": ONES[1:]}, ValueError, "color has shape"),
        ({"size": 2.5}, ValueError, "size"),
        ({"window": (9, 10, 0, 1)}, ValueError, "window"),
        ({"transform": "polar"}, TypeError, "transform"),
    ],
)
def test_errors_name_keywords_and_leave_the_axes_empty(ax, options, error, cause):
    with pytest.raises(error, match=cause) as caught:
        flowtex.plot(X, Y, ONES, ONES, ax=ax, **options)
    assert "--" not in str(caught.value)
    assert not ax.images


def test_the_examples_in_the_manual_run(ax, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    package = Path(__file__).parents[1]
    for page in (package / "README.md", package / "../../docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})
