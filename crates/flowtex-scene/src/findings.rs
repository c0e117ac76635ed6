//! What the user should hear about an input.

use flowtex::io::{Interpretation, Message};

/// Notes and warnings, each a sentence that names settings in backticks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// What was decided without doubt.
    pub notes: Vec<String>,
    /// What may make the picture wrong.
    pub warnings: Vec<String>,
}

impl Findings {
    /// The notes and the warnings among the answers of an interpretation.
    pub fn of(interpretation: &Interpretation) -> Self {
        let mut findings = Self::default();
        findings.add(interpretation);
        findings
    }

    pub(crate) fn add(&mut self, interpretation: &Interpretation) {
        for answer in interpretation.answers() {
            if answer.is_warning() {
                add_once(&mut self.warnings, in_backticks(&answer.message()));
            } else if answer.is_note() {
                add_once(&mut self.notes, in_backticks(&answer.message()));
            }
        }
    }
}

pub(crate) fn add_once(sentences: &mut Vec<String>, sentence: String) {
    if !sentences.contains(&sentence) {
        sentences.push(sentence);
    }
}

/// A message of the library, in the form that [`Spelling::apply`](crate::settings::Spelling::apply) takes.
pub fn in_backticks(message: &Message) -> String {
    message.spell(|setting, value| match value {
        Some(value) => format!("`{setting}={value}`"),
        None => format!("`{setting}`"),
    })
}
