import flowtex
import numpy as np
import pytest
from numpy.testing import assert_allclose


def test_streamlines_of_a_rotation_are_circles_that_run_downstream():
    x = y = np.linspace(-2, 2, 9)
    xs, ys = np.meshgrid(x, y)
    arguments = {"x": x, "y": y, "length": 1, "spacing": 0.1}
    line, still, outside = flowtex.streamlines(-ys, xs, [(1, 0), (0, 0), (5, 5)], **arguments)
    angles = np.linspace(-1, 1, 21)
    assert_allclose(line, np.c_[np.cos(angles), np.sin(angles)], atol=1e-4)
    assert (len(still), len(outside)) == (1, 1)
    (half,) = flowtex.streamlines(-ys, xs, (1, 0), direction="backward", **arguments)
    assert_allclose(half, line[:11])
    with pytest.raises(ValueError, match="number of points"):
        flowtex.streamlines(-ys, xs, (1, 0), spacing=1e-12)


def test_samples_are_the_unit_circles_of_the_metric():
    x, y, a, b, angle = flowtex.samples(np.diag([4.0, 1.0]), window=(0, 30, 0, 40)).T
    assert_allclose(np.c_[a, b, abs(np.sin(angle))], np.tile([1, 0.5, 1], (len(x), 1)))
    distances = np.hypot(2 * (x - x[:, None]), y - y[:, None]) + 2 * np.eye(len(x))
    assert distances.min() >= 2 - 1e-9
    assert len(x) * np.pi * 0.5 > 0.45 * 30 * 40


def test_a_metric_has_holes_and_is_checked():
    metric = np.tile(np.eye(2), (30, 40, 1, 1))
    metric[:, :20] = np.nan
    assert 19.5 <= flowtex.samples(metric)[:, 0].min() < 21
    metric[3, 25, 0, 0] = -1
    with pytest.raises(ValueError, match="not positive definite at row 3, column 25"):
        flowtex.samples(metric)


def test_samples_of_vectors_lie_along_them():
    ones = np.ones((100, 100))
    assert_allclose(np.tan(flowtex.samples(ones, 2 * ones, glyph_size=9)[:, 4]), 2)
