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


def pixels(figure):
    """RGBA from 0 to 1, with row 0 at the bottom."""
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[::-1] / 255


def slope(grey, point, radius=9):
    """The angle in degrees of the streaks round a pixel, from the structure tensor."""
    column, row = np.round(point).astype(int)
    part = grey[row - radius - 1 : row + radius + 2, column - radius - 1 : column + radius + 2]
    # Scharr's weights make the gradient nearly isotropic.
    across, up = part[:, 2:] - part[:, :-2], part[2:] - part[:-2]
    dx = 3 * across[:-2] + 10 * across[1:-1] + 3 * across[2:]
    dy = 3 * up[:, :-2] + 10 * up[:, 1:-1] + 3 * up[:, 2:]
    return np.degrees(np.arctan2(2 * (dx * dy).sum(), (dx * dx - dy * dy).sum())) / 2 + 90


def slope_errors(figure, transform, points, vectors):
    """The angles between the streaks and the way that `transform` takes a small step."""
    grey, points = pixels(figure)[..., 0], np.asarray(points, float)
    start = transform.transform(points)
    step = transform.transform(points + 1e-5 * np.asarray(vectors)) - start
    found = np.array([slope(grey, point) for point in start])
    return abs((found - np.degrees(np.arctan2(step[:, 1], step[:, 0])) + 90) % 180 - 90)
