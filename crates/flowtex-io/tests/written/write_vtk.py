"""Writes the files in vtk/ with VTK itself. It needs numpy and vtk."""

import gzip
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtk.util.vtkAlgorithm import VTKPythonAlgorithmBase

# A type, its number of nodes, its degrees, and the most by which linear parts may overestimate
# the squared distance from a corner. That is the squared radius of the sphere round a part.
Kind = tuple[int, int, tuple[int, int, int], float]
FLAT: list[Kind] = [
    *[(code, count, (1, 1, 1), 1 / 2) for code, count in [(5, 3), (8, 4), (9, 4)]],
    *[(code, count, (2, 2, 2), 1 / 8) for code, count in [(22, 6), (28, 9)]],
    (23, 8, (2, 2, 2), 1 / 4),
    (30, 6, (2, 1, 1), 5 / 16),
    (34, 7, (2, 2, 2), 1 / 5),
    (69, 28, (6, 6, 6), 1 / 72),
    (70, 20, (4, 3, 1), 1 / 64 + 1 / 36),
    (77, 9, (2, 2, 1), 1 / 2),
]
SOLID: list[Kind] = [
    *[(code, n, (1, 1, 1), 3 / 4) for code, n in [(10, 4), (11, 8), (12, 8), (13, 6), (14, 5)]],
    *[(code, n, (1, 1, 1), 3 / 4) for code, n in [(15, 10), (16, 12), (42, 8)]],
    *[(code, n, (2, 2, 2), 3 / 16) for code, n in [(24, 10), (29, 27), (32, 18)]],
    *[(code, n, (2, 2, 2), 1 / 2) for code, n in [(25, 20), (26, 15), (27, 13)]],
    (33, 24, (2, 2, 2), 5 / 16),
    (37, 19, (2, 2, 2), 3 / 16),
    (71, 15, (2, 2, 2), 3 / 16),
    (31, 12, (2, 2, 1), 3 / 8),
    (71, 56, (5, 5, 5), 3 / 100),
    (72, 100, (4, 3, 4), 1 / 32 + 1 / 36),
    (73, 21, (2, 2, 2), 3 / 16),
    (73, 60, (4, 4, 3), 1 / 32 + 1 / 36),
]
CUBE_FACES = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]


def add(data: vtk.vtkFieldData, name: str, values: np.ndarray) -> None:
    """Adds a named array."""
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)


def linear(points: np.ndarray) -> np.ndarray:
    """The field that the tests expect."""
    x, y, z = points.T.astype(float)
    return np.stack([1 + 2 * x - y + z, x + 3 * y - 2 - z, z], axis=1)


def nodes(code: int, count: int, degrees: tuple[int, int, int]) -> np.ndarray:
    """Where VTK puts the nodes of a cell in the unit cube."""
    holder = vtk.vtkGenericCell()
    holder.SetCellType(12 if code == 42 else code)
    cell = holder.GetRepresentativeCell()
    if code > 68:
        cell.GetPointIds().SetNumberOfIds(count)
        cell.GetPoints().SetNumberOfPoints(count)
        order = {70: degrees[:2], 77: degrees[:2], 72: degrees, 73: (*degrees, count)}
        if code in order:
            cell.SetOrder(*order[code])
        cell.Initialize()
    places = np.reshape(cell.GetParametricCoords()[: 3 * count], (count, 3))
    if code == 37:
        # This pyramid alone starts half-way up, and has its apex over the middle of its base.
        rise = places[:, 2:] - 0.5
        return np.hstack([places[:, :2] - rise, 2 * rise])
    return places


def zoo(kinds: list[Kind]) -> vtk.vtkUnstructuredGrid:
    """A cell of each kind, the nth of them at x = 2n."""
    grid = vtk.vtkUnstructuredGrid()
    points, curved = [], []
    for index, (code, count, degrees, error) in enumerate(kinds):
        own = nodes(code, count, degrees)
        ids = list(range(len(points), len(points) + count))
        if code == 42:
            ids = [6] + [n for face in CUBE_FACES for n in (4, *(ids[i] for i in face))]
        cell = vtk.vtkIdList()
        for point in ids:
            cell.InsertNextId(point)
        grid.InsertNextCell(code, cell)
        points.extend(own + np.array([2 * index, 0, 0]))
        curved.extend([node @ node, error, 0] for node in own)
    grid.SetPoints(vtk.vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(np.array(points), deep=True))
    add(grid.GetPointData(), "linear", linear(np.array(points)))
    add(grid.GetPointData(), "curved", np.array(curved))
    add(grid.GetCellData(), "HigherOrderDegrees", np.array([kind[2] for kind in kinds], float))
    grid.GetCellData().SetActiveHigherOrderDegrees("HigherOrderDegrees")
    return grid


