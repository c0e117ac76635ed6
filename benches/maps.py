"""Prints the figures of docs/maps.md: `python benches/maps.py FLOWTEX [SECTION...]`.

Needs `eccodes`, `healpy`, `pyproj`, `xarray` and `zarr` from PyPI. Everything runs on one thread.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import eccodes
import healpy
import numpy as np
import pyproj
import xarray
from numpy.typing import NDArray

Array = NDArray[np.float64]
FLOWTEX = str(Path(sys.argv[1]).resolve())
REPEATS = 25
PROJECTIONS = {
    "mercator": "merc",
    "orthographic": "ortho +lat_0=45",
    "stereographic": "stere +lat_0=45",
    "lambert": "lcc +lat_0=45 +lat_1=45",
    "mollweide": "moll",
    "robinson": "robin",
    "equal-earth": "eqearth",
}


def wind(longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Return a rigid rotation that blows across both poles."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    return 6 * np.cos(lat) - 8 * np.sin(lat) * np.cos(lon), 8 * np.sin(lon)


def globe(levels: int = 1) -> xarray.Dataset:
    """Return the wind on a grid of half a degree."""
    lon, lat = np.arange(0, 360, 0.5), np.linspace(90, -90, 361)
    layers = [np.stack([part] * levels).astype("f4") for part in wind(*np.meshgrid(lon, lat))]
    variables = {
        name: (["level", "lat", "lon"], layer) for name, layer in zip("uv", layers, strict=True)
    }
    return xarray.Dataset(variables, {"level": 1000 - np.arange(levels), "lat": lat, "lon": lon})


def run(line: str) -> tuple[str, float, float]:
    """Run the command, and return its output, its seconds and its peak memory in MB."""
    start = time.perf_counter()
    words = [FLOWTEX, *line.split()]
    with subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        assert process.stdout
        status = Path(f"/proc/{process.pid}/status")
        peak = 0.0
        # The usage that `wait` reports would include the memory of Python before the `exec`.
        while process.poll() is None:
            marks = [row for row in status.read_text().splitlines() if row.startswith("VmHWM")]
            peak = int(marks[0].split()[1]) / 1e3 if marks else peak
            time.sleep(5e-4)
        assert process.returncode == 0, line
        return process.stdout.read(), time.perf_counter() - start, peak


def fastest(*lines: str) -> Array:
    """Return the least seconds of drawing, seconds in all and MB of commands that run in turn."""

    def measure(line: str) -> list[float]:
        output, seconds, peak = run(f"{line} --threads 1 --stats")
        return [json.loads(output)["render_seconds"], seconds, peak]

    return np.min([[measure(line) for line in lines] for _ in range(REPEATS)], axis=0)


def speed() -> None:
    """Print the cost of each projection against a flat picture of the same pixels."""
    globe().to_netcdf("wind.nc")
    base = "render wind.nc -o out.png"
    # A map of the world is twice as wide as high, and would leave most of a square empty.
    sizes = dict.fromkeys(["mollweide", "robinson", "equal-earth"], "1448x724")
    maps = [
        f"{base} --projection {name} --center=-40,45 --size {sizes.get(name, '1024x1024')}"
        for name in PROJECTIONS
    ]
    flat, *projected = fastest(f"{base} --window=-90,90,-90,90 --size 1024x1024", *maps)
    print(f"flat: drawing {flat[0]:.3f} s, command {flat[1]:.3f} s")
    for name, times in zip(PROJECTIONS, projected, strict=True):
        print(f"{name}: drawing {times[0] / flat[0]:.2f}, command {times[1] / flat[1]:.2f}")


def streak_errors(images: Array, angle: Array, block: int = 48) -> Array:
    """Return the mean degrees from `angle` to the streaks of some images, in each full block."""
    along_y, along_x = np.gradient(images, axis=(1, 2))
    # Scharr's smoothing across each difference makes it the same in all directions.
    along_x = (10 * along_x + 3 * np.roll(along_x, 1, 1) + 3 * np.roll(along_x, -1, 1)) / 16
    along_y = (10 * along_y + 3 * np.roll(along_y, 1, 2) + 3 * np.roll(along_y, -1, 2)) / 16
    doubled = -((along_x + 1j * along_y) ** 2).sum(axis=0) * np.exp(-2j * angle)
    rows, columns = (side // block for side in angle.shape)
    blocks = doubled[: rows * block, : columns * block].reshape(rows, block, columns, block)
    errors = abs(np.degrees(np.angle(blocks.sum(axis=(1, 3))) / 2))
    return errors[np.isfinite(errors)]


def expected_angles(
    options: str, definition: str, shape: tuple[int, ...]
) -> tuple[Array, Array, Array]:
    """Return each pixel's longitude and latitude, and the wind's angle there, by pyproj."""
    left, right, bottom, top = json.loads(run(f"info {options} --json")[0])["field"]["window"]
    centres = [(np.arange(side) + 0.5) / side for side in shape]
    x, y = np.meshgrid(left + (right - left) * centres[1], bottom + (top - bottom) * centres[0])
    projection = pyproj.Proj(f"+proj={definition} +R=6371000 +over")
    lon, lat = projection(x, y, inverse=True)
    u, v = wind(lon, lat)
    start = projection(lon, lat)
    end = projection(lon + 1e-6 * u / np.cos(np.radians(lat)), lat + 1e-6 * v)
    angle = np.arctan2(end[1] - start[1], end[0] - start[0])
    return lon, lat, np.where(np.hypot(u, v) > 1, angle, np.nan)


def report(name: str, errors: Array) -> None:
    """Print the errors of a picture's blocks."""
    print(f"{name}: median {np.median(errors):.2f}°, largest {errors.max():.2f}° of {errors.size}")


