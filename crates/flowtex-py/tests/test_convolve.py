"""rLIC is the oracle for what its arguments mean."""

import flowtex
import numpy as np
import pytest
import rlic
from measures import correlation, noise
from numpy.testing import assert_allclose, assert_array_equal

SINE = np.sin(np.linspace(0, np.pi, 65))


@pytest.mark.parametrize(
    "arguments",
    [
        {"kernel": SINE},
        {"kernel": SINE[:40]},
        {"kernel": -SINE},
        {"kernel": np.r_[np.ones(30), np.zeros(31)]},
        {"kernel": np.linspace(-1, 1, 41)},
        {"kernel": SINE, "iterations": 3},
        {"kernel": SINE, "uv_mode": "polarization"},
        {"kernel": np.r_[np.ones(30), np.zeros(31)], "uv_mode": "polarization"},
        {"kernel": SINE, "boundaries": {"x": "periodic", "y": ("closed", "closed")}},
    ],
)
def test_results_are_like_those_of_rlic(eddies, arguments):
    texture = noise((300, 420))
    ours, theirs = (module.convolve(texture, *eddies, **arguments) for module in (flowtex, rlic))
    assert ours.dtype == theirs.dtype
    assert correlation(ours[30:-30, 30:-30], theirs[30:-30, 30:-30]) > 0.7
    assert ours.mean() == pytest.approx(theirs.mean(), rel=0.005, abs=0.02)


@pytest.mark.parametrize("boundaries", ["closed", "periodic"])
def test_the_first_half_is_the_past_and_a_tap_is_a_quarter_of_pi(boundaries):
    texture, ones = np.zeros((8, 60), np.float32), np.ones((8, 60))
    texture[:, 50] = 1
    past = np.r_[np.ones(20), np.zeros(21)]
    row = flowtex.convolve(texture, ones, 0 * ones, kernel=past, boundaries=boundaries)[4]
    reached = {*range(51, 60), *(range(7) if boundaries == "periodic" else ())}
    assert row.dtype == np.float32
    assert {*np.flatnonzero(row > 0.3)} == reached
    assert row[55] == pytest.approx(4 / np.pi, rel=0.02)


@pytest.mark.parametrize(("u", "v"), [(-1, 0), (-1, 0.5), (0, -1), (0, 1), (1, -0.5), ("any", 0)])
def test_without_a_sign_the_past_of_a_pixel_is_that_of_its_own_vector(u, v):
    texture, ones = noise((90, 90)), np.ones((90, 90))
    u = np.random.default_rng(2).choice([-1.0, 1.0], ones.shape) if u == "any" else u * ones
    arguments = {"kernel": np.r_[np.ones(15), np.zeros(16)], "uv_mode": "polarization"}
    ours, theirs = (m.convolve(texture, u, v * ones, **arguments) for m in (flowtex, rlic))
    assert correlation(ours[20:-20, 20:-20], theirs[20:-20, 20:-20]) > 0.8


def test_the_simple_cases_are_exact():
    texture, ones = noise((1, 50)), np.ones((1, 50))
    for u, arguments in [
        (ones, {"kernel": SINE, "iterations": 0}),
        (ones, {"kernel": np.array([3.0])}),
        (0 * ones, {"kernel": SINE}),
        (np.where(texture < 2, np.nan, 0), {"kernel": SINE}),
        (np.where(texture < 0.5, np.nan, 0), {"kernel": SINE}),
    ]:
        ours, theirs = (m.convolve(texture, u, 0 * ones, **arguments) for m in (flowtex, rlic))
        assert_allclose(ours, theirs, atol=SINE.sum() * 2**-20)
    assert_array_equal(texture, noise((1, 50)))


@pytest.mark.parametrize(
    "arguments",
    [
        {"kernel": [1, np.nan, 1]},
        {"kernel": []},
        {"kernel": np.ones(9999)},
        {"iterations": -1},
        {"uv_mode": "speed"},
        {"boundaries": {"x": ("closed", "periodic"), "y": "closed"}},
    ],
)
def test_bad_arguments_are_refused(eddies, arguments):
    with pytest.raises(ValueError):
        flowtex.convolve(noise((300, 420)), *eddies, **{"kernel": SINE, **arguments})
