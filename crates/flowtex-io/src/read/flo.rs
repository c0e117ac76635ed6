//! Middlebury optical flow: a tag, the width, the height, and u and v for each pixel from the top.

use crate::dataset::{Blob, COMPONENT, Dimension, Number, Packed};
use crate::error::{Result, bail};
use crate::{File, Variable};

/// The format marks unknown flow with any value beyond this.
const UNKNOWN: f64 = 1e9;

pub(super) fn read(blob: &Blob) -> Result<File> {
    let size = Number::I32.decode(&blob.read(4..12)?, false).into_vec();
    if size.iter().any(|&side| side < 1.0) {
        bail!(Damaged, "its size is {} × {}", size[0], size[1]);
    }
    let shape = [size[1] as usize, size[0] as usize, 2];
    let dimensions = ["y", "x", COMPONENT]
        .iter()
        .zip(shape)
        .map(|(name, len)| Dimension::new(name, len))
        .collect();
    let flow =
        Variable::new("flow", dimensions, Packed::new(blob, 12, Number::F32, false, &shape)?);
    let flow = flow
        .with_number("valid_min", Some(-UNKNOWN))
        .with_number("valid_max", Some(UNKNOWN))
        .with_text("units", "px");
    Ok(File { y_down: true, ..File::new("Middlebury .flo", vec![flow]) })
}
