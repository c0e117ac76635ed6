//! What every way to read has in common.

use crate::dataset::Dataset;
use crate::error::{Error, Outcome, refusal};
use crate::interpret::Context;
use crate::interpretation::{Answer, Record};
use crate::message::{Message, Setting};
use crate::read::on_its_own_mesh;
use crate::selection::Selection;

impl Dataset {
    /// Does some work with a fresh record, and names the files in any error.
    ///
    /// If the time step that it needs turns out to have a mesh of its own, it is done again on that.
    pub(super) fn work<T>(
        &self,
        selection: &Selection,
        work: impl Fn(&Context<'_, '_>, &Record) -> Outcome<T>,
    ) -> Result<T, Error> {
        self.attempt(selection, &work).or_else(|error| {
            let ([first], Some(file)) = (self.files(), on_its_own_mesh(error.kind())) else {
                return Err(error);
            };
            let mut moved = Self::from_files([file.with_path(first.path())])?;
            moved.coordinates.clone_from(&self.coordinates);
            moved.attempt(selection, &work)
        })
    }

    fn attempt<T>(
        &self,
        selection: &Selection,
        work: impl Fn(&Context<'_, '_>, &Record) -> Outcome<T>,
    ) -> Result<T, Error> {
        let record = Record::new();
        let result = work(&Context::new(self, selection, &record), &record)
            .map_err(|fault| self.error(fault))?;
        let warnings: Vec<Message> =
            record.interpretation().warnings().map(Answer::message).collect();
        if selection.strict && !warnings.is_empty() {
            return Err(self.error(refusal!(
                Strict,
                Setting::Strict,
                " allows no warning: ",
                Message::join(warnings, ". Also, ")
            )));
        }
        Ok(result)
    }
}
