//! Text tables: CSV and its relatives, the exports of PIV programs, and Tecplot.
//!
//! `text` decodes the bytes, `dialect` finds how cells and numbers are written, `rows` or
//! `tecplot` reads the columns, and `heading` names them.

mod dialect;
mod heading;
mod rows;
mod solutions;
mod tecplot;
mod text;

use crate::dataset::{POINT, check_memory};
use crate::error::Result;
use crate::{File, Variable};
use heading::Heading;

const MAX_COLUMNS: usize = 4096;

#[derive(Clone)]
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
    // A digit and a separator become eight bytes, in lists that grow by doubling.
    check_memory(bytes.len(), 4)?;
    let text = text::decode(bytes)?;
    if tecplot::recognizes(&text) {
        return tecplot::read(&text);
    }
    let (file, columns) = rows::read(&text::unbroken(&text))?;
    Ok(with_columns(file, columns))
}

fn with_columns(mut file: File, mut columns: Vec<Column>) -> File {
    solutions::stack(&mut file, &mut columns);
    let variables = columns.into_iter().map(|Column { heading, values, dimension }| {
        heading.describe(Variable::list(&heading.name, dimension, values))
    });
    file.variables.splice(..0, variables);
    File { is_volume: true, ..file }
}
