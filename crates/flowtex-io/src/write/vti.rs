use std::io::{self, Write};

use flowtex_field::Voxels;

/// Writes named arrays that share a grid as VTK image data, for ParaView.
pub fn write_vti(out: &mut impl Write, arrays: &[(&str, &Voxels)]) -> io::Result<()> {
    let Some((_, grid)) = arrays
        .first()
        .filter(|(_, first)| arrays.iter().all(|(_, other)| other.size() == first.size()))
    else {
        return Err(io::Error::other("image data needs at least one array, and all of one size"));
    };
    let escaped = |name: &str| {
        name.replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('"', "&quot;")
            .replace(char::is_control, " ")
    };
    let words = |[x, y, z]: [f64; 3]| format!("{x} {y} {z}");
    let (extent, bytes) =
        (grid.size().map(|len| format!("0 {}", len - 1)).join(" "), 4 * grid.values().len() as u64);
    writeln!(
        out,
        r#"<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">"#
    )?;
    writeln!(
        out,
        r#"<ImageData WholeExtent="{extent}" Origin="{}" Spacing="{}">"#,
        words(grid.origin()),
        words(grid.spacing())
    )?;
    writeln!(out, r#"<Piece Extent="{extent}"><PointData Scalars="{}">"#, escaped(arrays[0].0))?;
    for (index, (name, _)) in (0..).zip(arrays) {
        writeln!(
            out,
            r#"<DataArray type="Float32" Name="{}" format="appended" offset="{}"/>"#,
            escaped(name),
            index * (8 + bytes)
        )?;
    }
    write!(out, "</PointData></Piece></ImageData>\n<AppendedData encoding=\"raw\">_")?;
    for (_, voxels) in arrays {
        out.write_all(&bytes.to_le_bytes())?;
        super::npy::body(out, voxels.values().view().into_dyn())?;
    }
    writeln!(out, "\n</AppendedData></VTKFile>")
}
