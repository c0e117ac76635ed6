"""Axes that are not linear. matplotlib's own transforms are the oracle."""

import pickle

import cartopy.crs as ccrs
import flowtex
import numpy as np
import pytest
import xarray as xr
from astropy.wcs import WCS
from matplotlib.transforms import Affine2D
from measures import pixels, slope, slope_errors
from numpy.testing import assert_allclose, assert_array_equal

LON, LAT = np.arange(0, 360, 5.0), np.linspace(-90, 90, 37)
ONES = np.ones((37, 72))


def test_on_logarithmic_axes(ax):
    x, y = np.geomspace(1e-3, 10, 200), np.geomspace(1, 100, 100)
    ax.set(xscale="log", yscale="log")
    flowtex.plot(x, y, *np.meshgrid(x, y / 2), ax=ax, color=None)
    assert_allclose(ax.axis(), (1e-3, 10, 1, 100))
    points = np.array([(0.01, 3), (0.1, 50), (3, 10)])
    assert slope_errors(ax.figure, ax.transData, points, points * [1, 0.5]).max() < 4


def test_on_polar_axes_with_no_seam(figure):
    ax = figure.add_axes((0, 0, 1, 1), projection="polar", theta_offset=1, theta_direction=-1)
    theta, r = np.linspace(-np.pi, np.pi, 72, endpoint=False), np.linspace(0, 2, 37)
    flowtex.plot(theta, r, ONES, ONES, ax=ax, color="0.5", contrast=0.5)
    ax.set_axis_off()
    points = [(angle, 1.3) for angle in (0, 1, 3.1, -2)]
    assert slope_errors(figure, ax.transData, points, [1, 1]).max() < 4
    rows, columns = np.ogrid[:300, :400]
    assert pixels(figure)[np.hypot(rows - 149.5, columns - 199.5) < 148, 0].max() < 0.95


@pytest.mark.parametrize(("scale", "limits"), [("linear", (90, 10)), ("log", (10, 90))])
def test_on_polar_axes_with_an_inverted_or_logarithmic_radius(figure, scale, limits):
    ax = figure.add_axes((0, 0, 1, 1), projection="polar")
    ax.set_rscale(scale)
    ax.set_rlim(*limits)
    flowtex.plot(np.radians(LON), LAT + 90, ONES, 40 * ONES, ax=ax, color=None)
    ax.set_axis_off()
    assert slope_errors(figure, ax.transData, [(0, 40), (2, 50), (4, 35)], [1, 40]).max() < 4


def test_through_a_rotation(ax):
    transform = Affine2D().rotate_deg(30) + ax.transData
    flowtex.plot(LON, LAT, ONES, 0 * ONES, ax=ax, transform=transform, color=None)
    assert slope_errors(ax.figure, transform, [(100, 0), (250, 40)], [1, 0]).max() < 3
    assert (pixels(ax.figure)[270:290, 10:30] == 1).all()


def test_on_the_axes_of_astropy(figure):
    wcs = WCS(naxis=2)
    wcs.wcs.ctype, wcs.wcs.crval = ["RA---TAN", "DEC--TAN"], [0, 50]
    wcs.wcs.cdelt, wcs.wcs.crpix = [-0.2, 0.2], [100, 75]
    ax = figure.add_axes((0, 0, 1, 1), projection=wcs, xlim=(0, 200), ylim=(0, 150))
    world = ax.get_transform("world")
    flowtex.plot(LON, LAT, ONES, ONES, ax=ax, transform=world, color=None)
    assert slope_errors(figure, world, [(15, 55), (0, 50), (345, 42)], [1, 1]).max() < 4


@pytest.mark.parametrize(
    "projection",
    [ccrs.PlateCarree(), ccrs.Robinson(), ccrs.Orthographic(0, 40), ccrs.Mollweide(-30)],
    ids=lambda projection: type(projection).__name__,
)
def test_on_a_map_vectors_are_those_of_cartopy_and_the_globe_is_filled(figure, projection):
    ax, plain = figure.add_axes((0, 0, 1, 1), projection=projection), ccrs.PlateCarree()
    figure.set_size_inches(7, 5)
    ax.set_global()
    ax.set_facecolor("red")
    ax.spines["geo"].set_visible(False)
    flowtex.plot(LON, LAT, ONES, ONES, ax=ax, transform=plain, color=None)
    drawn = pixels(figure)
    lon, lat = np.array([-2.0, 30, -40]), np.array([55.0, 10, 45])
    u, v = projection.transform_vectors(plain, lon, lat, *np.ones((2, 3)))
    places = ax.transData.transform(projection.transform_points(plain, lon, lat)[:, :2])
    found = [slope(drawn[..., 0], place) for place in places]
    assert_allclose(found, np.degrees(np.arctan2(v, u)), atol=4)
    assert (drawn[..., 0] - drawn[..., 1] > 0.7).sum() < 30
    assert_array_equal(pixels(pickle.loads(pickle.dumps(figure))), drawn)


def test_a_dataset_on_a_map_is_true_to_east_and_north(figure):
    ax = figure.add_axes((0, 0, 1, 1), projection=ccrs.Mercator())
    ones = xr.DataArray(ONES, {"lat": LAT, "lon": LON})
    flowtex.plot(xr.Dataset({"u": ones, "v": ones}), ax=ax, color=None)
    ax.set_extent((-20, 20, 55, 70), ccrs.PlateCarree())
    assert slope(pixels(figure)[..., 0], (200, 150), 30) == pytest.approx(45, abs=2)


