import numpy as np

METHODS = ["lic", "exact", "olic", "warp", "ris", "sris", "spot", "directional", "dda"]


def correlation(a, b):
    return np.corrcoef(np.ravel(a), np.ravel(b))[0, 1]


def lag(image, right, up):
    """The correlation of an image with itself, moved by a few pixels."""
    image = np.asarray(image, float)
    return correlation(image[8:-8, 8:-8], np.roll(image, (-up, -right), (0, 1))[8:-8, 8:-8])


def noise(shape, dtype=np.float64):
    return np.random.default_rng(1).random(shape).astype(dtype)
