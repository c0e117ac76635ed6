//! MATLAB, whose arrays are stored column by column.

use super::convention::{Convention, Fact, Subject};

pub(super) struct Matlab;

impl Convention for Matlab {
    /// `meshgrid` makes arrays that are (y, x, z) in MATLAB, and so `[z, x, y]` in the file.
    fn is_x_first(&self, subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        let is_matlab = subject.file.format.starts_with("MATLAB");
        is_matlab.then(|| Fact::inferred(true, "MATLAB stores arrays column by column"))
    }
}
