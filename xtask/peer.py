"""Times one call on the arrays in a folder, once for each line of standard input."""

import importlib
import sys
import time
from pathlib import Path

import numpy as np

# rLIC steps from cell edge to cell edge, pi/4 pixels on average, so 77 taps span 60 pixels.
KERNELS = {"box": np.full(77, 1 / 77), "sine": np.sin(np.linspace(0, np.pi, 65))}


def main(folder: Path, package: str, call: str) -> None:
    """Print the seconds of each run, and leave the picture in peer.npy."""
    u, v, texture = (np.load(folder / f"{name}.npy") for name in ("u", "v", "texture"))
    module = importlib.import_module(package)
    for _ in sys.stdin:
        start = time.perf_counter()
        if call in KERNELS:
            image = module.convolve(texture, u, v, kernel=KERNELS[call].astype(np.float32))
        else:
            image = module.lic(u, v, texture=texture, length=60, threads=int(call))
        seconds = time.perf_counter() - start
        np.save(folder / "peer.npy", image)
        del image
        print(seconds, flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2].split("-"))
