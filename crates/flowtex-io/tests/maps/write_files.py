"""Writes the files in `files/` with ecCodes, xarray, rasterio and healpy.

Each holds the same wind, at the places that the writing library itself gives for its points. Run it
with `eccodes`, `healpy`, `pyproj`, `rasterio`, `xarray` and `zarr` from PyPI.
"""

import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import eccodes
import healpy
import numcodecs
import numpy as np
import pyproj
import rasterio
import xarray
import zarr
from numpy.typing import NDArray
from zarr import codecs

FOLDER = Path(__file__).parent / "files"
Array = NDArray[np.float64]
Keys = dict[str, Any]


def wind(longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Return a rigid rotation that blows across both poles, as in `main.rs`."""
    lon, lat = np.radians(longitude), np.radians(latitude)
    return 6 * np.cos(lat) + 8 * np.sin(lat) * np.cos(lon), -8 * np.sin(lon)


def along_grid(crs: Any, longitude: Array, latitude: Array) -> tuple[Array, Array]:
    """Return the wind along the x and y of a conformal or rotated reference system."""
    crs = pyproj.CRS(crs)
    base = crs.source_crs if crs.is_geographic else crs.geodetic_crs
    project = pyproj.Transformer.from_crs(base, crs, always_xy=True).transform
    u, v = wind(longitude, latitude)
    x, y = project(longitude, latitude)
    east = 1e-6 * u / np.cos(np.radians(latitude))
    next_x, next_y = project(longitude + east, latitude + 1e-6 * v)
    shrink = np.cos(np.radians(y)) if crs.is_geographic else 1
    angle = np.arctan2(next_y - y, (next_x - x) * shrink)
    return np.hypot(u, v) * np.cos(angle), np.hypot(u, v) * np.sin(angle)


def corners(west: float, east: float, south: float, north: float, mode: int = 0) -> Keys:
    """Return the keys of the first and last points in a scanning mode."""
    first_x, last_x = (east, west) if mode & 128 else (west, east)
    first_y, last_y = (south, north) if mode & 64 else (north, south)
    return {
        "scanningMode": mode,
        "longitudeOfFirstGridPointInDegrees": first_x,
        "longitudeOfLastGridPointInDegrees": last_x,
        "latitudeOfFirstGridPointInDegrees": first_y,
        "latitudeOfLastGridPointInDegrees": last_y,
    }


def regular(mode: int = 0) -> Keys:
    """Return the keys of a grid of 20 by 14 points across the prime meridian."""
    steps = {"iDirectionIncrementInDegrees": 2, "jDirectionIncrementInDegrees": 2}
    return {"Ni": 20, "Nj": 14, **corners(-10, 28, 36, 62, mode), **steps}


def messages(sample: str, keys: Keys, crs: Any = None, **options: Any) -> Iterator[bytes]:
    """Yield u and v on a grid, along the axes of `crs` if there is one."""
    for index, name in enumerate(["u", "v"]):
        message = eccodes.codes_grib_new_from_samples(sample)
        general = {"typeOfLevel": "isobaricInhPa", "level": 500, "shortName": name}
        general |= {"dataDate": 20200131, "dataTime": 1800, "bitsPerValue": 12}
        has_steps = 48 if sample.endswith("2") else 128
        flags = {"resolutionAndComponentFlags": has_steps + (8 if crs else 0)}
        for key, value in (general | keys | flags).items():
            (eccodes.codes_set_array if key == "pl" else eccodes.codes_set)(message, key, value)
        count = options.get("count") or keys.get("Ni", 0) * keys.get("Nj", 0) or sum(keys["pl"])
        eccodes.codes_set_values(message, np.arange(count, dtype=float))
        places = options.get("places") or [
            eccodes.codes_get_array(message, key) for key in ["longitudes", "latitudes"]
        ]
        values = (along_grid(crs, *places) if crs else wind(*places))[index]
        values = values * options.get("factor", 1)
        if options.get("has_hole"):
            eccodes.codes_set(message, "bitmapPresent", 1)
            is_in_hole = (abs((places[0] + 180) % 360 - 190) < 3) & (abs(places[1] - 50) < 3)
            values[is_in_hole] = eccodes.codes_get(message, "missingValue")
        eccodes.codes_set_values(message, values)
        if "packing" in options:
            eccodes.codes_set(message, "packingType", options["packing"])
            assert eccodes.codes_get(message, "packingType") == options["packing"]
        yield eccodes.codes_get_message(message)


def save(name: str, *parts: Iterator[bytes]) -> None:
    """Write messages to a file."""
    (FOLDER / name).write_bytes(b"".join(message for part in parts for message in part))


def scanned(x: Array, y: Array, mode: int) -> list[Array]:
    """Return ascending axes as points in a scanning mode. ecCodes does not follow all modes."""
    points = np.stack(np.meshgrid(x[::-1] if mode & 128 else x, y if mode & 64 else y[::-1]))
    points = points.transpose(0, 2, 1).copy() if mode & 32 else points
    if mode & 16:
        points[:, 1::2] = points[:, 1::2, ::-1]
    return list(points.reshape(2, -1))


def write_grib_planes(edition: int) -> None:
    """Write the Lambert, stereographic and Mercator grids of an edition."""
    sample = f"regular_ll_pl_grib{edition}"
    figure = "+R=6371229" if edition == 2 else "+R=6367470"
    true_latitude = {"LaDInDegrees": 60} if edition == 2 else {}
    cone = {"gridType": "lambert", "LoVInDegrees": 20, "Latin1InDegrees": 35, "Latin2InDegrees": 55}
    polar = {"gridType": "polar_stereographic", "orientationOfTheGridInDegrees": 315}
    south = {"LaDInDegrees": -60} if edition == 2 else {}
    grids = {
        "lambert": (cone, "+proj=lcc +lon_0=20 +lat_1=35 +lat_2=55", (-10, 30), 64),
        "lambert_backwards": (cone, "+proj=lcc +lon_0=20 +lat_1=35 +lat_2=55", (50, 60), 128),
        "north": (
            polar | true_latitude,
            "+proj=stere +lat_0=90 +lat_ts=60 +lon_0=315",
            (270, 65),
            64,
        ),
        "south": (
            polar | south | {"projectionCentreFlag": 128},
            "+proj=stere +lat_0=-90 +lat_ts=-60 +lon_0=315",
            (180, -65),
            64,
        ),
        "mercator": (
            {"gridType": "mercator", "LaDInDegrees": 20},
            "+proj=merc +lat_ts=20 +lon_0=180",
            (165, -35),
            64,
        ),
    }
    for name, (keys, definition, first, mode) in grids.items():
        projection = pyproj.Proj(f"{definition} {figure}")
        axes = [2e5 * np.arange(count) for count in (20, 16)]
        x, y = scanned(*axes, mode)
        start = projection(*first)
        places = list(projection(x - x[0] + start[0], y - y[0] + start[1], inverse=True))
        steps = ["DiInMetres", "DjInMetres"] if name == "mercator" else ["DxInMetres", "DyInMetres"]
        keys = keys | {"Ni": 20, "Nj": 16, "scanningMode": mode} | dict.fromkeys(steps, 200000)
        keys |= {"shapeOfTheEarth": 6} if edition == 2 else {}
        keys |= {"orientationOfTheGridInDegrees": 0} if (name, edition) == ("mercator", 2) else {}
        keys["longitudeOfFirstGridPointInDegrees"] = first[0] % 360
        keys["latitudeOfFirstGridPointInDegrees"] = first[1]
        save(f"{name}.grib{edition}", messages(sample, keys, projection.crs, places=places))


def write_grib(edition: int) -> None:
    """Write each kind of grid and scanning mode of an edition."""
    sample, end = f"regular_ll_pl_grib{edition}", f"grib{edition}"
    for mode in range(0, 256, 16 if edition == 2 else 32):
        places = scanned(np.arange(-10.0, 30, 2), np.arange(36.0, 64, 2), mode)
        save(f"scan{mode}.{end}", messages(sample, regular(mode), places=places))
    save(f"hole.{end}", messages(sample, regular(), has_hole=True))

    rows = list(eccodes.codes_get_gaussian_latitudes(12))
    gaussian = {"N": 12, "Nj": 24, **corners(0, 352.5, rows[-1], rows[0])}
    columns = {"Ni": 48, "iDirectionIncrementInDegrees": 7.5}
    save(f"gaussian.{end}", messages(f"regular_gg_pl_{end}", gaussian | columns))
    lengths = [20 + 4 * min(row, 23 - row) for row in range(24)]
    reduced = gaussian | {"pl": lengths} | corners(0, 360 - 360 / 64, rows[-1], rows[0])
    save(f"reduced.{end}", messages(f"reduced_gg_pl_32_{end}", reduced))
    lengths = [2 * length for length in lengths]
    part = reduced | {"Nj": 8, "pl": lengths[3:11]} | corners(10, 100, rows[10], rows[3])
    count = sum(100 * length // 360 - -(-10 * length // 360) + 1 for length in lengths[3:11])
    save(f"reduced_part.{end}", messages(f"reduced_gg_pl_32_{end}", part, count=count))

    pole = {"latitudeOfSouthernPoleInDegrees": -40, "longitudeOfSouthernPoleInDegrees": 10}
    rotated = regular(64) | corners(-18, 20, -12, 14, 64) | pole
    mapping = {"grid_north_pole_latitude": 40, "grid_north_pole_longitude": -170}
    crs = pyproj.CRS.from_cf({"grid_mapping_name": "rotated_latitude_longitude"} | mapping)
    save(f"rotated.{end}", messages(f"rotated_ll_pl_{end}", rotated, crs))
    save(f"rotated_eastward.{end}", messages(f"rotated_ll_pl_{end}", rotated))
    write_grib_planes(edition)


def write_grib_packings() -> None:
    """Write each packing of edition 2, and files that must be stacked or refused."""
    sample = "regular_ll_pl_grib2"
    for name in ["complex", "complex_spatial_differencing", "ieee", "png", "jpeg", "ccsds"]:
        save(f"{name}.grib2", messages(sample, regular(), packing=f"grid_{name}"))
    for name in ["jpeg", "ccsds"]:
        keys = regular() | {"bitsPerValue": 20}
        save(f"hole_{name}.grib2", messages(sample, keys, packing=f"grid_{name}", has_hole=True))
    for step in [0, 12]:
        layers = [
            messages(
                sample,
                regular()
                | {
                    "productDefinitionTemplateNumber": 1,
                    "number": member,
                    "step": step,
                    "level": level,
                },
                factor=1 + step + level + 10000 * member,
            )
            for member in [0, 1]
            for level in [500, 850]
        ]
        near_ground = {"typeOfLevel": "heightAboveGround", "level": 10, "step": step}
        save(f"step{step}.stack", messages(sample, regular() | near_ground), *layers)
    spectral = eccodes.codes_grib_new_from_samples("sh_pl_grib2")
    (FOLDER / "spectral.refused").write_bytes(eccodes.codes_get_message(spectral))
    save(
        "logarithmic.refused", messages(sample, regular(), packing="grid_simple_log_preprocessing")
    )


def write_zarr() -> None:
    """Write a store for each codec. The wind is at the last of several times."""
    longitude, latitude = np.arange(-10.0, 30, 2), np.arange(62.0, 34, -2)
    places = np.meshgrid(longitude, latitude)
    is_in_hole = (abs(places[0] - 10) < 3) & (abs(places[1] - 50) < 3)
    layers = [np.where(is_in_hole, np.nan, np.round(64 * part) / 64) for part in wind(*places)]
    arrays = [np.stack([0 * layer, 0 * layer, layer]).astype("f4") for layer in layers]
    dimensions = ["time", "lat", "lon"]
    dataset = xarray.Dataset(
        {
            name: (dimensions, array, {"units": "m s-1"})
            for name, array in zip("uv", arrays, strict=True)
        },
        {
            "time": np.arange("2020-01-29T18", "2020-02-01", 24, dtype="M8[h]").astype("M8[ns]"),
            "lat": ("lat", latitude, {"units": "degrees_north", "missing": np.nan}),
            "lon": ("lon", longitude, {"units": "degrees_east"}),
        },
    )
    packed = {"dtype": "i2", "scale_factor": 1 / 256, "_FillValue": -32768}
    scaled = numcodecs.FixedScaleOffset(offset=1, scale=64, dtype="<f4", astype="<f8")
    stores: dict[str, tuple[int, Keys]] = {
        "default2": (2, {}),
        "default3": (3, {}),
        "packed2": (
            2,
            packed | {"filters": [numcodecs.Delta("<i2")], "compressors": [numcodecs.Zlib()]},
        ),
        "packed3": (3, packed | {"compressors": [codecs.GzipCodec(), codecs.Crc32cCodec()]}),
        "filled3": (3, {"_FillValue": -9999.0, "serializer": codecs.BytesCodec(endian="big")}),
        "scaled2": (
            2,
            {"filters": [scaled, numcodecs.Shuffle(8)], "compressors": [numcodecs.LZ4()]},
        ),
        "columns2": (2, {"order": "F", "chunk_key_encoding": {"name": "v2", "separator": "/"}}),
        "transposed3": (3, {"filters": [codecs.TransposeCodec(order=(2, 0, 1))]}),
        "sharded3": (3, {"chunks": (1, 4, 8), "shards": (2, 8, 16)}),
        "lzma2": (2, {"compressors": [numcodecs.LZMA()]}),
    }
    for index, name in enumerate(["blosclz", "lz4hc", "zlib", "zstd"]):
        blosc = numcodecs.Blosc(name, clevel=9, shuffle=[1, 2, 0, 2][index])
        stores[f"blosc_{name}2"] = (2, {"compressors": [blosc], "chunks": (3, 16, 20)})
    for name, (version, encoding) in stores.items():
        with (
            tempfile.TemporaryDirectory() as folder,
            zarr.config.set({"array.order": encoding.pop("order", "C")}),
        ):
            encodings = {variable: {"chunks": (2, 8, 12)} | encoding for variable in "uv"}
            dataset.to_zarr(folder, zarr_format=version, encoding=encodings, consolidated=False)
            archive = Path(shutil.make_archive(str(FOLDER / f"hole_{name}"), "zip", folder))
            if name == "lzma2":
                archive.rename(FOLDER / "lzma.refused")


def write_geotiff() -> None:
    """Write reference systems, layouts and codecs of GeoTIFF."""
    upright = rasterio.Affine(2, 0, -11, 0, -2, 63)
    utm = rasterio.Affine(2e4, 0, 3e5, 0, -2e4, 68e5)
    polar = rasterio.Affine(2e5, 0, -2e6, 0, -2e5, 14e5)
    tiled = {"tiled": True, "blockxsize": 16, "blockysize": 16}
    cone = "+proj=lcc +lat_1=33 +lat_2=45 +lat_0=40 +lon_0=-97 +x_0=50000 +ellps=clrk66 +units=ft"
    files = {
        "hole_lzw": ("EPSG:4326", upright, {"compress": "lzw", "predictor": 3, "nodata": -9999}),
        "hole_mask": ("EPSG:4326", upright, {"compress": "zstd", "interleave": "band"} | tiled),
        "utm": ("EPSG:32607", utm, {"compress": "deflate", "endianness": "big", "bigtiff": "yes"}),
        "tilted": ("EPSG:32607", utm * rasterio.Affine.rotation(30), {"compress": "lerc"}),
        "antarctic": (
            "EPSG:3031",
            polar,
            {"dtype": "int16", "compress": "deflate", "predictor": 2},
        ),
        "own_polar": ("+proj=stere +lat_0=90 +lat_ts=65 +lon_0=33 +R=6371000", polar, {}),
        "own_cone": (cone, polar, {}),
    }
    for name, (crs, transform, options) in files.items():
        x, y = transform * np.meshgrid(np.arange(20) + 0.5, np.arange(14) + 0.5)
        is_plain = crs == "EPSG:4326"
        values = np.stack(
            wind(x, y) if is_plain else along_grid(crs, *pyproj.Proj(crs)(x, y, inverse=True))
        )
        is_in_hole = is_plain & (abs(x - 10) < 3) & (abs(y - 50) < 3)
        values[:, is_in_hole] = -9999
        options = {"dtype": "float32", "width": 20, "height": 14, "count": 2} | options
        with rasterio.open(
            FOLDER / f"{name}.tif", "w", crs=crs, transform=transform, **options
        ) as out:
            if options["dtype"] == "int16":
                out.scales, out.descriptions, values = (0.001, 0.001), ("vx", "vy"), 1000 * values
            out.write(values)
            if name == "hole_mask":
                out.write_mask(~is_in_hole)


def stokes(nside: int) -> Array:
    """Return I, Q and U in HEALPix's convention, with the electric vector along the wind."""
    u, v = wind(*healpy.pix2ang(nside, np.arange(12 * nside**2), lonlat=True))
    # The IAU counts the angle from north to east, and HEALPix has the opposite sign of U.
    doubled = np.hypot(u, v) * np.exp(2j * np.arctan2(u, v))
    return np.stack([np.hypot(u, v), doubled.real, -doubled.imag])


def write_healpix() -> None:
    """Write whole skies, and Q and U on a part of one."""
    cosmo = stokes(16)
    iau = cosmo * [[1], [1], [-1]]
    pixels = healpy.pix2ang(16, np.arange(12 * 16**2))
    is_seen = healpy.rotator.angdist(pixels, np.radians([60, 5])) < np.radians(50)
    patch = np.where(is_seen, cosmo[1:], healpy.UNSEEN)
    files = {
        "ring": (cosmo, {}),
        "nested_iau": (
            healpy.reorder(iau, r2n=True),
            {"nest": True, "extra_header": [("POLCCONV", "IAU")]},
        ),
        "unseen": (patch, {}),
        "partial": (healpy.reorder(patch, r2n=True), {"nest": True, "partial": True}),
    }
    for name, (maps, options) in files.items():
        healpy.write_map(FOLDER / f"{name}.fits", maps, dtype=np.float32, overwrite=True, **options)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    write_grib(1)
    write_grib(2)
    write_grib_packings()
    write_zarr()
    write_geotiff()
    write_healpix()
