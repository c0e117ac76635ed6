"""Times rLIC on the arrays in a folder, once for each line of standard input."""

import sys
import time
from pathlib import Path

import numpy as np
import rlic

# rLIC steps from cell edge to cell edge, pi/4 pixels on average, so these taps span 60 pixels.
TAPS = 77


def main(folder: Path) -> None:
    """Print the seconds of each run, and leave the picture in peer.npy."""
    u, v, texture = (np.load(folder / f"{name}.npy") for name in ("u", "v", "texture"))
    kernel = np.full(TAPS, 1 / TAPS, dtype=np.float32)
    for _ in sys.stdin:
        start = time.perf_counter()
        image = rlic.convolve(texture, u, v, kernel=kernel)
        seconds = time.perf_counter() - start
        np.save(folder / "peer.npy", image)
        print(seconds, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
