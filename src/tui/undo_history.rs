//! What this view adds to the shared undo history. `actions/undo.rs` applies the steps.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use crate::store::{History, Stack, Step, StepId};
use crate::workspace::{Settings, View};

/// Where the user was before a step.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) view: View,
    pub(super) cursor: Cursor,
}

/// The question whether to undo a sync. It stands only while the status line shows its text.
#[derive(Debug)]
pub(super) struct UndoQuestion {
    pub(super) step: Step,
    pub(super) text: String,
}

#[derive(Debug)]
pub(super) struct UndoHistory {
    pub(super) shared: History,
    /// The steps that were made in this view.
    pub(super) own: FxHashMap<StepId, (Stack, Place)>,
    /// The step that the last command could not apply.
    pub(super) refused: Option<StepId>,
    pub(super) question: Option<UndoQuestion>,
}

impl UndoHistory {
    pub(super) fn new(settings: &Settings) -> Self {
        let shared = History::new(settings.state_directory.as_deref());
        Self { shared, own: FxHashMap::default(), refused: None, question: None }
    }

    /// Whether a step of this view can be undone. It is asked for each frame, and so reads no file.
    pub(super) fn can_undo(&self) -> bool {
        self.own.values().any(|(stack, _)| *stack == Stack::Undo)
    }
}
