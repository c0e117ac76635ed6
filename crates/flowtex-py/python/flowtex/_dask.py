"""Draws chunked arrays a block at a time."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from flowtex import _flowtex
from flowtex._arguments import Keywords, real
from flowtex._arrays import Arrays, Layout

Texels = NDArray[np.float32] | None
#: For the rows and the columns, each block's first pixel, pixels, first sample and samples.
Plan = list[list[list[int]]]


def outline(data: Arrays) -> _flowtex.Field:
    """Return a field with the right grid, and no values to speak of."""
    if data.layout.x is not None and data.layout.x.ndim == 2:
        raise ValueError("chunked arrays need 1-D coordinates; compute() them first")
    return _flowtex.Field(data.grid, np.ones((1, 1)), np.ones((1, 1)), data.signed, (0, 0))


def lic(data: Arrays, settings: Keywords, texture: Texels, threads: int | None) -> Any:
    """Return a lazy picture, each block of which reads its own samples and their margin."""
    import dask
    import dask.array as da

    field = outline(data)
    u, v = (da.asanyarray(values) for values in (data.u, data.v))  # type: ignore[no-untyped-call]
    for name, values in (("u", u), ("v", v)):
        real(name, np.empty(0, values.dtype))
    _, size = _flowtex.frame(field, settings)
    sides = zip(size[::-1], u.chunksize, u.shape, strict=True)
    least = [min(2048, pixels * chunk // samples) for pixels, chunk, samples in sides]
    plan = _flowtex.blocks(field, data.grid, settings, least)
    u, v = (_with_margins(values, plan, data.grid.descending()) for values in (u, v))

    chunks = [tuple(run[1] for run in runs) for runs in plan]
    is_colored = texture is not None and len(texture) > 1
    # As delayed objects, these are sent to each worker once rather than with each block.
    common = (data.layout, data.signed, settings, texture, threads, plan)
    shared = dask.delayed(common, traverse=False)  # type: ignore[attr-defined]
    return da.map_blocks(  # type: ignore[no-untyped-call]
        _block,
        u,
        v,
        shared,
        chunks=(*chunks, (3,)) if is_colored else tuple(chunks),
        new_axis=2 if is_colored else None,
        meta=np.empty((0,) * (2 + is_colored), np.float32),
    )


def _with_margins(values: Any, plan: Plan, descending: list[bool]) -> Any:
    """Return an array whose chunks are what the blocks need, in ascending order."""
    import dask.array as da

    join: Any = da.concatenate
    for runs, is_descending in zip(plan, descending, strict=True):
        values, parts = values[::-1] if is_descending else values, []
        for _, _, first, count in runs:
            # What lies past the end of a periodic axis comes from its start.
            past = [values[: first + count - len(values)]] if first + count > len(values) else []
            parts.append(join([values[first : first + count], *past]).rechunk({0: -1}))
        values = join(parts).T
    return values


def _block(
    u: Any,
    v: Any,
    shared: tuple[Layout, bool, Keywords, Texels, int | None, Plan],
    block_id: tuple[int, ...] = (0, 0),
) -> NDArray[np.float32]:
    layout, signed, settings, texture, threads, (rows, columns) = shared
    (y, height, row, _), (x, width, column, _) = rows[block_id[0]], columns[block_id[1]]
    field = _flowtex.Field(layout.grid(), real("u", u), real("v", v), signed, (row, column))
    # Dask runs a block on each core already.
    values, _ = _flowtex.render(field, settings, texture, threads or 1, (x, y, width, height))
    return values[0] if len(values) == 1 else np.moveaxis(values, 0, 2)
