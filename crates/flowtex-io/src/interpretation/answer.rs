use flowtex_field::named;

use crate::message::Message;

/// What must be known before a dataset can be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question {
    /// Which arrays are the components, and do they have a sign?
    Components,
    /// Where are the samples?
    Place,
    /// In which basis are the components?
    Basis,
    /// Which samples are missing?
    Missing,
    /// Which time, level and plane are shown?
    Section,
    /// What else was noticed in the files or the values?
    Content,
}

named!(Question, "question", {
    Components => "components", Place => "place", Basis => "basis", Missing => "missing",
    Section => "section", Content => "content",
});

/// How an answer is known, from the surest to the least sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Evidence {
    /// The [`Selection`](crate::Selection) says so.
    Given,
    /// The file says so.
    Stated,
    /// It follows from names, from values, or from the signature of the program that wrote the file.
    Inferred,
    /// Nothing says so, and it is the usual case.
    Assumed,
}

named!(Evidence, "evidence", {
    Given => "given", Stated => "stated", Inferred => "inferred", Assumed => "assumed",
});

/// How much attention an answer deserves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Notice {
    Quiet,
    Note,
    Warning,
}

/// One thing that was decided about a dataset, with the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    question: Question,
    evidence: Evidence,
    value: String,
    reason: String,
    advice: Option<Message>,
    notice: Notice,
}

impl Answer {
    pub(crate) fn new(question: Question, evidence: Evidence, value: impl Into<String>) -> Self {
        let reason = if evidence == Evidence::Given { "that was asked for" } else { "" };
        Self {
            question,
            evidence,
            value: value.into(),
            reason: reason.to_owned(),
            advice: None,
            notice: Notice::Quiet,
        }
    }

    pub(crate) fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), ..self }
    }

    pub(crate) fn advise(self, advice: Message) -> Self {
        Self { advice: Some(advice), ..self }
    }

    pub(crate) fn as_note(&self) -> Self {
        Self { notice: Notice::Note, ..self.clone() }
    }

    pub(crate) fn as_warning(&self) -> Self {
        Self { notice: Notice::Warning, ..self.clone() }
    }

    /// The question that this answers.
    pub fn question(&self) -> Question {
        self.question
    }

    /// How the answer is known.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// What was decided, such as "the components are along the grid".
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Why, as words that follow "because". It is empty where the value says it all.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// How to decide otherwise, or how to settle a doubt.
    pub fn advice(&self) -> Option<&Message> {
        self.advice.as_ref()
    }

    /// Whether the user should hear of this, though nothing is in doubt.
    pub fn is_note(&self) -> bool {
        self.notice == Notice::Note
    }

    /// Whether the picture may be wrong.
    ///
    /// That is so after an assumption that could turn the vectors by more than 2°, mirror them or
    /// move them, and after a setting that contradicts the file or has no effect.
    pub fn is_warning(&self) -> bool {
        self.notice == Notice::Warning
    }

    /// The value, the reason and the advice as one sentence.
    pub fn message(&self) -> Message {
        let decision = match self.reason.as_str() {
            "" => self.value.clone(),
            reason => format!("{}, because {reason}", self.value),
        };
        Message::join(std::iter::once(decision.into()).chain(self.advice.clone()), "; ")
    }
}
