//! The declarations that an edit writes or removes, which the fronts list for the user.

use super::replacement::OffsetMap;
use crate::diagnostic::{FileName, Source, Span};
use crate::syntax::Keyword;

#[derive(Clone, Debug)]
pub(crate) struct TouchedDeclaration {
    pub(crate) file: FileName,
    /// The line on which it now stands, or stood before its removal. For a written declaration this is
    /// filled in when the draft is finished.
    pub(crate) line: usize,
    pub(crate) text: String,
    pub(crate) is_removal: bool,
    /// Where a written declaration starts in the current text of its file.
    pub(super) offset: usize,
}

impl TouchedDeclaration {
    pub(super) fn written(file: &FileName, offset: usize, text: &str) -> Self {
        Self { file: file.clone(), line: 0, text: text.to_owned(), is_removal: false, offset }
    }

    pub(super) fn removed(source: &Source, span: Span) -> Self {
        Self {
            file: source.name.clone(),
            line: source.line(span.start()),
            text: span.text(source.text()).trim().to_owned(),
            is_removal: true,
            offset: 0,
        }
    }

    pub(crate) fn is_override(&self) -> bool {
        self.text.starts_with(Keyword::Override.as_str())
    }
}

/// Keeps the offsets of the declarations written to a file true after further replacements in it.
/// A declaration that is replaced again is dropped, so that only its last version is reported.
pub(super) fn follow_replacements(touched: &mut Vec<TouchedDeclaration>, file: &FileName, map: &OffsetMap) {
    touched.retain_mut(|declaration| {
        if declaration.file != *file || declaration.is_removal {
            return true;
        }
        let range = declaration.offset..declaration.offset + declaration.text.len();
        declaration.offset = map.watch(range.clone()).start;
        !map.alters(range)
    });
}
