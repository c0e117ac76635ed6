//! One picture for each path through the code that has SIMD in it.
//!
//! The fields use arithmetic alone, since each system's library rounds a sine in its own way.

use flowtex::anim::Motion;
use flowtex::field::Orientation;
use flowtex::ndarray::{Array2, Array3};
use flowtex::paint::Depth;
use flowtex::prelude::*;

/// Over a tile wide, so that there is a border between two.
const SIZE: [usize; 2] = [280, 96];

/// Two eddies, a sink and a saddle, with an island and a patch of still water.
fn flow(x: f64, y: f64) -> [f64; 2] {
    if (x - 1.0) * (x - 1.0) + y * y < 0.1 {
        [f64::NAN; 2]
    } else if x < -2.5 && y < -0.6 {
        [0.0; 2]
    } else {
        [y - 0.1 * x, x - 0.3 * x * x * x - 0.4 * y]
    }
}

/// Every NaN counts as the same, since processors differ in the sign that they give one.
fn bytes(image: &Image) -> Vec<u8> {
    let bits = |value: &f32| if value.is_nan() { u32::MAX } else { value.to_bits() };
    image.channels().iter().map(bits).flat_map(u32::to_le_bytes).collect()
}

fn techniques() -> flowtex::Result<Vec<(&'static str, Box<dyn Technique>)>> {
    let colors = Array3::from_shape_fn((3, 30, 50), |(channel, row, column)| {
        ((channel + 2) * row + 7 * column) as f32 % 13.0 / 12.0
    });
    let lic = Lic::new().length(24.0);
    let lics = [
        ("draft", lic.clone().quality(Quality::Draft)),
        ("high", lic.clone().quality(Quality::High)),
        ("triangle", lic.clone().kernel(Kernel::triangle())),
        ("B-spline", lic.clone().kernel(Kernel::bspline(4)?)),
        ("colour texture", lic.clone().texture(Bitmap::from_channels(colors)?)),
        ("coarse noise", lic.clone().texture(Noise::white().grain(3.0))),
        ("two passes", lic.clone().passes(2)),
        ("varying length", lic.clone().length_by(scalar_from_fn(|x, _| x + 3.0))),
        ("oriented", Lic::oriented()),
        ("exact", lic.clone().length(8.0).exact(true)),
        ("warp", lic.warp(0.15)),
    ];
    let mut techniques: Vec<(_, Box<dyn Technique>)> =
        vec![("RIS", Box::new(Ris::new())), ("spot noise", Box::new(SpotNoise::new()))];
    techniques.extend(lics.map(|(name, lic)| (name, Box::new(lic) as Box<dyn Technique>)));
    Ok(techniques)
}

/// The name and the bytes of each picture.
pub(crate) fn draw() -> flowtex::Result<Vec<(String, Vec<u8>)>> {
    let view = View::new(Window::new(-2.8, 2.8, -0.96, 0.96)?, SIZE[0], SIZE[1])?;
    let field = from_fn(flow);
    let mut pictures = Vec::new();
    let mut add = |name: &str, bytes: Vec<u8>| pictures.push((name.to_owned(), bytes));

    let image = Lic::new().render(&field, &view)?;
    add("standard", bytes(&image));
    for (name, technique) in techniques()? {
        add(name, bytes(&technique.render(&field, &view)?));
    }

    let [u, v] = [0, 1].map(|axis| {
        Array2::from_shape_fn((24, 70), |(row, column)| {
            flow(column as f64 * 0.08 - 2.8, row as f64 * 0.08 - 0.96)[axis] as f32
        })
    });
    let grid = GridField::from_arrays(&u, &v)?;
    let grid_view = View::fit(View::of(&grid)?.window(), SIZE[0])?;
    add("grid", bytes(&Lic::new().render(&grid, &grid_view)?));
    add("no sign", bytes(&Lic::new().render(&Orientation::from_doubled(&field), &view)?));
    let formula: Formula = "y, (1 - x*x) * y - x".parse()?;
    add("formula", bytes(&Lic::new().render(&formula, &view)?));

    for motion in [Motion::Blend, Motion::CycledBox] {
        let frames =
            Loop::new(3).motion(motion).render(Lic::new(), field, &view, &Schedule::new())?;
        let frames = frames.collect::<Result<Vec<_>, _>>()?;
        add(&format!("loop, {motion}"), frames.iter().flat_map(bytes).collect());
    }

    let paint = Paint::new().color_by(Speed::of(&field));
    add("paint", paint.apply(&image)?.into_bytes());
    add("relief", paint.relief(1.0).depth(Depth::Sixteen).apply(&image)?.into_bytes());
    Ok(pictures)
}
