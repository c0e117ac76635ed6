//! What the tests and benchmarks share: scenes, a plain oracle, and measures of pictures.
//!
//! Nothing here uses the code that it judges.

pub mod files;
mod measure;
mod oracle;
pub mod practice;
mod properties;
mod scene;

pub use measure::{
    border_loss, correlation, deviation, direction_error, inner, mean, shifted_correlation,
    zoom_correlation,
};
pub use oracle::exact_lic;
pub use properties::properties;
pub use scene::{Random, Scene, tabulate, white_noise};

/// The path of a real data file, under the folder that `FLOWTEX_TEST_DATA` names.
///
/// # Panics
/// If that variable is not set.
pub fn real_file(name: &str) -> std::path::PathBuf {
    let folder =
        std::env::var_os("FLOWTEX_TEST_DATA").expect("set FLOWTEX_TEST_DATA to the data folder");
    std::path::Path::new(&folder).join(name)
}
