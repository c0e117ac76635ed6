//! The arrays, dimensions and attributes that each reader gives, before any is given a meaning.
//!
//! The files in `written/` come from other programs' libraries, by way of the scripts there.

mod cells;
mod collections;
mod foreign;
mod hdf5;
mod matlab;
mod tables;
mod vtk;
mod workbooks;

use flowtex_io::{Attribute, Dataset, File, Variable};
use ndarray::ArrayD;
use std::path::{Path, PathBuf};

fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

#[track_caller]
fn open(name: &str) -> File {
    Dataset::open([path(name)]).unwrap().files()[0].clone()
}

#[track_caller]
fn parse(bytes: impl Into<Vec<u8>>) -> File {
    File::from_bytes("field", bytes).unwrap()
}

#[track_caller]
fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    File::from_bytes("field", bytes).unwrap_err().to_string()
}

#[track_caller]
fn variable<'f>(file: &'f File, name: &str) -> &'f Variable {
    let found = file.variables().iter().find(|variable| variable.name() == name);
    found.unwrap_or_else(|| panic!("no {name} in {:?}", file.variables()))
}

#[track_caller]
fn values(file: &File, name: &str) -> ArrayD<f64> {
    variable(file, name).values().unwrap()
}

#[track_caller]
fn list(file: &File, name: &str) -> Vec<f64> {
    values(file, name).into_iter().collect()
}

#[track_caller]
fn dimensions<'f>(file: &'f File, name: &str) -> Vec<&'f str> {
    variable(file, name).dimensions().iter().map(|dimension| dimension.name()).collect()
}

fn text(text: &str) -> Attribute {
    Attribute::Text(text.to_owned())
}