def directions() -> None:
    """Print how far the streaks of each projection are from the wind as pyproj projects it."""
    globe().to_netcdf("wind.nc")
    # Plain longitude and latitude is not projected, so it shows the error of the measure itself.
    plain = {"lonlat": f"eqc +to_meter={6371000 * np.pi / 180}"}
    for name, definition in (plain | PROJECTIONS).items():
        options = f"wind.nc --projection {name} --center=-40,45 --size 1024"
        images = []
        # The direction in a block of one picture is uncertain by nearly a degree.
        for seed in range(8):
            run(f"render {options} --seed {seed} -o out.npy")
            images.append(np.load("out.npy"))
        meridian = "" if name in plain else " +lon_0=-40"
        *_, angle = expected_angles(options, definition + meridian, images[0].shape)
        report(name, streak_errors(np.array(images), angle))


def sky() -> None:
    """Print the directions and the speed of a HEALPix map beside those of healpy's LIC."""
    nside = 128
    u, v = wind(*healpy.pix2ang(nside, np.arange(12 * nside**2), lonlat=True))
    doubled = np.hypot(u, v) * np.exp(2j * np.arctan2(u, v))
    healpy.write_map("sky.fits", [0 * u, doubled.real, -doubled.imag], dtype=np.float32)
    start = time.perf_counter()
    peer = healpy.line_integral_convolution(doubled.real.copy(), -doubled.imag)
    peer_seconds = time.perf_counter() - start
    # The ellipse has as many pixels as the map, and healpy's kernel of 0.15 radians is 19 of them.
    options = "sky.fits --size 708"
    [ours] = fastest(f"render {options} --length 19 -o out.npy")
    print(
        f"healpy {peer_seconds:.1f} s, flowtex {ours[1]:.3f} s: {peer_seconds / ours[1]:.0f} times"
    )
    image = np.load("out.npy")[:, ::-1]
    lon, lat, angle = expected_angles(options, "moll", image.shape)
    report("flowtex", streak_errors(image[None], angle))
    is_seen = np.isfinite(image) & np.isfinite(lat)
    image[is_seen] = healpy.get_interp_val(peer, lon[is_seen], lat[is_seen], lonlat=True)
    report("healpy", streak_errors(image[None], angle))


def write_grib(name: str, levels: int) -> None:
    """Write the wind at each of some levels."""
    keys = {
        "Ni": 720,
        "Nj": 361,
        "iDirectionIncrementInDegrees": 0.5,
        "jDirectionIncrementInDegrees": 0.5,
    }
    keys |= {"latitudeOfFirstGridPointInDegrees": 90, "latitudeOfLastGridPointInDegrees": -90}
    keys |= {"longitudeOfFirstGridPointInDegrees": 0, "longitudeOfLastGridPointInDegrees": 359.5}
    with Path(name).open("wb") as out:
        for component, values in globe().items():
            message = eccodes.codes_grib_new_from_samples("regular_ll_pl_grib2")
            eccodes.codes_set_key_vals(message, keys | {"shortName": component, "bitsPerValue": 12})
            eccodes.codes_set_values(message, values.to_numpy().ravel().astype(float))
            for level in range(levels):
                eccodes.codes_set(message, "level", 1000 - level)
                out.write(eccodes.codes_get_message(message))


def write_zarr(name: str, levels: int) -> None:
    """Write the wind with a chunk for each level."""
    globe(levels).to_zarr(
        name, encoding={component: {"chunks": (1, 361, 720)} for component in "uv"}
    )


def levels() -> None:
    """Print the cost of one level of a file with ten times as many."""
    writers: dict[str, Callable[[str, int], None]] = {"grib": write_grib, "zarr": write_zarr}
    for kind, write in writers.items():
        for count in (20, 200):
            write(f"{count}.{kind}", count)
        small, large = fastest(
            *(
                f"render {count}.{kind} --select level=5 --size 256 -o out.npy"
                for count in (20, 200)
            )
        )
        print(kind, *(f"{seconds:.3f} s and {peak:.1f} MB;" for _, seconds, peak in (small, large)))


if __name__ == "__main__":
    np.seterr(invalid="ignore")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for section in [speed, directions, sky, levels]:
            if section.__name__ in sys.argv[2:] or not sys.argv[2:]:
                section()