def flow(extent: tuple[int, ...], time: float = 0) -> vtk.vtkImageData:
    """Part of an image with a field that is not linear, at its points and at its cells."""
    image = vtk.vtkImageData(extent=extent, spacing=(0.5, 0.5, 0.5))
    points = np.array([image.GetPoint(i) for i in range(image.GetNumberOfPoints())])
    centers = vtk.vtkCellCenters(input_data=image)
    centers.Update()
    middles = vtk_to_numpy(centers.GetOutput().GetPoints().GetData())
    for data, name, at in [
        (image.GetPointData(), "U", points),
        (image.GetCellData(), "C", middles),
    ]:
        add(data, name, (np.sin(linear(at)) + time).astype("f4"))
    return image


def converted(image: vtk.vtkImageData, kind: str) -> vtk.vtkDataSet:
    """The image as the kind of dataset that has this extension."""
    if kind == "vti":
        return image
    if kind == "vtr":
        grid = vtk.vtkRectilinearGrid(extent=image.extent)
        ranges = np.reshape(image.extent, (3, 2))
        axes = [numpy_to_vtk(0.5 * np.arange(low, high + 1), deep=True) for low, high in ranges]
        grid.x_coordinates, grid.y_coordinates, grid.z_coordinates = axes
        grid.GetPointData().ShallowCopy(image.GetPointData())
        grid.GetCellData().ShallowCopy(image.GetCellData())
        return grid
    filters = {"vts": vtk.vtkImageDataToPointSet, "vtu": vtk.vtkAppendFilter}
    step = {**filters, "vtp": vtk.vtkDataSetSurfaceFilter}[kind]()
    step.SetInputData(image)
    step.Update()
    return step.GetOutput()


class Source(VTKPythonAlgorithmBase):
    """Gives the flow at three times, in any number of pieces, each with a layer of ghost cells."""

    def __init__(self, kind: str, depth: int, times: tuple[float, ...] = ()) -> None:
        """Makes a source of the kind of dataset that has this extension."""
        names = {"vti": "ImageData", "vts": "StructuredGrid", "vtu": "UnstructuredGrid"}
        output = "vtk" + {**names, "vtp": "PolyData", "vtr": "RectilinearGrid"}[kind]
        super().__init__(nInputPorts=0, outputType=output)
        self.kind, self.whole, self.times = kind, (0, 6, 0, 4, 0, depth), times

    def RequestInformation(self, _request, _inputs, outputs) -> int:
        """States the extent and the times."""
        keys, info = vtk.vtkStreamingDemandDrivenPipeline, outputs.GetInformationObject(0)
        info.Set(vtk.vtkAlgorithm.CAN_HANDLE_PIECE_REQUEST(), 1)
        if self.kind in ("vti", "vtr", "vts"):
            info.Set(keys.WHOLE_EXTENT(), self.whole, 6)
        if self.times:
            info.Set(keys.TIME_STEPS(), self.times, len(self.times))
            info.Set(keys.TIME_RANGE(), [self.times[0], self.times[-1]], 2)
        return 1

    def RequestData(self, _request, _inputs, outputs) -> int:
        """Makes one piece. Its ghost cells hold stale values, as those of a solver may."""
        keys, info = vtk.vtkStreamingDemandDrivenPipeline, outputs.GetInformationObject(0)
        count = info.Get(keys.UPDATE_NUMBER_OF_PIECES())
        piece = info.Get(keys.UPDATE_PIECE_NUMBER())
        time = info.Get(keys.UPDATE_TIME_STEP()) if self.times else 0
        image = list(pieces(self.whole, count, time))[piece]
        vtk.vtkDataObject.GetData(info).ShallowCopy(converted(image, self.kind))
        return 1


