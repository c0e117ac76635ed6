"""xarray and Dask."""

import os
import warnings
from contextlib import nullcontext
from pathlib import Path

import dask.array as da
import flowtex
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster
from measures import lag, noise, pixels, slope_errors
from numpy.testing import assert_allclose, assert_array_equal


def wind(rows=90, columns=180):
    lat, lon = np.linspace(89, -89, rows), np.arange(columns) * (360 / columns)
    u = np.cos(np.radians(3 * lat))[:, None] + np.sin(np.radians(2 * lon))
    coords = {"lat": lat, "lon": lon, "time": 5}
    return [xr.DataArray(c, dims=("lat", "lon"), coords=coords) for c in (u, u[::-1, ::-1] - 0.2)]


def test_a_data_array_comes_back_on_its_own_coordinates():
    u, v = wind()
    image = flowtex.lic(u, v)
    assert image.coords.equals(u.coords)
    bare = flowtex.lic(u.values, v.values, x=u.lon, y=u.lat, geographic=True)
    assert_array_equal(image.sortby("lat"), bare)
    xr.testing.assert_equal(flowtex.lic(u.T, v.expand_dims("level")).T, image)
    assert flowtex.animate(u, v, frames=2).dims == ("frame", "lat", "lon")


def test_directions_on_a_map_allow_for_the_latitude():
    ones = xr.ones_like(wind()[0])
    image = flowtex.lic(ones, ones, size=200, window=(-2, 2, 58, 62))
    assert image.lon[0] == pytest.approx(-1.99)
    assert lag(image, 6, 3) > 0.5 > lag(image, 5, 5)


def test_coordinates_may_be_planes():
    rows, columns = np.mgrid[:20, :30]
    planes = {"lon": (("j", "i"), columns + 0.5 * rows), "lat": (("j", "i"), rows - 10.0)}
    u = xr.DataArray(np.ones((20, 30)), dims=("j", "i"), coords=planes)
    image = flowtex.lic(u, 0 * u, size=100)
    assert image.dims == ("lat", "lon")
    assert image.sel(lon=1, lat=8, method="nearest").isnull()
    assert image.sel(lon=1, lat=-10, method="nearest").notnull()


