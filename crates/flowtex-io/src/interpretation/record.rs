use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use super::answer::Answer;
use crate::dataset::{Values, Variable};
use crate::error::Result;

/// Everything that was decided in reading a dataset, with the evidence for each answer.
///
/// Notes, warnings and [`Selection::strict`](crate::Selection::strict) are all views of this record.
///
/// ```
/// use flowtex_io::{Dataset, Evidence, Question, Selection, Variable};
/// use ndarray::Array2;
///
/// let wind = |name, standard_name| {
///     let variable = Variable::from_array(name, &["y", "x"], Array2::<f32>::ones((2, 2)));
///     variable.map(|variable| variable.with_attribute("standard_name", standard_name))
/// };
/// let dataset = Dataset::from_variables([wind("a", "x_wind")?, wind("b", "y_wind")?]);
/// let interpretation = dataset.interpret(&Selection::new())?;
/// let basis = interpretation.answers().iter().find(|answer| answer.question() == Question::Basis);
/// assert_eq!(basis.map(|answer| answer.evidence()), Some(Evidence::Stated));
/// assert_eq!(interpretation.warnings().count(), 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interpretation {
    answers: Vec<Answer>,
    time: Option<String>,
    level: Option<String>,
}

impl Interpretation {
    /// Every answer, in the order of the questions.
    pub fn answers(&self) -> &[Answer] {
        &self.answers
    }

    /// The answers that leave the picture in doubt.
    pub fn warnings(&self) -> impl Iterator<Item = &Answer> {
        self.answers.iter().filter(|answer| answer.is_warning())
    }

    /// The time that is shown, where the file gives it: a date such as `2020-01-01T12:00`, or a
    /// number with its units.
    pub fn time(&self) -> Option<&str> {
        self.time.as_deref()
    }

    /// The level that is shown, such as `500 hPa`, where the file gives it.
    pub fn level(&self) -> Option<&str> {
        self.level.as_deref()
    }

    /// The notes and the warnings as sentences.
    pub(crate) fn sentences(&self) -> Vec<String> {
        let told = self.answers.iter().filter(|answer| answer.is_note() || answer.is_warning());
        told.map(|answer| answer.message().to_string()).collect()
    }
}

/// An [`Interpretation`] that is being written, and the time that has been spent on reading.
pub(crate) struct Record {
    interpretation: RefCell<Interpretation>,
    start: Instant,
    reading: Cell<Duration>,
}

impl Record {
    pub(crate) fn new() -> Self {
        Self { interpretation: RefCell::default(), start: Instant::now(), reading: Cell::default() }
    }

    pub(crate) fn add(&self, answer: Answer) {
        let answers = &mut self.interpretation.borrow_mut().answers;
        if !answers.contains(&answer) {
            answers.push(answer);
        }
    }

    pub(crate) fn note(&self, answer: Answer) {
        self.add(answer.as_note());
    }

    pub(crate) fn warn(&self, answer: Answer) {
        self.add(answer.as_warning());
    }

    pub(crate) fn set_time(&self, time: String) {
        self.interpretation.borrow_mut().time.get_or_insert(time);
    }

    pub(crate) fn set_level(&self, level: String) {
        self.interpretation.borrow_mut().level.get_or_insert(level);
    }

    pub(crate) fn interpretation(&self) -> Interpretation {
        let mut interpretation = self.interpretation.borrow().clone();
        interpretation.answers.sort_by_key(|answer| answer.question() as usize);
        interpretation
    }

    pub(crate) fn read(&self, variable: &Variable, indices: &[Option<usize>]) -> Result<Values> {
        let start = Instant::now();
        let values = variable.read(indices);
        self.reading.set(self.reading.get() + start.elapsed());
        values
    }

    pub(crate) fn read_all(&self, variable: &Variable) -> Result<Vec<f64>> {
        self.read(variable, &vec![None; variable.dimensions.len()]).map(Values::into_vec)
    }

    /// The time so far, less that spent on reading.
    pub(crate) fn preparation(&self) -> Duration {
        self.start.elapsed().saturating_sub(self.reading.get())
    }
}
