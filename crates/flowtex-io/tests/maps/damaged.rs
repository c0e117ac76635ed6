//! Whatever is done to a file, reading it gives a field or an error.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::*;

fn samples() -> Vec<PathBuf> {
    let gribs = ["reduced_part", "lambert", "hole"].map(|name| file(&format!("{name}.grib1")));
    let packings = [
        "complex_spatial_differencing",
        "png",
        "hole_jpeg",
        "hole_ccsds",
        "reduced_part",
        "mercator",
    ];
    let packings = packings.map(|name| file(&format!("{name}.grib2")));
    [gribs.to_vec(), packings.to_vec(), files("tif"), vec![file("partial.fits")]].concat()
}

fn read(bytes: &[u8]) -> Result<Reading, flowtex_io::Error> {
    Dataset::from_bytes("damaged", bytes)?.read(&Selection::new())
}

#[test]
fn a_grib_file_that_is_cut_short_is_refused() {
    for name in ["hole.grib1", "hole_jpeg.grib2"] {
        let bytes = std::fs::read(file(name)).unwrap();
        assert!(read(&bytes).is_ok());
        assert!((0..bytes.len()).step_by(5).all(|len| read(&bytes[..len]).is_err()), "{name}");
    }
}

fn changes() -> impl Strategy<Value = Vec<(Index, u8)>> {
    prop::collection::vec(
        (any::<Index>(), prop_oneof![any::<u8>(), b'0'..=b'9', Just(255), Just(0)]),
        1..4,
    )
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(32))]

    #[test]
    fn changed_bytes_give_a_field_or_an_error_that_names_the_file(changes in changes()) {
        for path in samples() {
            let mut bytes = std::fs::read(path).unwrap();
            changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
            prop_assert!(read(&bytes).err().is_none_or(|error| error.file() == "damaged"));
        }
    }

    #[test]
    fn so_do_changed_chunks_and_metadata(changes in changes(), store: Index, key: Index) {
        let parent = tempfile::tempdir().unwrap();
        let archive: PathBuf = store.get(&files("zip")).clone();
        let store = crate::zarr::unzip(&archive, parent.path());
        let keys = ["u/.zarray", "u/zarr.json", "u/0.0.0", "u/0/0/0", "u/c/0/0/0"].map(|key| store.join(key));
        let keys: Vec<_> = keys.into_iter().filter(|path| path.is_file()).collect();
        let mut bytes = std::fs::read(key.get(&keys)).unwrap();
        changes.iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = *byte);
        std::fs::write(key.get(&keys), bytes).unwrap();
        let reading = Dataset::open([&store]).and_then(|dataset| dataset.read(&Selection::new()));
        prop_assert!(reading.err().is_none_or(|error| error.file() == store.to_str().unwrap()));
    }
}
