//! The state of sync in the header. The entry point is [`Canvas::draw_sync_mark`].

use super::canvas::Canvas;
use super::text::Text;
use crate::diagnostic::counted;
use crate::sync::SyncProgress;
use crate::tui::area::{Area, to_i32};
use crate::tui::command::Command;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::sync_status::MemberSync;
use crate::workspace::SyncItem;

impl Canvas<'_> {
    /// Draws the longest form that leaves `reserved` columns free, or else the shortest.
    pub(super) fn draw_sync_mark(&mut self, area: Area, reserved: i32) -> Area {
        if !self.app.sync.is_connected() {
            return area;
        }
        let [long, medium, short] =
            self.sync_marks().map(|mark| Text::plain(" ").followed_by(mark).and_plain(" "));
        let fits = |mark: &Text| to_i32(mark.width()) <= area.width - reserved;
        let mark = [long, medium].into_iter().find(fits).unwrap_or(short);
        self.on_click(area.right(to_i32(mark.width())), ClickTarget::Command(Command::SyncStatus));
        self.put_right(area, &mark)
    }

    /// From the longest to the shortest.
    fn sync_marks(&self) -> [Text; 3] {
        let (activity, symbol) = self.sync_activity();
        let open = self.open_counts();
        let is_running = self.app.sync.members.values().any(|sync| sync.is_running);
        let Some(first) = open.first() else {
            // A bare "synced" would read as one phrase with the clock beside it.
            let word =
                activity.split(' ').next().filter(|_| is_running || self.is_offline()).unwrap_or(symbol);
            return [activity.as_str(), word, symbol].map(|text| Text::new(text, self.theme.dim()));
        };
        let is_mild =
            open.len() == usize::from(self.app.sync.unseen_notes > 0) + usize::from(self.stale_feeds() > 0);
        let style = if is_mild { self.theme.accent() } else { self.theme.bold_danger() };
        let mut long = Text::new(format!("⇅ {}", open.join(", ")), style);
        if is_running || self.is_offline() {
            long.push(format!(" · {activity}"), self.theme.dim());
        }
        let more = if open.len() > 1 { " +" } else { "" };
        [long, Text::new(format!("⇅ {first}{more}"), style), Text::new("⇅!", style)]
    }

    fn is_offline(&self) -> bool {
        self.app.sync.open_items().any(|item| matches!(item, SyncItem::Offline(_)))
    }

    /// How many feeds are offline, and have an old copy or none. Any other failure is counted as such.
    fn stale_feeds(&self) -> usize {
        let is_stale = |&(&member, sync): &(&usize, &MemberSync)| {
            let feed = self.app.workspace.members[member].feed.as_ref();
            sync.standing.items().any(|item| matches!(item, SyncItem::Offline(_)))
                && feed.is_some_and(|feed| feed.config.is_stale(sync.synced_at, self.app.now))
        };
        self.app.sync.members.iter().filter(is_stale).count()
    }

    /// In words, and as a symbol.
    pub(super) fn sync_activity(&self) -> (String, &'static str) {
        let members = || self.app.sync.members.values();
        let has_error = self.app.sync.open_items().any(|item| matches!(item, SyncItem::Error(_)));
        match (members().find_map(|sync| sync.progress), self.app.sync.synced_at()) {
            (Some(SyncProgress::Downloading { done, total }), _) => {
                (format!("syncing ↓ {done}/{total}"), "⇅…")
            }
            (Some(SyncProgress::Uploading { done, total }), _) => (format!("syncing ↑ {done}/{total}"), "⇅…"),
            _ if members().any(|sync| sync.is_running) => ("syncing…".to_owned(), "⇅…"),
            _ if self.is_offline() => ("offline".to_owned(), "⇅×"),
            _ if has_error => ("failed".to_owned(), "⇅!"),
            (None, None) => ("syncing…".to_owned(), "⇅…"),
            (None, Some(time)) => {
                (format!("synced {}", self.hours.spell(self.view_model.viewer.wall(time).time())), "⇅✓")
            }
        }
    }

    /// Such as `2 conflicts` and `1 held`.
    fn open_counts(&self) -> Vec<String> {
        let (mut conflicts, mut held, mut failures, mut errors) = (0, 0, 0, 0);
        for item in self.app.sync.open_items() {
            match item {
                SyncItem::Conflict(_) => conflicts += 1,
                SyncItem::HeldWrite(_) => held += 1,
                SyncItem::HeldDeletions(_, objects) => held += objects.len(),
                SyncItem::Failure(_) => failures += 1,
                SyncItem::Error(_) => errors += 1,
                SyncItem::Offline(_) | SyncItem::Note(_) => {}
            }
        }
        let notes = self.app.sync.unseen_notes;
        let stale_feeds = self.stale_feeds();
        let counts = [
            (errors, "sync failed".to_owned()),
            (conflicts, counted(conflicts, "conflict")),
            (held, format!("{held} held")),
            (failures, format!("{failures} failed")),
            (stale_feeds, counted(stale_feeds, "stale feed")),
            (notes, counted(notes, "note")),
        ];
        counts.into_iter().filter(|&(count, _)| count > 0).map(|(_, words)| words).collect()
    }
}
