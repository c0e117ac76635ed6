//! Public files, against the values that their formats' own libraries read.

use flowtex_io::{Plane, Stokes};
use flowtex_raster::View;
use flowtex_testkit::{Random, real_file};

use crate::*;

/// A file, a variable, an index and its value.
const SPOTS: &[(&str, &str, &[usize], f64)] = &[
    ("netcdf/uv300.nc", "U", &[0, 39, 87], 35.848312),
    ("netcdf/uv300.nc", "V", &[0, 39, 87], -0.43474773),
    ("netcdf/pop.nc", "urot", &[100, 287], -6.3065982),
    ("netcdf/pop.nc", "vrot", &[100, 287], -0.22851484),
    ("netcdf/941110_UV.cdf", "u", &[22, 45], 4.5545959),
    ("netcdf/941110_UV.cdf", "v", &[22, 45], 7.4916992),
    ("netcdf/example_data_HIT.nc", "velocity_x", &[0, 79, 92], 0.19035296),
    ("netcdf/example_data_HIT.nc", "velocity_y", &[0, 79, 92], -0.77771533),
    ("netcdf/era5_1995-07-14T12.nc", "u10", &[32, 130], 2.5649919),
    ("netcdf/era5_1995-07-14T12.nc", "v10", &[32, 130], 2.2619206),
    ("netcdf/nc4uvt.nc", "U", &[0, 4, 21, 97], 6.7748075),
    ("netcdf/nc4uvt.nc", "V", &[0, 4, 21, 97], 0.40463528),
    ("netcdf/WCOFS_subset.nc", "u_sur", &[1, 23, 18], -0.23435961),
    ("netcdf/WCOFS_subset.nc", "v_sur", &[1, 23, 18], 0.10197078),
    ("netcdf/tri_grid_example-FVCOM.nc", "u", &[3, 2, 0], 0.0010628697),
    ("netcdf/tri_grid_example-FVCOM.nc", "v", &[3, 2, 0], 0.0082893884),
    ("vtk/su2_airfoil_flow.vtu", "Velocity", &[20984, 0], 0.81600356),
    ("vtk/skfem_ex18_velocity.vtk", "velocity", &[184, 0], 0.023466542),
    ("vtk/SurfaceVectors.vtk", "V", &[122, 2], -5.0),
    ("vtk/disk_out_ref_surface.vtp", "V", &[474, 2], -5.0),
    ("vtk/plate.vtk", "mode1", &[94, 1], 0.92286998),
    ("vtk/plate.vtk", "mode2", &[94, 0], 0.92808998),
    ("vtk/carotid.vtk", "vectors", &[13, 24, 38, 0], 0.006091),
    ("vtk/kitchen.vtk", "velocity", &[3431, 1], 0.0067143771),
    ("vtk/RectGrid2.vtk", "vectors", &[4, 0, 0, 0], 0.29420501),
    ("vtk/StructuredGrid.vts", "Momentum", &[220, 0], 90.146652),
    ("vtk/cth.vtr", "X Velocity", &[27, 27, 76], 52472.188),
    ("vtk/cth.vtr", "Y Velocity", &[27, 52, 69], 2463.9331),
    ("vtk/cth.vtr", "Z Velocity", &[27, 37, 60], 30536.328),
    ("vtk/amr_block0.vti", "VectorXYZ", &[0, 2, 2, 1], 0.83333328),
    ("vtk/notch_stress_fixed.vtk", "Nodal Stress", &[1061, 0], 990765.12),
    ("vtk/tensors.vtk", "tensors1", &[2, 0], 1.0),
    ("fits/Taurusfwhm10_Qmap.fits", "Taurusfwhm10_Qmap", &[172, 546], 0.033117309),
    ("fits/Taurusfwhm10_Umap.fits", "Taurusfwhm10_Umap", &[172, 546], 0.059717264),
    ("fits/Taurusfwhm5_logNHmap.fits", "Taurusfwhm5_logNHmap", &[172, 546], 21.486986),
    ("piv/openpiv_caseA.txt", "v", &[1493], -2.7656),
    ("piv/openpiv_exp1_001_b.txt", "u", &[363], -0.8977),
    ("piv/insight_Run000001.vec", "U", &[3159], -0.070222),
    ("piv/davis_B00001.txt", "v", &[2203], -1.18979),
    ("piv/tecplot_dim_vel_000010.dat", "VY", &[34015], -40.4496),
    ("piv/openfoam_Ub_planeZ.raw", "Ub_x", &[5500], 0.038566),
    ("npy/aneurysm_486_CFD.npz", "U", &[5050, 0], 0.143778),
    ("nifti/dmri_explorer_tensor.nii.gz", "dmri_explorer_tensor", &[3, 4, 12, 8], -8.5603169e-05),
];

