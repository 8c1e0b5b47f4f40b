//! The undo and redo stacks. `actions/undo.rs` applies their steps.

use super::cursor::Cursor;
use super::field_undo::FieldUndo;
use super::removed_entries::RemovedEntries;
use crate::edit::Change;
use crate::store::LedgerUndo;
use crate::workspace::View;

#[derive(Debug)]
pub(super) struct MemberChange {
    pub(super) member: usize,
    pub(super) change: Change,
    /// For when the change no longer fits the text.
    pub(super) by_field: Option<FieldUndo>,
    /// The entries that the change puts back.
    pub(super) removed: RemovedEntries,
}

/// How to reverse one thing that the user did. Reversing an undo is a redo, so both stacks hold these.
#[derive(Debug)]
pub(super) struct UndoStep {
    /// What the user did, as in "Added Tea".
    pub(super) label: String,
    /// The changes that reverse it, in the order in which to apply them.
    pub(super) inverses: Vec<MemberChange>,
    /// For an import, this restores the ledger, so that the same file can be imported again.
    pub(super) ledger_undo: Option<LedgerUndo>,
    /// The view and the cursor as they were before.
    pub(super) view: View,
    pub(super) cursor: Cursor,
}

impl UndoStep {
    /// Records that the change was written. The latest change is reversed first.
    pub(super) fn record(
        &mut self,
        member: usize,
        change: &Change,
        by_field: Option<FieldUndo>,
        removed: RemovedEntries,
    ) {
        self.inverses.insert(0, MemberChange { member, change: change.inverse(), by_field, removed });
    }

    pub(super) fn is_empty(&self) -> bool {
        self.inverses.is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UndoStack {
    Undo,
    Redo,
}

impl UndoStack {
    pub(super) fn opposite(self) -> Self {
        match self {
            Self::Undo => Self::Redo,
            Self::Redo => Self::Undo,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct UndoHistory {
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
    /// The stack whose top step the last command could not apply.
    pub(super) refused: Option<UndoStack>,
}

impl UndoHistory {
    /// Adds the step of a new edit, after which nothing can be redone. A step that wrote nothing is ignored.
    pub(super) fn push_edit(&mut self, step: UndoStep) {
        if !step.is_empty() {
            self.undo.push(step);
            self.redo.clear();
        }
    }

    pub(super) fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub(super) fn steps(&mut self, stack: UndoStack) -> &mut Vec<UndoStep> {
        match stack {
            UndoStack::Undo => &mut self.undo,
            UndoStack::Redo => &mut self.redo,
        }
    }
}