def test_a_dataset_that_states_its_projection_needs_no_transform(figure):
    ax = figure.add_axes((0, 0, 1, 1), projection=ccrs.PlateCarree())
    mapping = {
        "grid_mapping_name": "lambert_conformal_conic",
        "standard_parallel": [33.0, 45.0],
        "longitude_of_central_meridian": -96.0,
        "latitude_of_projection_origin": 39.0,
    }
    km = np.linspace(-2000, 2000, 21)
    axes = {
        c: (c, km, {"units": "km", "standard_name": f"projection_{c}_coordinate"}) for c in "xy"
    }
    wind = {
        name: (("y", "x"), np.full((21, 21), value), {"standard_name": name, "grid_mapping": "crs"})
        for name, value in (("x_wind", 1.0), ("y_wind", 0.0))
    }
    flowtex.plot(xr.Dataset({**wind, "crs": ((), 0, mapping)}, axes), ax=ax, color=None)
    assert_allclose(ax.get_xlim(), (-127, -65), atol=2)
    transform = ccrs.LambertConformal(-96, 39)._as_mpl_transform(ax)
    assert slope_errors(figure, transform, [(-1.5e6, 0), (1.5e6, 5e5)], [1e5, 0]).max() < 3


@pytest.mark.parametrize("kind", [ccrs.PlateCarree, ccrs.Robinson, ccrs.Mollweide])
@pytest.mark.parametrize("center", [0, 37])
def test_a_global_field_is_not_cropped_beside_the_cut_of_a_map(figure, kind, center):
    projection = kind(central_longitude=center)
    ax = figure.add_subplot(projection=projection)
    lon, lat, ones = np.arange(0, 360, 10), np.linspace(-90, 90, 19), np.ones((19, 36))
    flowtex.plot(lon, lat, ones, ones, ax=ax, transform=ccrs.PlateCarree())
    assert_allclose(ax.get_xlim(), projection.x_limits, rtol=1e-3)
    assert_allclose(ax.get_ylim(), projection.y_limits, rtol=1e-3)


@pytest.mark.parametrize("pole", [(-162, 39.25, 0), (170, 55, 25), (10, 90, 40)])
def test_a_dataset_about_a_rotated_pole_needs_no_transform(figure, pole):
    ax = figure.add_axes((0, 0, 1, 1), projection=ccrs.Mollweide())
    names = ("grid_north_pole_longitude", "grid_north_pole_latitude", "north_pole_grid_longitude")
    mapping = dict(zip(names, pole, strict=True), grid_mapping_name="rotated_latitude_longitude")
    axes = {c: (c, np.linspace(-15, 15, 21), {"units": "degrees"}) for c in ("rlon", "rlat")}
    wind = {
        name: (("rlat", "rlon"), np.full((21, 21), u), {"standard_name": name, "grid_mapping": "p"})
        for name, u in (("x_wind", 1.0), ("y_wind", 0.0))
    }
    flowtex.plot(xr.Dataset({**wind, "p": ((), 0, mapping)}, axes), ax=ax, color=None)
    transform = ccrs.RotatedPole(*pole)._as_mpl_transform(ax)
    assert slope_errors(figure, transform, [(-6, 0), (6, 5)], [0.5, 0]).max() < 3


def test_a_projection_shapes_films_and_packed_ellipses():
    lon, lat = np.arange(0, 360, 10.0), np.linspace(-90, 90, 19)
    u = np.ones((19, 36))
    globe = {"x": lon, "y": lat, "geographic": True, "projection": "orthographic"}
    from_center = np.hypot(*flowtex.samples(u, 0 * u, **globe)[:, :2].T)
    assert 6e6 < from_center.max() < 6.371e6
    film = flowtex.film(u, 0 * u, frames=2, window=(0, 20, -40, 40), **globe)
    assert max(film.to_array().shape[1:3]) == pytest.approx(800, abs=2)


def test_colours_lie_where_the_transform_puts_their_values(figure):
    ax = figure.add_axes((0, 0, 1, 1), projection=ccrs.Orthographic(170, 60))
    stripes = np.sin(np.radians(4 * LON)) * np.cos(np.radians(LAT))[:, None]
    options = {"transform": ccrs.PlateCarree(), "cmap": "gray", "vmin": -4, "vmax": 4}
    flowtex.plot(LON, LAT, ONES, ONES, ax=ax, color=stripes, contrast=0.01, **options)
    drawn = pixels(figure)[..., 0]
    transform = ccrs.PlateCarree()._as_mpl_transform(ax)
    for row, column in [(30, 31), (24, 40), (20, 32), (33, 5), (26, 50)]:
        x, y = transform.transform([(LON[column], LAT[row])])[0].astype(int)
        assert drawn[y, x] == pytest.approx(0.5 + stripes[row, column] / 8, abs=0.015)


def test_axes_that_are_turned_away_from_the_data_show_nothing(figure):
    ax = figure.add_axes((0, 0, 1, 1), projection=ccrs.Orthographic(180, 0))
    ax.set_global()
    empty = pixels(figure)
    flowtex.plot([0, 9], [0, 9], *np.ones((2, 2, 2)), ax=ax, transform=ccrs.PlateCarree())
    assert_array_equal(pixels(figure), empty)


def test_longitudes_that_wrap_are_not_smeared_across_the_map(ax):
    rows, columns = np.mgrid[:20, :30]
    lon, lat = (165 + columns + 0.3 * rows + 180) % 360 - 180, rows + 0.1 * columns
    ones = np.ones(lon.shape)
    with pytest.warns(UserWarning, match="geographic=True"):
        x0, x1, _, _ = flowtex.plot(lon, lat, ones, ones, ax=ax).get_extent()
    assert x1 - x0 == pytest.approx(34.7)
    with pytest.warns(UserWarning, match="geographic=True"):
        assert np.isfinite(flowtex.lic(ones, ones, x=lon, y=lat, size=60)).mean() > 0.6
