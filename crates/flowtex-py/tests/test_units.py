import astropy.units
import flowtex
import numpy as np
import pint
import pytest
import xarray as xr
from numpy.testing import assert_allclose

ONES, AXIS = np.ones((4, 4)), np.arange(4.0)


@pytest.fixture(params=["astropy", "pint"], scope="module")
def unit(request):
    return astropy.units.Unit if request.param == "astropy" else pint.UnitRegistry().Unit


def slope(u, v, **places):
    (line,) = flowtex.streamlines(u, v, [(1, 1)], length=0.5, **places)
    dx, dy = line[-1] - line[0]
    return dy / dx


def test_components_are_brought_to_one_unit(unit, ax):
    u, v = 2 * ONES * unit("m/s"), 100 * ONES * unit("cm/s")
    assert slope(u, v) == pytest.approx(0.5)
    assert_allclose(flowtex.plot(u, v, ax=ax).get_array(), 5**0.5)
    assert_allclose(flowtex.volume(*(np.stack([c, c]) for c in (u, v, v))).scalar, 6**0.5)


def test_coordinates_are_too(unit):
    with pytest.warns(UserWarning, match="y is converted"):
        assert slope(ONES, ONES, x=AXIS * unit("km"), y=1000 * AXIS * unit("m")) == pytest.approx(1)


def test_units_that_do_not_convert_are_refused(unit):
    with pytest.raises(ValueError, match="cannot be converted"):
        flowtex.lic(ONES * unit("m/s"), ONES * unit("K"))
    with pytest.raises(ValueError, match="just one of u and v"):
        flowtex.lic(ONES * unit("m/s"), ONES)


def test_data_arrays_state_their_units_or_hold_quantities():
    unit, places = pint.UnitRegistry().Unit, {"y": AXIS, "x": AXIS}
    pairs = [(2 * ONES, "m/s"), (100 * ONES, "cm/s")]
    stated = [xr.DataArray(values, places, attrs={"units": name}) for values, name in pairs]
    held = [xr.DataArray(values * unit(name), places) for values, name in pairs]
    assert [slope(*stated), slope(*held)] == pytest.approx([0.5, 0.5])