def assert_same_field(dataset, path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ours, theirs = (flowtex.read(source, **options) for source in (dataset, path))
    assert (ours.name, ours.window, ours.warnings) == (theirs.name, theirs.window, theirs.warnings)
    for a, b in zip(ours.to_arrays(90), theirs.to_arrays(90), strict=True):
        assert_allclose(a, b, atol=1e-5 * np.nanmax(abs(b)))


def test_a_dataset_gives_the_field_of_its_file(tmp_path):
    u, v = (c.drop_vars("time").expand_dims(level=[850.0, 500]) for c in wind())
    times = xr.DataArray([1, 2, 3], {"time": np.arange("2020-01-01", "2020-01-04", dtype="M8[D]")})
    limits = {"valid_range": np.array([-3000, 3000], "i2"), "units": "m/s"}
    dataset = xr.Dataset({"uwnd": (times * u).assign_attrs(limits), "vwnd": times * v})
    packing = {"dtype": "i2", "scale_factor": 0.001, "add_offset": 0.5, "_FillValue": -32768}
    dataset.to_netcdf(path := tmp_path / "wind.nc", encoding={"uwnd": packing})
    for opening in ({}, {"decode_cf": False}, {"chunks": {}}):
        with xr.open_dataset(path, **opening) as opened:
            assert_same_field(opened, path, at={"time": "2020-01-03", "level": 500})
    with pytest.warns(UserWarning, match="time"):
        flowtex.lic(dataset.isel(level=0), size=20)


DATA = os.environ.get("FLOWTEX_TEST_DATA")


@pytest.mark.parametrize("path", sorted(Path(DATA).glob("netcdf/*.nc")) if DATA else [], ids=str)
def test_real_files_give_the_same_field_through_xarray(path):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            flowtex.read(path)
            dataset = xr.open_dataset(path)
    except ValueError:
        pytest.skip("it holds no field on its own, or xarray cannot open it")
    with dataset:
        assert_same_field(dataset, path)


def test_staggered_components_are_read_where_they_lie(ax):
    edges, middles = np.arange(21.0), np.arange(20) + 0.5
    u = xr.DataArray(np.tile(edges, (20, 1)), {"y": middles, "x_u": edges}, name="u")
    v = xr.DataArray(np.tile(-edges, (20, 1)).T, {"y_v": edges, "x": middles}, name="v")
    x, y, us, vs = flowtex.plot(u, v, ax=ax).field.to_arrays(9, (2, 18, 2, 18))
    assert_allclose([us, -vs], np.meshgrid(x, y), atol=1e-5)


@pytest.mark.parametrize("order", [("level", "lat"), ("lat", "level")])
def test_a_vortex_in_a_section_stays_a_vortex(ax, order):
    section = xr.Dataset(
        coords={"level": np.linspace(-40, 40, 21), "lat": np.linspace(-50, 50, 26)}
    )
    v, w = (c.transpose(*order) for c in xr.broadcast(-section.level, section.lat))
    points = np.array([(25, 20), (-25, 20), (20, -15)])
    for arguments in [(v.rename("v"), w.rename("w")), (section.lat, section.level, v, w)]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = flowtex.plot(*arguments, ax=ax, color=None)
        assert slope_errors(ax.figure, ax.transData, points, points[:, ::-1] * [-1, 1]).max() < 5
        image.remove()


def test_beside_pressures_a_vertical_component_is_their_rate_unless_it_is_a_speed():
    levels = {"level": ("level", [900.0, 700, 500], {"units": "hPa"}), "lat": [0.0, 10, 20]}
    ones = xr.DataArray(np.ones((3, 3)), levels)
    cases = [({}, 1, "pressures"), ({"units": "Pa/s"}, 1, None), ({"units": "m/s"}, -1, "upwards")]
    for attrs, sign, doubt in cases:
        with pytest.warns(UserWarning, match=doubt) if doubt else nullcontext():
            (line,) = flowtex.streamlines(ones, ones.assign_attrs(attrs), [(10, 700)], length=2)
        assert np.sign(line[-1] - line[0]).tolist() == [1, sign]


def test_every_way_to_give_a_dataset_draws_the_same(ax):
    u, v = wind()
    dataset, drawn = xr.Dataset({"u": u, "v": v, "heat": u * v}), []
    for arguments, color in [
        ((dataset,), "heat"),
        ((dataset.u, dataset.v), dataset.heat.T),
        ((dataset.lon, dataset.lat, dataset.u.T, dataset.v), dataset.heat),
    ]:
        image = flowtex.plot(*arguments, ax=ax, color=color)
        drawn.append(pixels(ax.figure))
        image.remove()
    assert_array_equal(drawn[1:], [drawn[0]] * 2)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"periodic": "xy", "kernel": "gaussian", "length": 90},
        {"passes": 2, "orientation": True},
        {"size": 700, "window": (100.3, 900, -50, 600), "texture": noise((50, 60, 3))},
        {"size": 300, "x": np.geomspace(1, 9, 1100), "y": np.linspace(7, 0, 700, dtype="f4")},
        {"method": "exact", "length": 6, "size": 400},
        {"method": "ris", "length": 300},
        {"method": "warp", "size": 600},
    ],
)
def test_blocks_equal_the_whole(options):
    y, x = np.mgrid[:700, :1100] / 70
    u, v = np.cos(y) + 0.2, np.ma.masked_where((x < 5) & (y < 5), np.sin(x))
    lazy = flowtex.lic(da.from_array(u, (200, 300)), da.from_array(v, 256), **options)
    assert lazy.npartitions > 1
    assert_array_equal(lazy.compute(), flowtex.lic(u, v, **options))


def test_a_block_reads_only_its_neighbours():
    read = []

    def chunk(block_id):
        read.append(block_id)
        return np.ones((1024, 1024), np.float32)

    # In memory this would take 10 GB.
    u = da.map_blocks(chunk, chunks=((1024,) * 50,) * 2, meta=np.empty((0, 0), np.float32))
    lazy = flowtex.lic(u, u)
    assert not read
    assert lag(lazy.blocks[20, 30].compute(), 3, 3) > 0.7
    assert {*read} == {(row, column) for row in (19, 20, 21) for column in (29, 30, 31)}
    with pytest.raises(ValueError, match="blocks"):
        flowtex.lic(u, u, method="spot")


def test_a_cluster_draws_a_map_that_wraps():
    u, v = wind(400, 800)
    lazy = flowtex.lic(u.chunk(200), v.chunk(200))
    assert isinstance(lazy.data, da.Array)
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster):
        xr.testing.assert_equal(lazy.compute(), flowtex.lic(u, v))
