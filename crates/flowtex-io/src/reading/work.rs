//! What every way to read has in common.

use crate::dataset::Dataset;
use crate::error::{Error, Outcome, refusal};
use crate::interpret::Context;
use crate::interpretation::{Answer, Record};
use crate::message::{Message, Setting};
use crate::selection::Selection;

impl Dataset {
    /// Does some work with a fresh record, and names the files in any error.
    pub(super) fn work<'d, T>(
        &'d self,
        selection: &Selection,
        work: impl FnOnce(&Context<'_, 'd>, &Record) -> Outcome<T>,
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
