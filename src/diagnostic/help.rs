//! What a diagnostic tells the user to do.

use std::fmt;

use super::excerpt;

/// One line of help. Suggested text is kept apart from the words around it, so that an editor can offer it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Help {
    /// A sentence that is shown as it is.
    Advice(String),
    /// What the fix may get wrong. It is said again when the fix is applied.
    Caveat(String),
    /// Text that would be valid here.
    Write(String),
    /// The two valid texts that an ambiguous one may stand for.
    WriteEither([String; 2]),
    /// The known word that is closest to a misspelled one.
    DidYouMean(String),
}

impl fmt::Display for Help {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Advice(sentence) | Self::Caveat(sentence) => f.write_str(sentence),
            Self::Write(text) => write!(f, "write `{}`", excerpt(text)),
            Self::WriteEither([one, other]) => {
                write!(f, "this can be read in two ways: write `{one}` or `{other}`")
            }
            Self::DidYouMean(word) => write!(f, "did you mean `{word}`?"),
        }
    }
}
