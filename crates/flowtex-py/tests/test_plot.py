import re
from pathlib import Path

import flowtex
import matplotlib.pyplot as plt
import numpy as np
import pytest
from measures import lag
from numpy.testing import assert_allclose

X, Y = np.linspace(0, 4, 9), np.linspace(3, 0, 7)
ONES = np.ones((7, 9))


@pytest.fixture
def ax():
    figure = plt.figure(figsize=(4, 3), dpi=100)
    yield figure.add_axes((0, 0, 1, 1))
    plt.close("all")


def screen(ax):
    """With row 0 at the bottom."""
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())[::-1][3:-3, 3:-3] / 255


def test_streaks_are_as_fine_as_the_screen_at_any_zoom_and_resolution(ax):
    flowtex.plot(X, Y, ONES, ONES, ax=ax, color=None)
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


def test_the_examples_in_the_manual_run(ax, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    package = Path(__file__).parents[1]
    for page in (package / "README.md", package / "../../docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
        assert blocks
        exec("\n".join(blocks), {})
