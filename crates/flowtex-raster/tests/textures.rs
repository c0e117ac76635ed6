//! Textures against their stated statistics.

use flowtex_field::Window;
use flowtex_raster::{Area, Bitmap, Noise, NoiseKind, Texture, View, Wrap};
use ndarray::{Array2, array, s};

fn view(width: usize, height: usize) -> View {
    View::new(Window::new(0.0, 1.0, 0.0, 1.0).unwrap(), width, height).unwrap()
}

fn read(texture: &dyn Texture, view: &View, area: Area) -> Array2<f32> {
    let mut out = Array2::zeros((area.height(), area.width()));
    texture.fill(view, area, 0, out.view_mut());
    out
}

#[test]
fn each_noise_has_the_mean_and_deviation_that_it_states() {
    let view = view(900, 900);
    for &kind in NoiseKind::ALL {
        for grain in [None, Some(4.0)] {
            let noise = Noise::new(kind).grain(grain);
            let (values, stated) =
                (noise.to_array(&view).unwrap(), noise.statistics(&view).unwrap().levels());
            assert!((values.mean().unwrap() / stated.mean() - 1.0).abs() < 0.02, "{kind}");
            assert!((values.std(0.0) / stated.deviation() - 1.0).abs() < 0.03, "{kind}");
        }
    }
}

#[test]
fn overlapping_areas_agree_and_seeds_differ() {
    let view = view(64, 64);
    for &kind in NoiseKind::ALL {
        let noise = Noise::new(kind);
        let whole = read(&noise, &view, Area::new([-40, -40], [100, 100]));
        assert_eq!(
            read(&noise, &view, Area::new([-7, -30], [50, 60])),
            whole.slice(s![10..70, 33..83])
        );
        assert_ne!(read(&noise.seed(1), &view, Area::new([-40, -40], [100, 100])), whole);
    }
}

#[test]
fn white_texels_are_uncorrelated_with_their_neighbours_and_their_transpose() {
    let view = view(512, 512);
    let a = read(&Noise::white(), &view, view.area()) - 0.5;
    let shifted = |x, y| read(&Noise::white(), &view, Area::new([x, y], [512, 512])) - 0.5;
    for b in [shifted(1, 0), shifted(0, 1), shifted(1, 1), a.t().to_owned()] {
        assert!((&a * &b).mean().unwrap().abs() * 12.0 < 0.01);
    }
}

#[test]
fn a_bitmap_is_stretched_mirrored_or_repeated() {
    let bitmap = Bitmap::new(array![[1.0, 2.0, 6.0]]).unwrap();
    let row = |bitmap: &Bitmap<'_>, width, from, len| {
        read(bitmap, &view(width, 1), Area::new([from, -3], [len, 1])).row(0).to_vec()
    };
    assert_eq!(row(&bitmap, 3, -2, 7), [2.0, 1.0, 1.0, 2.0, 6.0, 6.0, 2.0]);
    assert_eq!(row(&bitmap, 3, 4, 2), [2.0, 1.0]);
    assert_eq!(
        row(&bitmap.clone().wrap(Wrap::Periodic), 3, -2, 7),
        [2.0, 6.0, 1.0, 2.0, 6.0, 1.0, 2.0]
    );
    assert_eq!(row(&bitmap, 6, 0, 6), [1.0, 1.0, 2.0, 2.0, 6.0, 6.0]);
    assert!((row(&bitmap, 1, 0, 1)[0] - 3.0).abs() < 1e-6);
}

#[test]
fn stored_noise_is_told_from_a_picture() {
    let view = view(128, 128);
    let is_noise =
        |values| Bitmap::new(values).unwrap().statistics(&view).unwrap().is_dense_noise();
    assert!(is_noise(read(&Noise::white(), &view, view.area())));
    assert!(!is_noise(read(&Noise::new(NoiseKind::Sparse), &view, view.area())));
    assert!(!is_noise(Array2::from_shape_fn((128, 128), |(row, _)| f32::from(row > 60))));
}

#[test]
fn unusable_textures_are_refused() {
    let message = Bitmap::new(array![[0.0, f32::NAN]]).unwrap_err().to_string();
    assert!(message.contains("row 0, column 1"), "{message}");
    assert!(Bitmap::new(Array2::zeros((0, 3))).is_err());
    assert!(Noise::white().grain(f64::NAN).statistics(&view(1, 1)).is_err());
}

/// Averaging each pixel of this margin anew would take hours.
#[test]
fn a_large_bitmap_on_a_tiny_view_repeats_over_a_wide_margin() {
    let bitmap = Bitmap::new(Array2::from_shape_fn((1024, 1024), |(_, x)| f32::from(x >= 512)));
    for (wrap, period) in
        [(Wrap::Mirrored, [0.0, 1.0, 1.0, 0.0]), (Wrap::Periodic, [0.0, 1.0, 0.0, 1.0])]
    {
        let area = Area::new([-1000, -1000], [2000, 2000]);
        let texels = read(&bitmap.clone().unwrap().wrap(wrap), &view(2, 1), area);
        assert!(texels.indexed_iter().all(|((_, x), texel)| (texel - period[x % 4]).abs() < 1e-4));
    }
}
