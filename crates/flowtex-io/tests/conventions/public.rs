//! Public files, against spots that netCDF4, VTK, nibabel and pyproj gave.

use flowtex_io::Plane;
use flowtex_testkit::real_file;

use crate::*;

fn read_real(names: &str, selection: Selection) -> Reading {
    Dataset::open(names.split(' ').map(real_file)).unwrap().read(&selection).unwrap()
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn vectors_lie_where_other_readers_put_them_with_no_warning() {
    let spots = [
        ("netcdf/wrf_met_em.nc", [-107.294, 39.699], [-0.828, -1.246], 0.02),
        ("netcdf/icon_test.nc", [-36.0, 52.623], [4.991, 1.669], 0.01),
        ("netcdf/icon_test.nc", [144.0, -52.623], [7.564, -3.817], 0.01),
        ("netcdf/circumpolar_test.nc", [-89.640, 72.127], [-1.172, 0.530], 0.01),
        ("netcdf/circumpolar_test.nc", [32.513, 41.635], [1.665, 2.139], 0.01),
        ("netcdf/GYRE_grid_U.nc netcdf/GYRE_grid_V.nc", [-67.138, 27.315], [-0.133, 0.009], 0.02),
        ("piv/comsol_chip_velo.txt", [287.1439, 611.4034], [-9.4985e-7, -8.0901e-4], 1e-5),
        ("piv/test_pivlab.mat", [13.0, 16.0], [1.64688, 0.75453], 1e-4),
    ];
    for (names, point, expected, tolerance) in spots {
        assert_at(&read_real(names, Selection::new().strict(true)), point, expected, tolerance);
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_roms_grid_is_a_map_whatever_its_standard_names() {
    assert_bounds(
        &read_real("netcdf/WCOFS_subset.nc", Selection::new()),
        [-125.747, -123.193, 43.530, 46.063],
        1e-3,
    );
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_nest_moves_with_its_hurricane() {
    let reading =
        read_real("netcdf/wrf_mercator_sample.nc", Selection::new().select("Time", 3).strict(true));
    assert_at(&reading, [-90.484, 23.547], [12.816, 0.599], 0.02);
    assert_at(&reading, [-92.373, 24.778], [8.686, -9.828], 0.02);
    assert_eq!(reading.interpretation().time(), Some("2005-08-28T21:00"));
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn a_mesh_may_be_in_a_file_of_its_own() {
    let names = "netcdf/uice.fesom.1948.nc netcdf/vice.fesom.1948.nc netcdf/fesom.mesh.diag.nc";
    let reading = read_real(names, Selection::new());
    assert_at(&reading, [-17.458, 71.263], [-0.115, -0.170], 0.002);
    assert_eq!(warned(&reading), [Setting::Frame]);
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn fibres_from_fsl_are_not_mirrored() {
    let selection = Selection::new().slice((Plane::Z, -31.491)).mask("niivue_FA").strict(true);
    let reading = read_real("nifti/niivue_V1.nii.gz nifti/niivue_FA.nii.gz", selection);
    assert_along(&reading, [50.6, -3.0], 0.608_f64.atan2(0.794).to_degrees());
    let [u, v] = reading.field().at([-59.4, 25.6]);
    assert!(u * v < 0.0 && reading.field().at([85.0, -84.0])[0].is_nan());
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn pluto_names_its_components_by_number() {
    assert_eq!(
        read_real("vtk/pluto_field_loop.vtk", Selection::new().strict(true)).names(),
        "vx1, vx2, vx3"
    );
    let reading = read_real("vtk/pluto_field_loop.vtk", Selection::new().u("Bx1"));
    let [left, right, bottom, top] = bounds(&reading);
    let cell = [left + (right - left) * 72.5 / 128.0, bottom + (top - bottom) * 36.5 / 64.0];
    assert_at(&reading, cell, [-0.00041, 0.00098], 1e-5);
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn ordinary_files_give_no_warning() {
    let names = [
        "netcdf/uv300.nc",
        "netcdf/pop.nc",
        "netcdf/941110_UV.cdf",
        "netcdf/example_data_HIT.nc",
        "netcdf/era5_1995-07-14T12.nc",
        "netcdf/nc4uvt.nc",
        "netcdf/WCOFS_subset.nc",
        "netcdf/tri_grid_example-FVCOM.nc",
        "piv/openpiv_caseA.txt",
        "piv/insight_Run000001.vec",
        "piv/davis_B00001.txt",
        "vtk/su2_airfoil_flow.vtu",
        "vtk/carotid.vtk",
        "vtk/kitchen.vtk",
        "vtk/notch_stress_fixed.vtk",
        "npy/aneurysm_486_CFD.npz",
        "nifti/dmri_explorer_tensor.nii.gz",
    ];
    for name in names {
        assert_eq!(
            read_real(name, Selection::new()).interpretation().warnings().next(),
            None,
            "{name}"
        );
    }
}
