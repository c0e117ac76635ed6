use flowtex_field::from_fn;
use flowtex_io::StillWriter;
use flowtex_paint::{Basemap, Paint};
use flowtex_raster::{Schedule, View};

use crate::*;

#[test]
fn every_reference_system_layout_and_codec_gives_the_same_wind() {
    assert_all_give_the_wind(&files("tif"), &Selection::new(), None);
}

#[test]
fn a_written_map_is_read_back_at_the_same_place() {
    let kinds = ["lonlat", "mercator", "orthographic", "stereographic", "lambert", "robinson"];
    let strings = [
        "+proj=utm +zone=32 +ellps=WGS84",
        "+proj=stere +lat_0=90 +lat_ts=70 +lon_0=-45 +units=km",
    ];
    let europe = Dataset::open([file("scan0.grib2")])
        .unwrap()
        .read(&Selection::new())
        .unwrap()
        .field()
        .domain();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("map.tif");
    for kind in kinds.into_iter().chain(strings) {
        let map =
            Map::new(&Projection::geographic(), &europe, &kind.parse().unwrap(), None).unwrap();
        let view = View::fit(map.domain().bounds().unwrap(), 24).unwrap();
        let renderer = flowtex_lic::Lic::new().renderer(from_fn(|_, _| [1.0, 0.0]), &view).unwrap();
        let painter = Paint::new().basemap(Basemap::new(&map)).painter(&view).unwrap();
        StillWriter::new(&path, &*renderer, &painter).unwrap().save(&Schedule::new()).unwrap();

        let dataset = Dataset::open([&path]).unwrap();
        let variable = |name: &str| dataset.variables().find(|variable| variable.name() == name);
        let system = match variable("crs").and_then(|crs| crs.attribute("proj4_params")) {
            Some(Attribute::Text(definition)) => Projection::from_proj_string(definition).unwrap(),
            _ => Projection::geographic(),
        };
        let found =
            system.inverse(["x", "y"].map(|name| variable(name).unwrap().values().unwrap()[[8]]));
        let lattice = view.lattice(view.area());
        let expected = map.to_place([lattice.x(8), lattice.y(view.height() - 9)]);
        assert!((found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-7, "{kind}: {found:?}");
    }
}
