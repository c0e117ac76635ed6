"""Writes the files beside this one with other programs' libraries.

It needs h5py, netCDF4, numpy, odfpy, openpyxl and scipy.
"""

import datetime
import os
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import openpyxl
import scipy.io
from odf import opendocument, table, text

TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]


def netcdf() -> None:
    """Rows of characters, and values that were never written."""
    for name, kind in [("times3.nc", "NETCDF3_CLASSIC"), ("times4.nc", "NETCDF4")]:
        with netCDF4.Dataset(name, "w", format=kind) as file:
            file.createDimension("Time", None)
            file.createDimension("DateStrLen", 19)
            rows = [list(f"2020-01-01_0{hour}:00:00") for hour in (0, 6)]
            file.createVariable("Times", "S1", ("Time", "DateStrLen"))[:] = np.array(rows, "S1")
            file.createVariable("u", "f4", ("Time",))[:] = [1, 2]
    with netCDF4.Dataset("fills.nc", "w") as file:
        file.createDimension("x", 2)
        for kind in TYPES:
            file.createVariable(kind, kind, ("x",))[0] = 3


def hdf5() -> None:
    """Arrays that may grow, under each index of chunks, and two formats that are only named."""
    values = np.arange(105, dtype="f4").reshape(3, 5, 7)
    limits = [(9, 9, 12), (None, 9, 12), (4, None, 12), (None, None, 12)]
    with h5py.File("growing.h5", "w", libver="latest") as file:
        for index, maxshape in enumerate(limits):
            for packing in (None, "gzip"):
                name = f"{packing}{index}"
                options = {"maxshape": maxshape, "chunks": (2, 3, 4), "compression": packing}
                file.create_dataset(name, data=values, **options)
    with h5py.File("tree.cgns", "w", libver="latest") as file:
        file.create_group("CGNSLibraryVersion")
    with h5py.File("fluent.cas.h5", "w", libver="latest") as file:
        file.create_group("settings")
        file.create_group("meshes")


def cells(*entries: object) -> np.ndarray:
    """A cell array of one column."""
    array = np.empty((len(entries), 1), object)
    for index, entry in enumerate(entries):
        array[index, 0] = entry
    return array


def matlab() -> None:
    """Every class of array, and what PIVlab saves for three pairs of images."""
    values = np.arange(6).reshape(2, 3)
    content: dict[str, object] = {kind: values.astype(kind) for kind in TYPES}
    content["complex"] = values * 1j
    content["mixed"] = cells(values, 7.0)
    content["run"] = {"units": "µm", "inner": {"a": values}}
    scipy.io.savemat("plain.mat", content)
    scipy.io.savemat("compressed.mat", content, do_compression=True)

    x, y = np.meshgrid(16.0 * np.arange(1, 6), 16.0 * np.arange(1, 5))
    kinds = np.ones_like(x)
    kinds[0, 0] = 0
    frames = {
        "x": [x] * 3,
        "y": [y] * 3,
        "u_original": [x + frame for frame in range(3)],
        "v_original": [2 * y] * 3,
        "typevector_original": [kinds] * 3,
    }
    export = {name: cells(*entries) for name, entries in frames.items()}
    scipy.io.savemat("pivlab.mat", export, do_compression=True)
    session = np.vstack([column.T for column in export.values()])
    scipy.io.savemat("session.mat", {"resultslist": session}, do_compression=True)


def workbooks() -> None:
    """A table on a second sheet, away from its corner, with a title, gaps and numbers as text."""
    start = datetime.datetime(1970, 1, 2, 0, 0, 30)
    rows = [["Run 7, 20 °C"], [], ["time", "x\n[mm]", "y [mm]", "u", "v", "note"]]
    rows += [[start, 0, 0, 0.5, 2, "a, b"], [start, 1, 0, "1,5", None], [], [start, 0, 1, 1e-7, 4]]
    book = openpyxl.Workbook()
    book.active.append(["About this run", 1, 2])
    book.active["XFD1048576"] = "a stray cell"
    sheet = book.create_sheet("vectors")
    for row in rows:
        sheet.append([None, *row])
    book.save("book.xlsx")

    document = opendocument.OpenDocumentSpreadsheet()
    sheet = table.Table(name="vectors")
    for row in rows:
        line = table.TableRow()
        for value in [None, *row]:
            cell = table.TableCell()
            if isinstance(value, str):
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value))
            elif isinstance(value, datetime.datetime):
                cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
            elif value is not None:
                cell = table.TableCell(valuetype="float", value=value)
            line.addElement(cell)
        sheet.addElement(line)
    document.spreadsheet.addElement(sheet)
    document.save("book.ods")


if __name__ == "__main__":
    os.chdir(Path(__file__).parent)
    netcdf()
    hdf5()
    matlab()
    workbooks()
