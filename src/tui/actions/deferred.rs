//! Work that is too slow to do while a key is handled. The event loop asks [`App::deferred_work`] what is
//! waiting, and calls [`App::run_deferred_work`] at the right time.

use crate::tui::app::App;
use crate::tui::dialog::{Dialog, PromptKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeferredWork {
    /// It runs right after a frame has told the user that the program is working.
    ImportOrExport,
    /// It runs when the typing pauses.
    FormPreview,
}

impl App {
    pub(crate) fn deferred_work(&self) -> Option<DeferredWork> {
        match self.dialogs.last() {
            Some(Dialog::Prompt(prompt)) if prompt.is_submitted => Some(DeferredWork::ImportOrExport),
            Some(Dialog::Form(form)) if form.is_preview_stale => Some(DeferredWork::FormPreview),
            _ => None,
        }
    }

    /// Returns whether there was any work, and so whether the screen needs to be redrawn.
    pub(crate) fn run_deferred_work(&mut self) -> bool {
        match self.deferred_work() {
            Some(DeferredWork::ImportOrExport) => self.run_import_or_export(),
            Some(DeferredWork::FormPreview) => self.update_form_preview(),
            None => return false,
        }
        true
    }

    fn run_import_or_export(&mut self) {
        let Some(Dialog::Prompt(prompt)) = self.dialogs.last_mut() else { return };
        prompt.is_submitted = false;
        let path = prompt.path().unwrap_or_default();
        if matches!(prompt.kind, PromptKind::Export { .. }) {
            self.export(&path);
        } else {
            self.import(&path);
        }
    }
}