def pieces(whole: tuple[int, ...], count: int, time: float = 0) -> Iterator[vtk.vtkImageData]:
    """The flow cut along x."""
    width = whole[1] // count
    for start in range(0, whole[1], width):
        image = flow((max(start - 1, 0), min(start + width + 1, whole[1]), *whole[2:]), time)
        if count > 1:
            image.GenerateGhostArray([start, start + width, *whole[2:]], True)
            is_ghost = vtk_to_numpy(image.GetCellGhostArray()) > 0
            vtk_to_numpy(image.GetCellData().GetArray("C"))[is_ghost] = 99
        yield image


def write(writer: vtk.vtkAlgorithm, name: str, data: vtk.vtkObject, **options: object) -> None:
    """Writes a dataset, or what a source gives."""
    if isinstance(data, vtk.vtkAlgorithm):
        writer.SetInputConnection(data.GetOutputPort())
    else:
        writer.SetInputData(data)
    for key, value in {"file_name": name, **options}.items():
        setattr(writer, key, value)
    writer.Write()
    if name.endswith(".vtkhdf"):
        # These are mostly empty space.
        Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes(), mtime=0))
        Path(name).unlink()


def main() -> None:
    """Writes every file."""
    small = {"chunk_size": 64}
    write(vtk.vtkXMLUnstructuredGridWriter(), "flat.vtu", zoo(FLAT))
    write(vtk.vtkXMLUnstructuredGridWriter(), "solid.vtu", zoo(SOLID), compressor_type=3)
    write(vtk.vtkUnstructuredGridWriter(), "solid.vtk", zoo(SOLID[:8]))
    write(vtk.vtkUnstructuredGridWriter(), "solid42.vtk", zoo(SOLID[:8]), file_version=42)
    write(vtk.vtkHDFWriter(), "solid.vtkhdf", zoo(SOLID[:8]), **small)

    thirds = {"number_of_pieces": 3, "end_piece": 2}
    writers = {
        "vti": vtk.vtkXMLPImageDataWriter,
        "vtr": vtk.vtkXMLPRectilinearGridWriter,
        "vts": vtk.vtkXMLPStructuredGridWriter,
        "vtu": vtk.vtkXMLPUnstructuredGridWriter,
        "vtp": vtk.vtkXMLPPolyDataWriter,
    }
    for kind, writer in writers.items():
        depth = 0 if kind == "vtp" else 2
        write(
            vtk.vtkXMLDataSetWriter(),
            f"whole.{kind}",
            converted(flow((0, 6, 0, 4, 0, depth)), kind),
        )
        write(writer(), f"cut.p{kind}", Source(kind, depth), **thirds)

    blocks, inner = vtk.vtkMultiBlockDataSet(), vtk.vtkMultiBlockDataSet()
    blocks.SetBlock(0, converted(flow((0, 2, 0, 4, 0, 2)), "vtu"))
    blocks.SetBlock(1, inner)
    inner.SetBlock(0, converted(flow((2, 6, 0, 4, 0, 2)), "vtu"))
    write(vtk.vtkHDFWriter(), "blocks.vtkhdf", blocks, **small)
    inner.SetBlock(0, flow((2, 6, 0, 2, 0, 2)))
    inner.SetBlock(1, converted(flow((2, 6, 2, 4, 0, 2)), "vts"))
    write(vtk.vtkXMLMultiBlockDataWriter(), "blocks.vtm", blocks)

    parts = vtk.vtkPartitionedDataSet()
    for index, image in enumerate(pieces((0, 6, 0, 4, 0, 2), 3)):
        parts.SetPartition(index, converted(image, "vtu"))
    write(vtk.vtkHDFWriter(), "cut.vtkhdf", parts, **small)
    write(vtk.vtkXMLPartitionedDataSetWriter(), "parts.vtpd", parts)
    collection = vtk.vtkPartitionedDataSetCollection()
    collection.SetPartitionedDataSet(0, parts)
    write(vtk.vtkXMLPartitionedDataSetCollectionWriter(), "collection.vtpc", collection)
    for kind in ("vti", "vtu", "vtp"):
        source = Source(kind, 0 if kind == "vtp" else 2, (0.0, 0.5, 2.0))
        write(vtk.vtkHDFWriter(), f"steps_{kind}.vtkhdf", source, **small)


if __name__ == "__main__":
    folder = Path(__file__).parent / "vtk"
    folder.mkdir(exist_ok=True)
    os.chdir(folder)
    main()
