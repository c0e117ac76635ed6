//! Sound files in formats that are not read: what they are, and how to convert them.

use std::path::Path;

pub(super) const OPENFOAM: &str = "an OpenFOAM case, or part of one; run foamToVTK in the case's folder, and open the .vtm.series file, or else the .vtk files, that it writes in VTK/";
pub(super) const CGNS: &str = "CGNS; convert it in Python with pyvista.read('in.cgns').save('out.vtm'), or save it from ParaView as .vtm";
pub(super) const FLUENT: &str = "a Fluent case, mesh or data file; convert the case, with its data file beside it, in Python with pyvista.read('in.cas.h5').save('out.vtm'), or in Fluent choose File, Export, Solution Data and the type ASCII";
const XDMF: &str = "XDMF; convert one step in Python with pyvista.MultiBlock([pyvista.read('in.xdmf')]).save('out.vtm'), or save all steps from ParaView as .pvd";
const ENSIGHT: &str = "part of an EnSight case; convert it in Python with pyvista.read('in.case').save('out.vtm'), or save it from ParaView as .vtm";
const OVF: &str = "OVF, from OOMMF or mumax; convert it in Python with discretisedfield.Field.from_file('in.ovf').to_file('out.vtk')";
const DAVIS: &str =
    "a binary DaVis buffer; export the vectors from DaVis as text (.txt) or for Tecplot (.dat)";
const SU2: &str = "a binary SU2 restart file, which has no cells; in the case's .cfg set OUTPUT_FILES=(PARAVIEW) and SOLUTION_FILENAME to this file, run SU2_SOL on it, and open the .vtu";

/// How files start, and what they then are.
const SIGNATURES: [(&[u8], &str); 17] = [
    (b"\x0e\x03\x13\x01", "HDF4; convert it to NetCDF-4 or HDF5"),
    (b"#!TDV", "binary Tecplot; export it as ASCII"),
    (b"#!SZPLT", "binary Tecplot; export it as ASCII"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"),
    (b"\x89PNG", "a picture, not a field; use it as a texture, or paint it"),
    (b"\xff\xd8\xff", "a picture, not a field; use it as a texture, or paint it"),
    (b"# OOMMF", OVF),
    (b"mrtrix image", "an MRtrix image; convert it with mrconvert in.mif out.nii"),
    (
        b"mrtrix tracks",
        "a set of MRtrix tracks, not a field; make one with tckmap -dec in.tck out.nii -vox 1",
    ),
    (b"C Binary", ENSIGHT),
    // SU2 starts with the number 535532.
    (b"\xec\x2b\x08\x00", SU2),
    (b"NRRD000", "NRRD; convert it to NIfTI, for example with 3D Slicer"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Office file; save it as .xlsx or CSV"),
    (b"BZh9", "packed by bzip2; unpack it with bunzip2"),
    (b"\xfd7zXZ", "packed by xz; unpack it with unxz"),
    (b"\x28\xb5\x2f\xfd", "packed by Zstandard; unpack it with unzstd"),
    (b"$MeshFormat", "a Gmsh file; convert it with meshio convert in.msh out.vtu"),
];

/// What a file that starts with `head` is, if it is of a known format that is not read.
pub(super) fn identify(head: &[u8]) -> Option<&'static str> {
    let has = |at: usize, magic: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(magic));
    let text = String::from_utf8_lossy(head);
    let lines: Vec<&str> = text.trim_start_matches('\u{feff}').lines().map(str::trim).collect();
    let has_line = |start: &str| lines.iter().any(|line| line.starts_with(start));
    let is_ensight = (has_line("FORMAT") && text.to_lowercase().contains("ensight"))
        || (has_line("node id") && has_line("element id"))
        || has(4, b"Fortran Binary")
        || (has(80, b"part") && head.contains(&0))
        || (lines.get(1) == Some(&"part")
            && lines.get(2).is_some_and(|line| line.parse::<u32>().is_ok()));
    let others = [
        (has_line("FoamFile"), OPENFOAM),
        (lines.iter().any(|line| line.starts_with('<') && line.contains("<Xdmf")), XDMF),
        (is_ensight, ENSIGHT),
        (has(4, b"ADF Database Version"), CGNS),
        (
            lines.iter().find(|line| !line.is_empty()).is_some_and(|line| is_fluent_section(line)),
            FLUENT,
        ),
        (is_davis(head), DAVIS),
        (
            has_line("NDIME="),
            "an SU2 mesh, which has no field; open the .vtu that SU2 writes with OUTPUT_FILES=(PARAVIEW)",
        ),
        (has(128, b"DICM"), "DICOM; convert it to NIfTI with dcm2niix"),
        (
            has(344, b"ni1\0"),
            "the header of a NIfTI pair; join it with its .img, for example with fslchfiletype NIFTI",
        ),
        (has(257, b"ustar"), "a tar archive; unpack it, and open the files in it"),
    ];
    let signed = SIGNATURES.iter().map(|&(magic, what)| (has(0, magic), what));
    signed.chain(others).find(|&(found, _)| found).map(|(_, what)| what)
}

/// Whether a path is an OpenFOAM case, or the empty file by which ParaView opens one.
pub(super) fn is_openfoam_case(path: &Path) -> bool {
    let is_marker = path.extension().is_some_and(|end| end == "foam" || end == "OpenFOAM");
    is_marker
        || ["system/controlDict", "constant/polyMesh"].iter().any(|part| path.join(part).exists())
}

/// Fluent's files are sections such as `(0 "a comment")`, `(2 3)` and `(10 (0 1 ff 0))`.
fn is_fluent_section(line: &str) -> bool {
    let Some((index, rest)) = line.strip_prefix('(').and_then(|rest| rest.split_once(' ')) else {
        return false;
    };
    index.parse::<u16>().is_ok() && (rest.starts_with(['"', '(']) || ["2)", "3)"].contains(&rest))
}

/// DaVis has no signature, but its header of 256 bytes starts with a few small numbers. The rest is
/// reserved, and may hold anything.
fn is_davis(head: &[u8]) -> bool {
    let Some(header) = head.first_chunk::<256>() else { return false };
    let short = |index: usize| i16::from_le_bytes(header.as_chunks().0[index]);
    let long = |index: usize| i32::from_le_bytes(header.as_chunks().0[index]);
    let has_sides = (2..6).all(|index| (1..1 << 20).contains(&long(index)));
    let is_version_7 = short(0) == 0 && (-32..32).contains(&short(2)) && (0..2).contains(&short(3));
    is_version_7 && has_sides
}
