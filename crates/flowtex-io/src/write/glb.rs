use std::io::{self, Write};

use flowtex_paint::Picture;
use gltf::binary::{Glb, Header};
use serde_json::json;

const FLOAT: u32 = 5126;
const VERTICES: u32 = 34962;
const LINEAR: u32 = 9729;
const CLAMP: u32 = 33071;

/// Writes textured triangles as binary glTF, with z up.
///
/// Each three corners make a triangle. A corner is its position, its unit normal, and its column
/// and row in the texture.
pub fn write_glb(
    out: &mut impl Write,
    corners: &[([f64; 3], [f64; 3], [f64; 2])],
    texture: &Picture,
) -> io::Result<()> {
    let &(origin, ..) =
        corners.first().ok_or_else(|| io::Error::other("there are no triangles"))?;
    // Positions count from one of them, so that a small object far out keeps its digits.
    let positions: Vec<[f32; 3]> = corners
        .iter()
        .map(|(position, ..)| [0, 1, 2].map(|i| (position[i] - origin[i]) as f32))
        .collect();
    let [min, max] = [f32::min, f32::max].map(|pick| {
        positions.iter().fold([0.0; 3], |all, p| [0, 1, 2].map(|i| pick(all[i], p[i])))
    });
    let mut data = Vec::new();
    for (position, (_, normal, [column, row])) in positions.iter().zip(corners) {
        let place = [column / texture.width() as f64, row / texture.height() as f64];
        data.extend(
            position
                .iter()
                .copied()
                .chain(normal.iter().chain(&place).map(|&c| c as f32))
                .flat_map(f32::to_le_bytes),
        );
    }
    let vertices = data.len();
    super::write_png(&mut data, texture, &[])?;
    if data.len() > i32::MAX as usize {
        return Err(io::Error::other("glTF holds at most 2 GiB here; lower the resolution"));
    }

    let accessor = |offset: usize, kind: &str| json!({ "bufferView": 0, "byteOffset": offset, "componentType": FLOAT, "count": corners.len(), "type": kind });
    let mut places = accessor(0, "VEC3");
    (places["min"], places["max"]) = (json!(min), json!(max));
    let half = std::f32::consts::FRAC_1_SQRT_2;
    let root: gltf::json::Root = serde_json::from_value(json!({
        "asset": { "version": "2.0", "generator": "flowtex" },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "children": [1], "rotation": [-half, 0.0, 0.0, half] }, { "mesh": 0, "translation": origin }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2 }, "material": 0 }] }],
        "materials": [{ "doubleSided": true, "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 }, "metallicFactor": 0.0 } }],
        "textures": [{ "sampler": 0, "source": 0 }],
        // Smaller copies of an atlas would mix its charts.
        "samplers": [{ "magFilter": LINEAR, "minFilter": LINEAR, "wrapS": CLAMP, "wrapT": CLAMP }],
        "images": [{ "bufferView": 1, "mimeType": "image/png" }],
        "accessors": [places, accessor(12, "VEC3"), accessor(24, "VEC2")],
        "bufferViews": [
            { "buffer": 0, "byteLength": vertices, "byteStride": 32, "target": VERTICES },
            { "buffer": 0, "byteOffset": vertices, "byteLength": data.len() - vertices },
        ],
        "buffers": [{ "byteLength": data.len() }],
    }))?;
    // The writer works out the length.
    let header = Header { magic: *b"glTF", version: 2, length: 0 };
    Glb { header, json: root.to_vec()?.into(), bin: Some(data.into()) }
        .to_writer(out)
        .map_err(io::Error::other)
}
