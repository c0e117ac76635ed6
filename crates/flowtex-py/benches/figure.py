"""Times the streaks of a 1024 x 1024 figure on maps, against those on plain axes."""

import time
from typing import Any

import cartopy.crs as ccrs
import flowtex
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

ROUNDS = 21
PROJECTIONS = {
    "Plain axes": None,
    "PlateCarree": ccrs.PlateCarree(),
    "Orthographic": ccrs.Orthographic(0, 40),
    "NorthPolarStereo": ccrs.NorthPolarStereo(),
    "Robinson": ccrs.Robinson(),
}


def seconds(projection: Any) -> float:
    """Return the time to draw new streaks into a figure."""
    lon, lat = np.arange(0, 360, 1.0), np.linspace(-90, 90, 181)
    x, y = np.radians(np.meshgrid(lon, lat))
    figure = Figure(figsize=(10.24, 10.24), dpi=100)
    canvas = FigureCanvasAgg(figure)
    ax = figure.add_axes((0, 0, 1, 1), projection=projection, aspect="auto")
    transform = None if projection is None else ccrs.PlateCarree()
    u, v = np.cos(3 * y), np.sin(4 * x) * np.cos(y)
    image = flowtex.plot(lon, lat, u, v, ax=ax, transform=transform)
    renderer = canvas.get_renderer()  # type: ignore[no-untyped-call]
    start = time.perf_counter()
    image.make_image(renderer)
    return time.perf_counter() - start


def main() -> None:
    rounds = [[seconds(projection) for projection in PROJECTIONS.values()] for _ in range(ROUNDS)]
    best = np.min(rounds, axis=0)
    for name, own in zip(PROJECTIONS, best, strict=True):
        print(f"| {name} | {1000 * own:.0f} ms | {own / best[0]:.1f} |")


if __name__ == "__main__":
    main()
