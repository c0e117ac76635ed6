import matplotlib
import numpy as np
import pytest

matplotlib.use("agg")


@pytest.fixture
def eddies():
    y, x = np.mgrid[:300, :420] / 50
    return np.cos(y) * np.sin(x) + 0.3, -np.sin(y) * np.cos(x)
