use crate::diagnostic::{Diagnostic, Problem};

/// Why nothing was changed.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Refusal {
    #[error("{0}")]
    Because(String),
    /// The errors that the change would add, shown in the text that was not written.
    #[error("{}", .0.first().map(|problem| problem.diagnostic.summary()).unwrap_or_default())]
    WouldBreak(Vec<Problem>),
}

impl Refusal {
    pub(crate) fn because<T>(reason: impl Into<String>) -> Result<T, Self> {
        Err(Self::Because(reason.into()))
    }
}

impl From<Diagnostic> for Refusal {
    fn from(problem: Diagnostic) -> Self {
        Self::Because(problem.summary())
    }
}

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self::WouldBreak(vec![problem])
    }
}
