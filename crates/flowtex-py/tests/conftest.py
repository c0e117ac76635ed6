import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

matplotlib.use("agg")


@pytest.fixture
def eddies():
    y, x = np.mgrid[:300, :420] / 50
    return np.cos(y) * np.sin(x) + 0.3, -np.sin(y) * np.cos(x)


@pytest.fixture
def figure():
    yield plt.figure(figsize=(4, 3), dpi=100)
    plt.close("all")


@pytest.fixture
def ax(figure):
    return figure.add_axes((0, 0, 1, 1))
