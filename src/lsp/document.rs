//! The open file that a request is about, with all that is needed to answer it.

use std::sync::Arc;

use lsp_types::{TextEdit, WorkspaceEdit};

use super::folder::Folder;
use super::positions::Positions;
use crate::calendar::{Calendar, Defaults};
use crate::diagnostic::{Source, Span};
use crate::workspace::Settings;

pub(super) struct Document<'a> {
    pub(super) folder: &'a Folder,
    pub(super) source: &'a Arc<Source>,
    pub(super) positions: Positions<'a>,
    pub(super) settings: &'a Settings,
}

impl<'a> Document<'a> {
    pub(super) fn text(&self) -> &'a str {
        self.source.text()
    }

    pub(super) fn calendar(&self) -> &'a Calendar {
        &self.folder.calendar
    }

    pub(super) fn defaults(&self) -> &'a Defaults {
        self.calendar().defaults_in(&self.source.name)
    }

    /// The calendar as it would be after this replacement.
    pub(super) fn calendar_after(&self, span: Span, new_text: &str) -> Calendar {
        let (before, after) = (Span::new(0, span.start()), Span::new(span.end(), self.text().len()));
        let text = [before.text(self.text()), new_text, after.text(self.text())].concat();
        self.folder.calendar_with(vec![Source::new(&self.source.path, text)])
    }

    pub(super) fn edit(&self, edit: TextEdit) -> WorkspaceEdit {
        self.folder.workspace_edit(vec![(self.source.as_ref(), vec![edit])])
    }
}
