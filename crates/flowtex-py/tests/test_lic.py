import _thread
import multiprocessing
import signal
import threading
import tracemalloc

import flowtex
import numpy as np
import pytest
from measures import METHODS, correlation, lag, noise
from numpy.testing import assert_array_equal

ONES = np.ones((120, 160))


@pytest.mark.parametrize("method", METHODS)
def test_streaks_follow_the_flow(method):
    image = flowtex.lic(ONES, ONES, method=method, length=30)
    assert (image.shape, image.dtype) == (ONES.shape, np.float32)
    assert lag(image, 4, 4) > lag(image, 4, -4) + 0.3


@pytest.mark.parametrize("kernel", ["box", "triangle", "bspline:4", "hann", [1, 2, 3, 2, 1]])
def test_every_kernel_has_the_contrast_of_its_length(kernel):
    image = flowtex.lic(ONES, 0 * ONES, kernel=kernel, length=25)
    assert image.std() == pytest.approx((1 / 12 / 25) ** 0.5, rel=0.12)


def test_any_real_type_order_and_strides_give_the_same_picture(eddies):
    u, v = (np.round(20 * c) for c in eddies)
    expected = flowtex.lic(u, v, threads=1)
    record = np.zeros(u.shape, [("pad", "u1"), ("u", "f8")])
    record["u"] = u
    forms = [u.astype(t) for t in ("i1", ">i4", "<i8", "f2", ">f4", ">f8", np.longdouble)]
    forms += [np.asfortranarray(u), u[::-1].copy()[::-1], np.repeat(u, 2, 1)[:, ::2], record["u"]]
    for form in [*forms, u.tolist()]:
        before = np.array(form)
        assert_array_equal(flowtex.lic(form, v, threads=3), expected)
        assert_array_equal(form, before)


def test_floats_are_not_copied():
    u = np.ones((2000, 2000), np.float32)[::-1, ::2].T
    tracemalloc.start()
    flowtex.lic(u, u, size=50)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < u.nbytes / 10


def test_masked_samples_are_gaps_and_a_constant_texture_comes_back(eddies):
    u, v = eddies
    image = flowtex.lic(np.ma.masked_greater(u, 1), v, texture=np.full((9, 9, 3), [0.2, 0.5, 1]))
    assert_array_equal(np.isnan(image[..., 0]), u > 1)
    assert abs(image[u <= 1] - [0.2, 0.5, 1]).max() < 2**-16


def test_every_kind_of_coordinates_gives_the_same_directions():
    x, y = np.geomspace(1, 3, 30), np.linspace(2, 0, 20)
    xs, ys = np.meshgrid(x, y)
    frame = {"size": 150, "window": (1.3, 2.7, 0.3, 1.7), "method": "exact", "length": 15}
    expected = flowtex.lic(flowtex.read(formula="1 - y, x - 2"), **frame)
    for cx, cy in [(x, y), (xs, ys), np.meshgrid(x, y, sparse=True), (xs + 0.1 * ys, ys)]:
        u, v = np.broadcast_arrays(1 - ys, cx - 2)
        assert correlation(flowtex.lic(u, v, x=cx, y=cy, **frame), expected) > 0.97


def test_signs_do_not_matter_to_an_orientation(eddies):
    flips = np.where(noise((300, 420)) < 0.5, -1, 1)
    flipped = flowtex.lic(*(flips * c for c in eddies), orientation=True)
    assert_array_equal(flipped, flowtex.lic(*eddies, orientation=True))


def test_a_loop_moves_downstream():
    film = flowtex.animate(ONES, 0 * ONES, frames=10, pace=2)
    assert film.shape == (10, 120, 160)
    scores = [correlation(np.roll(film[-1], shift, 1), film[0]) for shift in range(-4, 5)]
    assert np.argmax(scores) - 4 == 2


def test_files_are_read_with_the_options_of_the_command_line(tmp_path):
    path = tmp_path / "-two steps.npz"
    np.savez(path, a=np.stack([ONES, 3 * ONES]), b=np.stack([ONES, 4 * ONES]), t=[0, 1])
    field = flowtex.read(path, u="a", v="b", select={"dim0": 1})
    x, y, u, v = field.to_arrays(size=160)
    assert (field.window, x[0], y[-1]) == ((-0.5, 159.5, -0.5, 119.5), 0, 119)
    assert_array_equal(np.hypot(u, v), 5 * ONES)
    assert_array_equal(flowtex.lic(field, size=160), flowtex.lic(u, v))
    film = flowtex.animate(flowtex.read(path, u="a", v="b"), unsteady=True, frames=3, size=40)
    assert film.shape == (3, 30, 40)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        ({"v": ONES[1:]}, ValueError, "shape"),
        ({"v": None}, TypeError, "both u and v"),
        ({"v": 1j * ONES}, TypeError, "real numbers"),
        ({"v": np.nan * ONES}, ValueError, "missing"),
        ({"u": ONES[:0], "v": ONES[:0]}, ValueError, "2"),
        ({"u": ONES[0], "v": ONES[0]}, ValueError, "row, column"),
        ({"x": np.arange(120), "y": np.arange(160)}, ValueError, "transpose"),
        ({"x": np.zeros(160), "y": np.arange(120)}, ValueError, "coordinate"),
        ({"length": np.nan}, ValueError, "finite"),
        ({"length": -1}, ValueError, "above 0"),
        ({"size": 10**9}, ValueError, "limit"),
        ({"size": -4}, ValueError, "whole pixels"),
        ({"seed": -1}, ValueError, "seed"),
        ({"threads": -1}, ValueError, "threads"),
        ({"kernel": [1, -1]}, ValueError, "zero area"),
        ({"method": "ris", "texture": ONES}, ValueError, "does not apply"),
        ({"texture": np.nan * ONES}, ValueError, "finite"),
        ({"texture": ONES[:0]}, ValueError, "empty"),
        ({"lenght": 3}, TypeError, "lenght"),
    ],
)
def test_bad_input_names_its_cause(arguments, error, cause):
    for function in (flowtex.lic, flowtex.animate):
        with pytest.raises(error, match=cause):
            function(**{"u": ONES, "v": ONES, **arguments})


def test_a_bad_file_is_named(tmp_path):
    (tmp_path / "cut.npy").write_bytes(b"\x93NUMPY\x01")
    with pytest.raises(ValueError, match=r"cut\.npy"):
        flowtex.read(tmp_path / "cut.npy")


def test_another_thread_can_interrupt():
    # A process that is started in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread needs the GIL, and the picture would take an hour.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        flowtex.lic(ONES, ONES, size=16000, method="exact", threads=1)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_it_works_after_a_fork():
    expected = flowtex.lic(ONES, ONES)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert_array_equal(pool.apply_async(flowtex.lic, (ONES, ONES)).get(60), expected)
