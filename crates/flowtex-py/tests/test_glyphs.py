import flowtex
import numpy as np
import pytest
from numpy.testing import assert_allclose


@pytest.mark.parametrize("projection", [None, "polar"])
def test_arrows_point_the_way_that_the_flow_goes_on_the_screen(figure, projection):
    ax, ones = figure.add_subplot(projection=projection), np.ones((5, 5))
    x, y = np.linspace(0, 3, 5), np.linspace(1, 40, 5)
    if projection is None:
        ax.invert_yaxis()
    arrows = flowtex.glyphs(x, y, ones, -9 * ones, ax=ax, color=y[:, None] * ones, relax=1)
    outlines = np.array([ax.transData.transform(path.vertices) for path in arrows.get_paths()])
    tips, tails = outlines[:, 0], (outlines[:, 3] + outlines[:, 4]) / 2
    middles = (0.95 * tips + tails) / 1.95
    places = ax.transData.inverted().transform(middles)
    steps = ax.transData.transform(places + 1e-6 * np.array([1, -9])) - middles
    turns = np.angle((tips - tails).view(complex) / steps.view(complex), deg=True)
    assert len(turns) > 30
    assert np.percentile(abs(turns), 90) < 1
    assert_allclose(arrows.get_array(), places[:, 1], atol=1e-3)


def test_vectors_with_no_sign_get_ellipses(ax):
    ones = np.ones((30, 40))
    ellipses = flowtex.glyphs(ones, ones, orientation=True, color="red", relax=0, alpha=0.5, ax=ax)
    assert_allclose(ellipses.get_facecolor(), [(1, 0, 0, 0.5)])
    _, _, axes = np.linalg.svd(np.cov(ellipses.get_paths()[0].vertices[:-1].T))
    assert axes[0, 1] / axes[0, 0] == pytest.approx(1, abs=0.01)
    with pytest.raises(ValueError, match="arrows need vectors with a sign"):
        flowtex.glyphs(ones, ones, orientation=True, shape="arrow", ax=ax)
