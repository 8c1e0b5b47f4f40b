//! Keeps the selection and the open dialogs on their entries while the files change. Enter at
//! [`App::follow_entries`].

use crate::time::UnixTime;
use crate::tui::app::App;
use crate::tui::dialog::Dialog;
use crate::tui::successor::follow;

/// A key that comes within this many seconds of a reload may be meant for what was on the screen before.
const REACTION_SECONDS: i64 = 2;

/// A reload has taken the selected entry away.
pub(crate) struct LostSelection {
    title: String,
    at: UnixTime,
}

impl App {
    pub(crate) fn follow_entries(&mut self, member: usize) {
        let after = self.workspace.members[member].store.calendar();
        let before = std::mem::replace(&mut self.followed_calendars[member], after.clone());
        let in_dialogs = self.dialogs.iter_mut().filter_map(Dialog::occurrence_mut);
        for key in in_dialogs.chain(&mut self.cursor.remembered) {
            follow(key, &before, after, self.settings.viewer);
        }
    }

    /// To be called when the member's files have been read again, and before the cursor follows.
    pub(crate) fn note_lost_selection(&mut self, member: usize) {
        let Some(mut key) = self.cursor.remembered.clone() else { return };
        let (before, viewer) = (&self.followed_calendars[member], self.settings.viewer);
        let Some(selected) = key.find([before], viewer) else { return };
        let title = selected.entry.title.to_string();
        follow(&mut key, before, self.workspace.members[member].store.calendar(), viewer);
        if self.find(&key).is_none() {
            self.lost_selection = Some(LostSelection { title, at: self.now });
        }
    }

    /// The title of the selected entry that has only just gone, for the first command after that.
    pub(super) fn take_just_lost_selection(&mut self) -> Option<String> {
        let lost = self.lost_selection.take()?;
        (self.now <= lost.at.plus(REACTION_SECONDS)).then_some(lost.title)
    }
}
