"""LIC as rLIC is called."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from flowtex import _flowtex
from flowtex._arguments import Real, count, real
from flowtex._units import in_one_unit

Boundaries = str | Mapping[str, str | tuple[str, str]]

#: A kernel that differs from its mirror image by less than this share of its weight is symmetric.
_SYMMETRY = 1e-3


def convolve(
    texture: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    *,
    kernel: ArrayLike,
    uv_mode: Literal["velocity", "polarization"] = "velocity",
    boundaries: Boundaries = "closed",
    iterations: int = 1,
) -> NDArray[np.floating[Any]]:
    """Convolve a texture along a field of the same shape, with the arguments of ``rlic.convolve``.

    The kernel is not normalised. Its taps are π/4 pixels apart, and its first half weighs the past.
    With ``uv_mode="polarization"`` vectors have no sign, except that each pixel's own says where
    its past lies. `boundaries` is "closed", "periodic", or a
    dict of those for "x" and "y". Each of the `iterations` convolves the result of the last.

    Returns a new array, of float32 if the texture is, and otherwise of float64.
    """
    u, v = in_one_unit({"u": u, "v": v})
    image, us, vs = (real(name, a, 2) for name, a in (("texture", texture), ("u", u), ("v", v)))
    taps = real("kernel", kernel, 1).astype(float)
    if not image.shape == us.shape == vs.shape:
        raise ValueError(
            f"texture, u and v must have one shape, not {image.shape}, {us.shape} and {vs.shape}"
        )
    if taps.size == 0 or not np.isfinite(taps).all():
        raise ValueError("kernel must have at least one tap, and all must be finite")
    if uv_mode not in ("velocity", "polarization"):
        raise ValueError(f"uv_mode is {uv_mode!r}; choose from velocity, polarization")
    periodic = _periodic(boundaries)
    if count("iterations", iterations, least=0) == 0 or image.size == 0:
        return image.copy()

    # The centre of an even number of taps is the later of the middle two.
    taps = np.append(taps, [0.0] * (1 - taps.size % 2))
    gain, own = np.abs(taps).sum(), taps[taps.size // 2]
    if gain == abs(own) or not (np.isfinite(us[0] + vs[0]).any() or np.isfinite(us + vs).any()):
        return image * image.dtype.type(own**iterations)

    # A grid needs two rows and two columns.
    shape = tuple(max(side, 2) for side in image.shape)
    values, us, vs = (np.broadcast_to(array, shape) for array in (image, us, vs))
    grid, is_signed = _flowtex.Grid.pixels(shape, periodic), uv_mode == "velocity"
    field = _flowtex.Field(grid, us, vs, is_signed)
    # With a lopsided kernel, the sign that each vector was given says where its past lies.
    is_lopsided = np.abs(taps - taps[::-1]).sum() > _SYMMETRY * gain
    given = _flowtex.Field(grid, us, vs, True) if is_lopsided and not is_signed else None
    is_known = np.isfinite(values)
    if not is_known.all():
        values = np.where(is_known, values, values[is_known].mean() if is_known.any() else 0)
    result = values.astype(np.float32, copy=False)
    for _ in range(iterations):
        result = _once(field, given, result, taps / gain)
    scaled: Real = result[: image.shape[0], : image.shape[1]].astype(image.dtype, copy=False)
    scaled *= image.dtype.type(gain**iterations)
    return scaled if is_known.all() else np.where(np.isfinite(image), scaled, image)


def _once(
    field: _flowtex.Field, given: _flowtex.Field | None, values: NDArray[np.float32], taps: Real
) -> NDArray[np.float32]:
    """Each sign is a mean of its own, since together they may have no area to normalise by."""
    parts = []
    for part in (np.maximum(taps, 0), np.minimum(taps, 0)):
        if part.any():
            parts.append(_flowtex.convolve(field, values[None], np.abs(part).tolist(), given))
            parts[-1] *= np.float32(part.sum())
    result = parts[0] if len(parts) == 1 else parts[0] + parts[1]
    # Where there is no vector, a line is just its own pixel.
    if (is_gap := np.isnan(result)).any():
        result[is_gap] = taps[taps.size // 2] * values[is_gap]
    return result


def _periodic(boundaries: Boundaries) -> list[bool]:
    if isinstance(boundaries, str):
        boundaries = {"x": boundaries, "y": boundaries}
    if not isinstance(boundaries, Mapping) or {*boundaries} != {"x", "y"}:
        raise TypeError(f"boundaries must be a word, or a dict of x and y, not {boundaries!r}")
    sides = [{b} if isinstance(b, str) else {*b} for b in (boundaries["x"], boundaries["y"])]
    if any(kinds not in ({"closed"}, {"periodic"}) for kinds in sides):
        raise ValueError(f"each axis must be closed or periodic on both sides, not {boundaries!r}")
    return [kinds == {"periodic"} for kinds in sides]