fn files() -> Vec<&'static str> {
    let mut files: Vec<_> = SPOTS.iter().map(|spot| spot.0).collect();
    files.dedup();
    files
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn spot_values_match() {
    for &(file, name, index, expected) in SPOTS {
        let dataset = Dataset::open([real_file(file)]).unwrap();
        let variable = dataset.variables().find(|variable| variable.name() == name).expect(name);
        let value = variable.values().unwrap()[index];
        assert!(
            (value / expected - 1.0).abs() < 4e-6,
            "{name} of {file} is {value}, not {expected}"
        );
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn every_file_is_drawn() {
    for file in files().into_iter().filter(|file| !file.starts_with("fits")) {
        let selection = match file {
            "vtk/plate.vtk" => Selection::new().vectors("mode2").project(Plane::Y),
            "vtk/disk_out_ref_surface.vtp" => Selection::new().project(Plane::X),
            _ => Selection::new(),
        };
        let field = Dataset::open([real_file(file)]).unwrap().read(&selection).unwrap().field();
        let view = View::fit(field.domain().bounds().unwrap(), 200).unwrap();
        let image = flowtex_lic::Lic::new().render(&field, &view).unwrap();
        let drawn = image.values().iter().filter(|value| value.is_finite()).count();
        assert!(4 * drawn > image.values().len(), "{file}");
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn values_lie_where_their_coordinates_say() {
    let cases = [
        ("netcdf/941110_UV.cdf", [45.0, -35.0], [4.5545959, 7.4916992]),
        ("netcdf/era5_1995-07-14T12.nc", [-92.5, 42.0], [2.5649919, 2.2619206]),
        ("netcdf/example_data_HIT.nc", [92.0, 79.0], [0.19035296, -0.77771533]),
        ("piv/insight_Run000001.vec", [12.4992, -10.9368], [0.045017, -0.017028]),
        ("vtk/su2_airfoil_flow.vtu", [0.55451083, 1.1768117], [1.0751901, -0.0064875134]),
        ("vtk/SurfaceVectors.vtk", [-1.6, 10.159999], [0.0, -5.0]),
    ];
    for (file, point, expected) in cases {
        let reading = Dataset::open([real_file(file)]).unwrap().read(&Selection::new()).unwrap();
        assert_near(reading.field().at(point), expected);
    }
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn colour_may_come_from_another_file() {
    let names = ["Taurusfwhm10_Qmap", "Taurusfwhm10_Umap", "Taurusfwhm5_logNHmap"];
    let dataset = Dataset::open(names.map(|name| real_file(&format!("fits/{name}.fits")))).unwrap();
    let reading = dataset.read(&Selection::new().stokes(Stokes::Cosmo)).unwrap();
    let density = dataset.read_scalar(names[2], &reading).unwrap().field();
    assert!((density.at([546.0, 172.0]) - 21.486986).abs() < 1e-5);
}

#[test]
#[ignore = "needs FLOWTEX_TEST_DATA"]
fn damaged_copies_give_a_picture_or_an_error() {
    let mut random = Random::new(1);
    for file in files() {
        let whole = std::fs::read(real_file(file)).unwrap();
        for round in 0..12 {
            // Most of a file's structure is near its start.
            let mut place = || (random.uniform().powi(4) * whole.len() as f64) as usize;
            let mut copy = whole.clone();
            match round % 4 {
                0 => copy.truncate(place()),
                _ => (0..8).for_each(|i| copy[place()] ^= 1 << i),
            }
            damaged::survive(&copy);
        }
    }
}
