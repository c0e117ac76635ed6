//! Columns that repeat for each value of a parameter, such as COMSOL's `u (m/s) @ t=0.5`.

use super::{Column, Heading};
use crate::dataset::{Attribute, Dimension, Values};
use crate::{File, Variable};
use std::collections::HashMap;

/// What stands between a column's own title and its parameters.
const MARK: &str = " @ ";

/// Moves columns that differ only in their parameters into variables with one more dimension.
///
/// Nothing is moved unless every such quantity has the same parameters.
pub(super) fn stack(file: &mut File, columns: &mut Vec<Column>) {
    let mut quantities: Vec<(String, Vec<String>)> = Vec::new();
    let mut places = HashMap::new();
    for (title, label) in columns.iter().filter_map(parts) {
        let place = *places.entry(title.to_owned()).or_insert(quantities.len());
        if place == quantities.len() {
            quantities.push((title.to_owned(), Vec::new()));
        }
        quantities[place].1.push(label.to_owned());
    }
    let Some((_, labels)) = quantities.first() else { return };
    if quantities.iter().any(|(_, own)| own != labels) {
        return;
    }
    let (name, coordinates) = parameter(labels);
    if let [label] = &**labels {
        file.attributes.insert("parameters".to_owned(), label.as_str().into());
        file.attributes.extend(coordinates.map(|values| (name, Attribute::Reals(values))));
        for column in columns {
            if let Some((title, _)) = parts(column) {
                column.heading = Heading::new(title);
            }
        }
        return;
    }
    let mut stacks = vec![Vec::new(); quantities.len()];
    for column in columns.extract_if(.., |column| parts(column).is_some()) {
        if let Some((title, _)) = parts(&column) {
            stacks[places[title]].extend_from_slice(&column.values);
        }
    }
    for ((title, _), values) in quantities.iter().zip(stacks) {
        let shape = [labels.len(), values.len() / labels.len()];
        let dimensions =
            vec![Dimension::new(&name, shape[0]), Dimension::new(super::POINT, shape[1])];
        let heading = Heading::new(title);
        let variable =
            Variable::new(&heading.name, dimensions, Values::from(values).reshaped(&shape));
        file.variables.push(heading.describe(variable));
    }
    file.variables.extend(coordinates.map(|values| Variable::list(&name, &name, values)));
}

fn parts(column: &Column) -> Option<(&str, &str)> {
    column.heading.title.split_once(MARK)
}

/// The name and the values of the one parameter that tells the labels apart, if there is one.
fn parameter(labels: &[String]) -> (String, Option<Vec<f64>>) {
    let settings = |label: &'_ str| -> Vec<(String, f64)> {
        let pairs = label.split([' ', ',', ';']).filter_map(|word| word.split_once('='));
        pairs.filter_map(|(name, value)| Some((name.to_owned(), value.parse().ok()?))).collect()
    };
    let all: Vec<_> = labels.iter().map(|label| settings(label)).collect();
    let distinct = |(place, (name, _)): (usize, &(String, f64))| {
        let value = |own: &Vec<(String, f64)>| own.get(place).filter(|s| s.0 == *name).map(|s| s.1);
        let values: Vec<f64> = all.iter().map(value).collect::<Option<_>>()?;
        let is_ordered = values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);
        is_ordered.then(|| (if name == "t" { "time" } else { name }.to_owned(), Some(values)))
    };
    all[0].iter().enumerate().find_map(distinct).unwrap_or(("solution".to_owned(), None))
}
