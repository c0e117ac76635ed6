use std::io::{self, Write};

use flowtex_field::Voxels;

/// Writes named arrays that share a grid as VTK image data, for ParaView.
///
/// VTK keeps only one array of a name, so a name that is used again gets a number.
///
/// # Errors
///
/// If there is no array or their sizes differ, and those of writing to `out`.
pub fn write_vti(out: &mut impl Write, arrays: &[(&str, &Voxels)]) -> io::Result<()> {
    let Some((_, grid)) = arrays
        .first()
        .filter(|(_, first)| arrays.iter().all(|(_, other)| other.size() == first.size()))
    else {
        return Err(io::Error::other("image data needs at least one array, and all of one size"));
    };
    let names = distinct(arrays.iter().map(|(name, _)| escaped(name)));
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
    writeln!(out, r#"<Piece Extent="{extent}"><PointData Scalars="{}">"#, names[0])?;
    for (index, name) in (0..).zip(&names) {
        writeln!(
            out,
            r#"<DataArray type="Float32" Name="{name}" format="appended" offset="{}"/>"#,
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

/// A name as the value of an attribute, without the characters that XML forbids.
fn escaped(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let name = name.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    name.replace('"', "&quot;").replace(is_forbidden, " ")
}

fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut all = Vec::new();
    for name in names {
        let mut free = name.clone();
        let mut number = 1;
        while free.is_empty() || all.contains(&free) {
            number += 1;
            free = format!("{name}_{number}");
        }
        all.push(free);
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_array_gets_a_name_of_its_own_that_xml_allows() {
        let names = distinct(["lic", "lic", "a\u{ffff}<b"].into_iter().map(escaped));
        assert_eq!(names, ["lic", "lic_2", "a &lt;b"]);
    }
}
