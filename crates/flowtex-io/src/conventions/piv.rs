//! Programs for particle image velocimetry: OpenPIV, PIVlab, Insight, DaVis and DynamicStudio.

use super::convention::{Blanking, Convention, Fact, Subject};
use crate::dataset::{File, Variable};
use crate::interpretation::MaskTest;
use crate::vocabulary::Role;

pub(super) struct Piv;

impl Convention for Piv {
    fn role(&self, file: &File, variable: &Variable) -> Option<Role> {
        match pivlab_frame(file, variable)?.0.as_str() {
            "x" => Some(Role::X),
            "y" => Some(Role::Y),
            _ => None,
        }
    }

    /// PIVlab's first frame comes before the others, and validated vectors before raw ones.
    fn rank(&self, subject: Subject<'_, '_>) -> Option<usize> {
        let (stem, frame) = pivlab_frame(subject.file, subject.first)?;
        match (stem.as_str(), frame.as_str()) {
            ("u", "0" | "filtered") => Some(0),
            ("u", "original") => Some(1),
            _ => Some(3),
        }
    }

    /// PIVlab counts y down the image unless it was calibrated the other way. It writes the top
    /// row first, so the order of the rows tells.
    fn y_down(&self, subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        let y = match pivlab_frame(subject.file, subject.first) {
            Some((_, frame)) => subject.sibling(&format!("y_{frame}")).or(subject.sibling("y"))?,
            None if is_pivlab(subject) => subject.sibling("y")?,
            None => return None,
        };
        let values = y.values().ok()?;
        let rises = values.first()? < values.last()?;
        rises.then(|| Fact::inferred(true, "PIVlab measures y from the top of the image"))
    }

    fn blanking<'d>(&self, subject: Subject<'_, 'd>) -> Vec<Fact<Blanking<'d>>> {
        let frame = pivlab_frame(subject.file, subject.first).map(|(_, frame)| frame);
        let is_table = subject.first.attribute("original_name").is_some();
        let flag = |variable: &'d Variable| {
            let key = match pivlab_frame(subject.file, variable) {
                Some((stem, own)) => (Some(own) == frame).then_some(stem)?,
                None => variable.key().chars().filter(|c| c.is_alphanumeric()).collect(),
            };
            // Outside tables, names such as `mask` mean too many things.
            if !(is_table || key.starts_with("typevector"))
                || variable.shape() != subject.first.shape()
            {
                return None;
            }
            let (words, test) = flag_rule(subject.file, &key, variable)?;
            Some(Fact::inferred(
                Blanking::new(variable, test),
                format!("{} {words}", variable.name),
            ))
        };
        let mut rules: Vec<_> = subject.file.variables.iter().filter_map(flag).collect();
        if subject.file.format.starts_with("DaVis")
            && let (Some(u), Some(v)) = (subject.sibling("u"), subject.sibling("v"))
        {
            let blanking = Blanking { variables: vec![u, v], test: MaskTest::ZERO };
            rules.push(Fact::inferred(blanking, "both components are 0"));
        }
        rules
    }
}

fn is_pivlab(subject: Subject<'_, '_>) -> bool {
    let format = &subject.file.format;
    format.starts_with("PIVlab")
        || format.starts_with("MATLAB")
            && subject.find(&["typevector", "typevector_original"]).is_some()
}

/// The stem and the ending of a name such as `u_0` or `u_filtered`, in a file that PIVlab saved.
fn pivlab_frame(file: &File, variable: &Variable) -> Option<(String, String)> {
    if !file.format.starts_with("MATLAB") && file.format != "HDF5" {
        return None;
    }
    let key = variable.key();
    let (stem, frame) = key.rsplit_once('_')?;
    let is_frame =
        frame.parse::<usize>().is_ok() || ["original", "filtered", "smoothed"].contains(&frame);
    let has_flags = || file.variables.iter().any(|other| other.name.starts_with("typevector"));
    (is_frame && ["x", "y", "u", "v", "typevector"].contains(&stem) && has_flags())
        .then(|| (stem.to_owned(), frame.to_owned()))
}

/// What marks a bad vector in a column of flags, in words and as a test.
fn flag_rule(file: &File, key: &str, column: &Variable) -> Option<(&'static str, MaskTest)> {
    // Old OpenPIV calls a column of signal-to-noise ratios `mask`.
    let holds_flags = || {
        let is_flag = |value: &f64| value.is_nan() || (value.fract() == 0.0 && value.abs() < 16.0);
        column.values().is_ok_and(|values| values.iter().all(is_flag))
    };
    match key {
        "chc" => Some(("is not above 0", MaskTest::Where(|value| value <= 0.0))),
        "valid" | "isvalid" | "typevector" | "vectortype" => Some(("is 0", MaskTest::ZERO)),
        "flag" | "flags" | "mask" | "masked" | "invalid" | "outlier" if holds_flags() => {
            Some(("is not 0", MaskTest::Where(|value| value.abs() > 0.0)))
        }
        // 16 marks a vector that was substituted from its neighbours.
        "status" if file.format.starts_with("Dantec") => {
            Some(("is neither 0 nor 16", MaskTest::Where(|value| value != 0.0 && value != 16.0)))
        }
        _ => None,
    }
}
