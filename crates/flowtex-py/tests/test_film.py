import base64
import io
import re

import flowtex
import numpy as np
import pytest
import xarray as xr
from measures import correlation, lag
from PIL import Image

ONES = np.ones((6, 8))


def test_a_loop_is_coloured_and_moves_downstream(tmp_path):
    heat = np.arange(8) * ONES
    film = flowtex.film(ONES, 0 * ONES, color=heat, colormap="magma", frames=10, size=160, pace=2)
    frames = film.to_array()
    assert frames.shape == (10, 120, 160, 4)
    assert frames[0, :, 150, 0].mean() > frames[0, :, 10, 0].mean() + 100
    detail = np.diff(frames[..., 1].astype(float), axis=1)
    assert np.argmax([correlation(np.roll(detail[0], n, 1), detail[1]) for n in range(-4, 5)]) == 6
    film.save(tmp_path / "loop.png")
    with Image.open(tmp_path / "loop.png") as saved:
        saved.seek(9)
        assert np.array_equal(saved.convert("RGBA"), frames[9])


def test_a_zoom_ends_on_its_window():
    saddle = flowtex.read(formula="x, -y")
    last = flowtex.film(saddle, to=(2, 2.1, 2, 2.1), frames=3, size=90, color=None).to_array()[-1]
    # Rows run downwards.
    assert lag(last[..., 0], 5, 5) > 0.6 > 0.2 > lag(last[..., 0], 5, -5)


def test_a_fixed_texture_grows_with_a_zoom():
    eastward = flowtex.read(formula="1, 0")
    zoom = {"window": (0, 8, 0, 8), "to": (4, 5, 4, 5), "frames": 2, "size": 400, "color": None}
    fixed, fresh = (
        flowtex.film(eastward, fixed_texture=is_fixed, **zoom).to_array()[-1, ..., 0]
        for is_fixed in (True, False)
    )
    assert lag(fixed, 0, 2) > 0.6 > 0.3 > lag(fresh, 0, 2)
    with pytest.raises(TypeError, match="for a zoom"):
        flowtex.film(eastward, fixed_texture=True)


@pytest.mark.parametrize("is_labelled", [False, True])
def test_an_unsteady_film_goes_through_the_steps(is_labelled):
    u, v = np.stack([ONES, 0.5 * ONES, 0 * ONES]), np.stack([0 * ONES, 0.5 * ONES, ONES])
    dims = ("time", "y", "x")
    field = [xr.Dataset({"u": (dims, u), "v": (dims, v)})] if is_labelled else [u, v]
    film = flowtex.film(*field, unsteady=True, instant=True, frames=3, size=90, color=None)
    first, _, last = film.to_array()[..., 0]
    assert min(lag(first, 6, 0), lag(last, 0, 6)) > 0.6 > max(lag(first, 0, 6), lag(last, 6, 0))


def test_a_notebook_gets_a_video_or_else_a_gif(monkeypatch):
    film = flowtex.film(ONES, ONES, frames=4, size=40)
    assert re.match(r'<(video|img) .*src="data:', film._repr_html_())
    monkeypatch.setenv("PATH", "")
    data = re.search(r"image/gif;base64,([^\"]+)", film._repr_html_())[1]
    assert Image.open(io.BytesIO(base64.b64decode(data))).n_frames == len(film) == 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"unsteady": True}, "time, row, column"),
        ({"to": (50, 60, 0, 1)}, "50"),
        ({"to": (1, 2, 3)}, "to"),
        ({"fps": 0}, "fps"),
        ({"color": "heat"}, "heat"),
        ({"method": "exact"}, "a loop"),
    ],
)
def test_faults_show_before_a_film_is_saved(options, cause):
    with pytest.raises(ValueError, match=cause):
        flowtex.film(ONES, ONES, **{"size": 40, **options})
