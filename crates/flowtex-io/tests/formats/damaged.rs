//! Whatever is done to a file, reading it gives a field or an error.

use flowtex_raster::{Framing, Size};
use proptest::prelude::*;

use crate::*;
use flowtex_testkit::files::*;

/// One file of each format. The binary ones come first.
pub(crate) fn samples() -> Vec<Vec<u8>> {
    let [u, v] = components(&XS, &YS);
    let both = interleaved(&[&u, &v]);
    vec![
        npy("<f4", "False", &[3, 4, 2], &both),
        npz(&[("u", &[3, 4], &u), ("v", &[3, 4], &v), ("x", &[4], &XS)]),
        flo(4, 3, &both),
        nifti(&[4.0, 3.0, 1.0, 2.0], 0.0, &[&*u, &*v].concat()),
        maps::ugrid(&[1.0, 2.0, 4.0, -1.0, 1.0, 4.0, 3.0, -1.0]),
        vtk::cube(true, &vtk::VOXEL, 11.0),
        fits("SIMPLE=T BITPIX=-32 NAXIS=3 NAXIS1=4 NAXIS2=3 NAXIS3=2", ">f4", &[u, v].concat()),
        vtk::cube(false, &vtk::VOXEL, 11.0),
        vtk::image("raw", "LZ4", "<i4"),
        vtk::image("binary", "ZLib", "<i8"),
        vtk::upright_mesh().into_bytes(),
        tables::text("x [m],y [m],u,v\n", ",", "").into_bytes(),
        tables::tecplot("N=12, E=2, F=FEBLOCK, ET=TRIANGLE", "1 10 12\n1 12 3\n").into_bytes(),
    ]
}

/// Draws the file if it can be read, and otherwise checks that the error names it.
pub(crate) fn survive(bytes: &[u8]) {
    match try_read(&[("damaged", bytes)], &Selection::new()) {
        Ok(reading) => {
            if let Ok(view) =
                Framing::new().size(Size::Exact(12, 12)).view(&reading.field().domain())
            {
                let image =
                    flowtex_lic::Lic::new().length(4.0).render(&reading.field(), &view).unwrap();
                assert!(image.values().iter().all(|value| !value.is_infinite()));
            }
        }
        Err(message) => assert!(message.contains("damaged: "), "{message}"),
    }
}

/// `cargo xtask fuzz` starts from the files that this leaves.
#[test]
fn the_seeds_for_fuzzing_are_sound() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("seeds");
    std::fs::create_dir_all(&folder).unwrap();
    for (index, file) in samples().iter().enumerate() {
        let path = folder.join(index.to_string());
        std::fs::write(&path, file).unwrap();
        assert!(Dataset::open([path]).unwrap().variables().count() > 0);
    }
}

#[test]
fn a_binary_file_that_is_cut_short_is_refused() {
    for (index, file) in samples().iter().enumerate().take(6) {
        assert!(try_read(&[("whole", file)], &Selection::new()).is_ok(), "sample {index}");
        for len in (0..file.len() - 1).step_by(3) {
            assert!(
                try_read(&[("cut", &file[..len])], &Selection::new()).is_err(),
                "{len} bytes of sample {index}"
            );
        }
    }
}

proptest! {
    #![proptest_config(flowtex_testkit::properties(300))]

    #[test]
    fn changed_bytes_give_a_field_or_an_error(
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), b'0'..=b'9', Just(255), Just(0)]), 1..4),
    ) {
        for mut file in samples() {
            changes.iter().for_each(|(place, byte)| *place.get_mut(&mut file) = *byte);
            survive(&file);
        }
    }
}
