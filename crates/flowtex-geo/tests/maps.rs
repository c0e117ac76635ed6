//! Projected fields, against the forward projection as an oracle, and the lines of a map.

use flowtex_field::{Axis, Domain, Grid, GridField, Lattice, ScalarField, VectorField, Window};
use flowtex_field::{from_fn, scalar_from_fn};
use flowtex_geo::{Error, Map, MapKind, Projection};
use ndarray::Array2;

const RADIUS: f64 = 6_371_000.0;

fn region(text: &str) -> Domain {
    let bounds: Window = text.parse().unwrap();
    Domain::new(bounds).geographic(true).periodic([bounds.size()[0] == 360.0, false])
}

fn world(kind: &str, center: Option<[f64; 2]>) -> Map {
    Map::new(&Projection::geographic(), &region("0,360,-90,90"), &kind.parse().unwrap(), center)
        .unwrap()
}

fn every_map() -> Vec<Map> {
    let mut maps = Vec::new();
    for name in &MapKind::NAMES[2..] {
        maps.extend([[-40.0, 45.0], [170.0, -90.0]].map(|center| world(name, Some(center))));
    }
    let others =
        ["+proj=laea +lat_0=52 +lon_0=10 +ellps=WGS84", "+proj=sinu +R=1", "+proj=utm +zone=7"];
    maps.extend(others.map(|definition| world(definition, None)));
    let sky = region("0,360,-90,90");
    maps.extend(
        ["mollweide", "lonlat"]
            .map(|name| Map::new(&Projection::sky(), &sky, &name.parse().unwrap(), None).unwrap()),
    );
    maps
}

/// A rotation about an axis in the equator, which blows straight across both poles.
fn wind([longitude, latitude]: [f64; 2]) -> [f64; 2] {
    let (sin, cos) = longitude.to_radians().sin_cos();
    [-latitude.to_radians().sin() * cos, sin]
}

/// The direction in which the wind carries a place, by the forward projection alone.
fn drift(map: &Map, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
    let [u, v] = wind([longitude, latitude]).map(|component| 1e-6 * component);
    let [from, to] = [-1.0, 1.0].map(|side| {
        map.to_point([longitude + side * u / latitude.to_radians().cos(), latitude + side * v])
    });
    [to[0] - from[0], to[1] - from[1]]
}

fn degrees_between(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1]).to_degrees().abs()
}

fn pixels(map: &Map, side: usize) -> Lattice {
    let bounds = map.domain().bounds().unwrap();
    Lattice::new(bounds.min(), bounds.size().map(|size| size / side as f64), [side; 2])
}

/// Checks every pixel, and returns how many have data.
fn check_directions(map: &Map, field: &dyn VectorField) -> usize {
    let lattice = pixels(map, 150);
    // Robinson's projection is a table, and the pieces that join its entries ripple.
    let limit = if map.projection().name() == "robinson" { 2.0 } else { 1.0 };
    let mut count = 0;
    map.project(field).sample(&lattice, &mut |row, u, v| {
        for column in (0..u.len()).filter(|&column| !u[column].is_nan()) {
            let place = map.to_place([lattice.x(column), lattice.y(row)]);
            let speed = wind(place)[0].hypot(wind(place)[1]);
            let error = degrees_between([u[column], v[column]], drift(map, place));
            assert!(error < limit || speed < 0.02, "{map:?} at {place:?}: {error}°");
            assert!((u[column].hypot(v[column]) - speed).abs() < 2e-3, "{map:?} at {place:?}");
            count += 1;
        }
    });
    count
}

#[test]
fn directions_and_speeds_are_true_at_every_pixel_of_every_projection() {
    let longitudes: Vec<f64> = (0..360).map(f64::from).collect();
    let latitudes: Vec<f64> = (0..180).map(|row| 89.5 - f64::from(row)).collect();
    let [u, v] = [0, 1].map(|i| {
        Array2::from_shape_fn((180, 360), |(row, column)| {
            wind([longitudes[column], latitudes[row]])[i]
        })
    });
    let field = GridField::new(Grid::geographic(&longitudes, &latitudes).unwrap(), u, v).unwrap();
    for map in every_map() {
        let lattice = pixels(&map, 150);
        let points = (0..150 * 150).map(|i| [lattice.x(i % 150), lattice.y(i / 150)]);
        let on_globe = points.filter(|&point| map.to_place(point)[1].is_finite()).count();
        assert!(on_globe > 150 * 150 / 3, "{map:?}");
        assert_eq!(check_directions(&map, &field), on_globe, "{map:?}");
    }
}

