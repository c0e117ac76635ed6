//! Text tables: CSV and its relatives, the exports of PIV programs, and Tecplot.
//!
//! `text` decodes the bytes, `dialect` finds how cells and numbers are written, `rows` or
//! `tecplot` reads the columns, `heading` names them, and `flags` blanks the bad vectors.

mod dialect;
mod flags;
mod heading;
mod rows;
mod tecplot;
mod text;

use crate::dataset::POINT;
use crate::error::Result;
use crate::{File, Variable};
use heading::Heading;

struct Column {
    heading: Heading,
    values: Vec<f64>,
    /// What the values belong to.
    dimension: &'static str,
}

impl Column {
    fn new(title: &str, values: Vec<f64>) -> Self {
        Self { heading: Heading::new(title), values, dimension: POINT }
    }
}

pub(super) fn read(bytes: &[u8]) -> Result<File> {
    let text = text::decode(bytes)?;
    let (mut file, mut columns) =
        if tecplot::recognizes(&text) { tecplot::read(&text)? } else { rows::read(&text)? };
    flags::blank(&mut file, &mut columns);
    for Column { heading, values, dimension } in columns {
        let variable = Variable::list(&heading.name, dimension, values);
        file.variables.push(
            variable.with_text("units", &heading.units).with_text("original_name", &heading.title),
        );
    }
    file.is_volume = true;
    Ok(file)
}
