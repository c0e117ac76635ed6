"""xarray and Dask."""

import dask.array as da
import flowtex
import numpy as np
import pytest
import xarray as xr
from dask.distributed import Client, LocalCluster
from measures import lag, noise
from numpy.testing import assert_array_equal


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
    with pytest.raises(ValueError, match="not on the grid"):
        flowtex.lic(u, v.assign_coords(lon=v.lon + 1))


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
