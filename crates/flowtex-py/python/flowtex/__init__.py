"""Dense pictures of vector fields: fast line integral convolution and its relatives.

Arrays, in and out, are ``[row, column]`` = ``[y, x]``, as ``numpy.meshgrid`` makes them.
"""

from flowtex._convolve import convolve
from flowtex._draw import animate, lic
from flowtex._field import Field
from flowtex._film import Film, film
from flowtex._flowtex import VERSION as __version__
from flowtex._geometry import samples, streamlines
from flowtex._glyphs import glyphs
from flowtex._inputs import read
from flowtex._plot import plot
from flowtex._surface import Surface, surface
from flowtex._volume import Volume, volume

__all__ = [
    "Field",
    "Film",
    "Surface",
    "Volume",
    "__version__",
    "animate",
    "convolve",
    "film",
    "glyphs",
    "lic",
    "plot",
    "read",
    "samples",
    "streamlines",
    "surface",
    "volume",
]