#[test]
fn a_projected_or_rotated_grid_can_be_drawn_in_another_projection() {
    let polar =
        Projection::from_proj_string("+proj=stere +lat_0=90 +lon_0=-45 +R=6371000").unwrap();
    for (source, reach) in [(polar, 3e6), (Projection::rotated_pole([-162.0, 39.25], 0.0), 45.0)] {
        let axis = Axis::even(-reach, reach, 120).unwrap();
        let along_grid = |(row, column): (usize, usize)| {
            let point = [axis.coordinates()[column], axis.coordinates()[row]];
            source.compass(point).to_grid(wind(source.inverse(point)))
        };
        let [u, v] =
            [0, 1].map(|i| Array2::from_shape_fn((120, 120), |index| along_grid(index)[i]));
        let field = GridField::new(Grid::new(axis.clone(), axis.clone()), u, v).unwrap();
        for kind in [MapKind::LonLat, MapKind::Orthographic, MapKind::Native] {
            let map = Map::new(&source, &field.domain(), &kind, None).unwrap();
            assert!(check_directions(&map, &field) > 5000, "{map:?}");
        }
    }
}

#[test]
fn no_pixel_is_interpolated_across_a_cut_in_the_projection_of_the_data() {
    let planar = |definition| Projection::from_proj_string(definition).unwrap();
    let sources = [
        (Projection::rotated_pole([-162.0, 39.25], 0.0), 30.0),
        (planar("+proj=merc +lon_0=20 +R=6371000"), 3e6),
        (planar("+proj=lcc +lat_0=40 +lat_1=40 +lon_0=-97 +R=6371000"), 3e6),
    ];
    for (source, reach) in sources {
        let data = Domain::new(Window::new(-reach, reach, -reach, reach).unwrap());
        for kind in [MapKind::Mollweide, MapKind::Stereographic] {
            let map = Map::new(&source, &data, &kind, Some([10.0, 60.0])).unwrap();
            let x = map.project(scalar_from_fn(|x, _| x));
            let lattice = Lattice::new([-3.0 * RADIUS; 2], [RADIUS / 50.0; 2], [300; 2]);
            let mut checked = 0;
            x.sample(&lattice, &mut |row, values| {
                for (column, value) in values.iter().enumerate().filter(|(_, x)| x.abs() < reach) {
                    let exact = x.at([lattice.x(column), lattice.y(row)]);
                    assert!((value - exact).abs() < 1e-2 * reach, "{map:?}: {value} for {exact}");
                    checked += 1;
                }
            });
            assert!(checked > 1000, "{map:?}");
        }
    }
}

#[test]
fn overlapping_lattices_agree_to_the_last_bit_and_with_single_points() {
    let map = world("orthographic", Some([20.0, 70.0]));
    let latitude = map.project(scalar_from_fn(|_, latitude| latitude));
    let whole = pixels(&map, 200);
    let mut rows = Vec::new();
    latitude.sample(&whole, &mut |_, values| rows.push(values.to_vec()));
    let part = Lattice::new(map.domain().bounds().unwrap().min(), whole.step(), [90, 50])
        .shifted([107, 133]);
    latitude.sample(&part, &mut |row, values| {
        for (column, value) in values.iter().enumerate() {
            let exact = latitude.at([part.x(column), part.y(row)]);
            let is_same = *value == rows[133 + row][107 + column] && (value - exact).abs() < 0.03;
            assert!(is_same || (value.is_nan() && exact.is_nan()));
        }
    });
}

#[test]
fn the_globe_just_fills_the_bounds() {
    let half_sizes = [
        ("orthographic", [1.0, 1.0]),
        ("stereographic", [2.0, 2.0]),
        ("mollweide", [8_f64.sqrt(), 2_f64.sqrt()]),
        ("mercator", [std::f64::consts::PI; 2]),
        // These two are from pyproj.
        ("robinson", [2.666_27, 1.352_3]),
        ("equal-earth", [2.706_63, 1.317_36]),
    ];
    for (name, half) in half_sizes {
        let bounds = world(name, Some([-40.0, 45.0])).domain().bounds().unwrap();
        for (i, half) in half.into_iter().enumerate() {
            let errors = [bounds.max()[i] / RADIUS - half, bounds.min()[i] / RADIUS + half];
            assert!(errors.iter().all(|error| error.abs() < 2e-4), "{name}: {errors:?}");
        }
    }
}

