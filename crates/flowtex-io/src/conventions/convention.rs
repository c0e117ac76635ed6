//! The questions that a convention may be able to answer.

use super::catalog::Catalog;
use crate::dataset::{File, Variable};
use crate::interpretation::{Answer, Evidence, MaskTest, Question};
use crate::selection::{ComponentFrame, TensorOrder};
use crate::vocabulary::Role;

/// Something that is known about a dataset, and how.
#[derive(Clone, Debug)]
pub(crate) struct Fact<T> {
    pub value: T,
    pub evidence: Evidence,
    /// Words that follow "because".
    pub reason: String,
}

impl<T> Fact<T> {
    pub(crate) fn given(value: T) -> Self {
        Self { value, evidence: Evidence::Given, reason: "that was asked for".to_owned() }
    }

    pub(crate) fn stated(value: T, reason: impl Into<String>) -> Self {
        Self { value, evidence: Evidence::Stated, reason: reason.into() }
    }

    pub(crate) fn inferred(value: T, reason: impl Into<String>) -> Self {
        Self { value, evidence: Evidence::Inferred, reason: reason.into() }
    }

    pub(crate) fn assumed(value: T, reason: impl Into<String>) -> Self {
        Self { value, evidence: Evidence::Assumed, reason: reason.into() }
    }

    /// The answer that rests on this fact.
    pub(crate) fn answer(&self, question: Question, value: impl Into<String>) -> Answer {
        Answer::new(question, self.evidence, value).because(&self.reason)
    }
}

/// The arrays that a convention is asked about.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'c, 'd> {
    pub catalog: &'c Catalog<'d>,
    pub file: &'d File,
    /// The first component, or the only array.
    pub first: &'d Variable,
    pub second: Option<&'d Variable>,
}

impl<'d> Subject<'_, 'd> {
    /// The nearest variable that has one of these names, in any of the files.
    pub(crate) fn find(&self, names: &[&str]) -> Option<&'d Variable> {
        names.iter().find_map(|name| self.catalog.nearest(self.first, name))
    }

    /// The variable of this name in the subject's own file.
    pub(crate) fn sibling(&self, name: &str) -> Option<&'d Variable> {
        self.find(&[name]).filter(|other| other.file == self.first.file)
    }
}

/// The arrays that give the angle from east to a grid's x axis.
#[derive(Clone, Copy, Debug)]
pub(crate) enum GridAngle<'d> {
    Angle(&'d Variable),
    CosineAndSine([&'d Variable; 2]),
}

/// Arrays that mark a sample as missing where all of them meet a test.
pub(crate) struct Blanking<'d> {
    pub variables: Vec<&'d Variable>,
    pub test: MaskTest,
}

impl<'d> Blanking<'d> {
    pub(crate) fn new(variable: &'d Variable, test: MaskTest) -> Self {
        Self { variables: vec![variable], test }
    }
}

/// What a standard, or the habits of one program, imply. Each method has a default that knows
/// nothing.
pub(crate) trait Convention {
    /// What a variable is a coordinate of, where the usual names and attributes do not show it.
    fn role(&self, _file: &File, _variable: &Variable) -> Option<Role> {
        None
    }

    /// How surely a variable belongs to the field that the user wants: 0 is surest.
    fn rank(&self, _subject: Subject<'_, '_>) -> Option<usize> {
        None
    }

    /// The basis of the components, or the meaning of the angles.
    fn frame(&self, _subject: Subject<'_, '_>) -> Option<Fact<ComponentFrame>> {
        None
    }

    fn grid_angle<'d>(&self, _subject: Subject<'_, 'd>) -> Option<GridAngle<'d>> {
        None
    }

    /// For a dimension that counts the faces of cells, how many cells the first face lies beyond the
    /// first centre.
    fn face_offset(&self, _dimension: &str) -> Option<f64> {
        None
    }

    /// The array that is 0 at the faces of the subject's grid that are walls or coast.
    fn face_mask<'d>(&self, _subject: Subject<'_, 'd>) -> Option<&'d Variable> {
        None
    }

    /// Whether the vectors have a sign.
    fn has_sign(&self, _subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        None
    }

    /// Whether y grows down the picture.
    fn y_down(&self, _subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        None
    }

    /// Whether arrays that do not name their dimensions are `[x, y]`.
    fn is_x_first(&self, _subject: Subject<'_, '_>) -> Option<Fact<bool>> {
        None
    }

    fn tensor_order(&self, _subject: Subject<'_, '_>) -> Option<Fact<TensorOrder>> {
        None
    }

    fn blanking<'d>(&self, _subject: Subject<'_, 'd>) -> Vec<Fact<Blanking<'d>>> {
        Vec::new()
    }

    /// The instant of each time step, where the file has dates as text.
    fn instants(&self, _subject: Subject<'_, '_>) -> Option<Vec<f64>> {
        None
    }
}
