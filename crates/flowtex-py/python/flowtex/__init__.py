"""Dense pictures of vector fields: fast line integral convolution and its relatives.

Arrays, in and out, are ``[row, column]`` = ``[y, x]``, as ``numpy.meshgrid`` makes them.
"""

from flowtex._convolve import convolve
from flowtex._draw import animate, lic
from flowtex._field import Field, read
from flowtex._flowtex import VERSION as __version__
from flowtex._geometry import samples, streamlines
from flowtex._plot import plot

__all__ = [
    "Field",
    "__version__",
    "animate",
    "convolve",
    "lic",
    "plot",
    "read",
    "samples",
    "streamlines",
]