#[test]
fn a_region_across_the_date_line_is_centred_and_in_one_piece() {
    let pacific = region("170,200,-10,10");
    let map = Map::new(&Projection::geographic(), &pacific, &MapKind::Mercator, None).unwrap();
    assert!((map.domain().bounds().unwrap().max()[0] / RADIUS - 15_f64.to_radians()).abs() < 1e-6);
    let window = world("mercator", None).window_of(pacific.bounds().unwrap()).unwrap();
    assert!((window.size()[0] / RADIUS - 30_f64.to_radians()).abs() < 1e-6);
}

#[test]
fn only_a_cap_round_one_pole_is_usually_polar() {
    let usual = |text| Map::usual_kind(&Projection::geographic(), &region(text));
    assert_eq!(usual("0,360,-80,-50"), Some(MapKind::Stereographic));
    assert_eq!(
        [usual("0,360,-80,90"), usual("0,90,60,90"), usual("0,360,10,40")],
        [None, None, None]
    );
}

#[test]
fn on_the_sky_longitude_grows_to_the_left() {
    let map =
        Map::new(&Projection::sky(), &region("0,360,-90,90"), &MapKind::Mollweide, None).unwrap();
    assert!(map.to_point([30.0, 0.0])[0] < 0.0);
    assert!(map.project(from_fn(|_, _| [1.0, 0.0])).at([0.0, 0.0])[0] < -0.999);
}

#[test]
fn what_cannot_be_shown_is_refused() {
    let europe = region("0,30,40,60");
    let map = |kind, center| Map::new(&Projection::geographic(), &europe, &kind, Some(center));
    assert!(matches!(map(MapKind::Orthographic, [-170.0, -50.0]), Err(Error::Hidden { .. })));
    assert!(matches!(map(MapKind::Orthographic, [45.0, 120.0]), Err(Error::Center { .. })));
    assert!(matches!(map(MapKind::Native, [0.0, 0.0]), Err(Error::FixedCenter { .. })));
    assert!("peters".parse::<MapKind>().unwrap_err().to_string().contains("equal-earth"));
}

#[test]
fn the_limb_of_a_globe_is_a_whole_circle() {
    let map = world("orthographic", Some([10.0, 20.0]));
    let pixel = RADIUS / 400.0;
    let limb = map.limb(Window::new(-7e6, 7e6, -7e6, 7e6).unwrap(), pixel);
    assert!(limb.iter().flatten().all(|[x, y]| (x.hypot(*y) - RADIUS).abs() < 0.1 * pixel));
    let length: f64 =
        limb.iter().map(|line| (line[0][0] - line[1][0]).hypot(line[0][1] - line[1][1])).sum();
    assert!((length / RADIUS - std::f64::consts::TAU).abs() < 1e-2);
}

#[test]
fn the_graticule_keeps_to_its_angles_and_never_jumps_across_the_map() {
    for map in every_map() {
        let window = map.domain().bounds().unwrap();
        let pixel = window.size()[0] / 500.0;
        let graticule = map.graticule(window, pixel);
        assert!(graticule.len() > 6, "{map:?}");
        for line in graticule {
            for pair in line.pieces().iter().flat_map(|piece| piece.windows(2)) {
                let middle = [0, 1].map(|i| pair[0][i].midpoint(pair[1][i]));
                let mut place = map.to_place(middle);
                place[line.axis()] = line.degrees();
                let [x, y] = map.to_point(place);
                let is_on_cut = (x + middle[0] - 2.0 * window.center()[0]).abs() < pixel;
                let [dx, dy] = [0, 1].map(|i| pair[1][i] - pair[0][i]);
                let aside = ((x - middle[0]) * dy - (y - middle[1]) * dx).abs() / dx.hypot(dy);
                let is_astray = (aside > 0.5 * pixel && !is_on_cut) || dx.abs() > 100.0 * pixel;
                assert!(!(is_astray && window.contains(middle)), "{map:?} at {place:?}");
            }
        }
    }
}

#[cfg(feature = "coastlines")]
#[test]
fn coastlines_pass_known_capes_and_gain_detail_with_the_scale() {
    let map = world("lonlat", None);
    // Cape Agulhas, Cabo da Roca and Cape Dezhnev, which lies beyond the date line.
    for [x, y] in [[20.0, -34.83], [-9.5, 38.78], [190.34, 66.08]] {
        let window = Window::new(x - 3.0, x + 3.0, y - 3.0, y + 3.0).unwrap();
        let counts = [(0.5, 0.7), (0.1, 0.2), (0.01, 0.07)].map(|(pixel, tolerance)| {
            let points: Vec<_> = map.coastlines(window, pixel).into_iter().flatten().collect();
            assert!(points.iter().any(|point| (point[0] - x).hypot(point[1] - y) < tolerance));
            points.iter().filter(|&&point| window.contains(point)).count()
        });
        assert!(counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
    }
}
