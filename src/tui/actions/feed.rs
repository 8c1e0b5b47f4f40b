//! Commands that a feed's entries do not allow. Enter at [`App::feed_refusal`].

use crate::tui::app::App;
use crate::tui::command::Command;

impl App {
    /// What to say in place of running the command, if that would change the selection and it is a feed's.
    pub(super) fn feed_refusal(&self, command: Command) -> Option<String> {
        use Command::{DayEarlier, DayLater, Delete, Earlier, Edit, Editor, Later, Move, Tick};
        if !matches!(command, Edit | Move | DayEarlier | DayLater | Earlier | Later | Delete | Tick | Editor)
        {
            return None;
        }
        let Some(selected) = self.selected() else {
            // The editor would open the folder of the copy.
            let error = self.target().store.require_writable().err()?;
            return (command == Editor && self.target().feed.is_some()).then(|| error.to_string());
        };
        let member = self.member_of(&selected);
        member.feed.as_ref()?;
        let (title, copy_key) = (member.title(), self.keymap.key(Command::Copy));
        Some(format!("{title} is a read-only feed; {copy_key} copies this into a calendar of yours."))
    }
}
