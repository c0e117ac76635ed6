//! The lines over a map.

use flowtex_field::{Domain, ScalarField, Window, scalar_from_fn};
use flowtex_geo::{Map, MapKind, Projection};
use flowtex_paint::{Basemap, Color, Depth, Paint, Picture};
use flowtex_raster::{Area, Image, View};
use ndarray::Array2;

const SIDE: usize = 160;

/// A globe, and an image of its latitudes.
fn globe() -> (Map, Image) {
    let earth = Domain::new(Window::new(-180.0, 180.0, -90.0, 90.0).unwrap()).geographic(true);
    let map =
        Map::new(&Projection::geographic(), &earth, &MapKind::Orthographic, Some([10.0, 40.0]))
            .unwrap();
    let view = View::fit(Window::new(-7e6, 7e6, -7e6, 7e6).unwrap(), SIDE).unwrap();
    let latitude = map.project(scalar_from_fn(|_, latitude| latitude));
    let lattice = view.lattice(view.area());
    let values = Array2::from_shape_fn((SIDE, SIDE), |(row, column)| {
        latitude.at([lattice.x(column), lattice.y(row)]) as f32
    });
    (map, Image::from_array(values, &view).unwrap())
}

#[test]
fn bands_with_a_graticule_are_the_rows_of_the_whole_picture() {
    let (map, image) = globe();
    let painter = |basemap| Paint::new().basemap(basemap).painter(image.view()).unwrap();
    let lined = painter(Basemap::new(&map).graticule(true));
    let band = |index: i64| {
        lined.apply_within(&image, Area::new([0, 20 * index], [SIDE, 20])).into_bytes()
    };
    let whole = lined.apply(&image);
    assert!((0..8).rev().flat_map(band).eq(whole.bytes().iter().copied()));
    assert_ne!(whole, painter(Basemap::new(&map)).apply(&image));
}

#[test]
fn a_line_is_drawn_on_the_equator_and_none_between_parallels() {
    let (map, image) = globe();
    let [plain, lined] = [false, true].map(|has_graticule| {
        Paint::new().basemap(Basemap::new(&map).graticule(has_graticule)).apply(&image).unwrap()
    });
    let is_changed = |place: [f64; 2]| {
        let [x, y] = image.view().to_pixel(map.to_point(place)).0.map(|pixels| pixels as usize);
        plain.get(x, SIDE - 1 - y) != lined.get(x, SIDE - 1 - y)
    };
    assert!(is_changed([7.5, 0.0]) && !is_changed([7.5, 7.5]));
}

#[test]
fn where_there_is_no_data_a_line_is_plain_grey() {
    let (map, image) = globe();
    let mut picture = Picture::filled(SIDE, SIDE, Depth::Eight, Color::TRANSPARENT);
    Basemap::new(&map).graticule(true).draw(&mut picture, image.view(), image.area());
    let inked = picture.bytes().chunks(4).filter(|pixel| pixel[3] > 0);
    let greys: Vec<u8> = inked.map(|pixel| pixel[0]).collect();
    assert!(greys.len() > 1000 && greys.iter().all(|grey| (110..=130).contains(grey)));
}
