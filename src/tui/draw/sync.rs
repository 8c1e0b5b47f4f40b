//! The sync dialog, which lists what is open and explains the selected row under the list.

use super::canvas::Canvas;
use super::popup::{BOX_EXTRA_HEIGHT, popup_width};
use super::text::{Text, wrap_lines};
use crate::sync::{ObjectConflict, Side};
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::command::Command;
use crate::tui::dialog::{RowState, SyncDialog, SyncRow};
use crate::tui::sync_status::MemberItem;
use crate::tui::theme::Theme;
use crate::workspace::{Answer, SyncItem};

const DIALOG_WIDTH: i32 = 76;
const MAX_LIST_HEIGHT: i32 = 10;
/// Most explanations fit in this, so the box keeps its size while the selection moves.
const MIN_EXPLANATION_HEIGHT: i32 = 6;
const SIDE_LABEL_WIDTH: usize = 10;

impl Canvas<'_> {
    pub(super) fn draw_sync_dialog(&mut self, area: Area, dialog: &SyncDialog) {
        let width = popup_width(area, DIALOG_WIDTH);
        let Some(row) = dialog.rows.get(dialog.selected) else {
            let text = Text::plain("Nothing is in conflict, held or failed.");
            let text = text.and(format!(" · {}", self.sync_activity().0), self.theme.dim());
            let lines = text.wrapped(to_usize(width));
            let inside = self.draw_popup_box(area, width, to_i32(lines.len()), "Sync");
            return self.put_lines(inside, &lines);
        };
        let lines = match row.state {
            RowState::Open if self.is_feed(row) => self.explain_feed_failure(&row.listed, to_usize(width)),
            RowState::Open | RowState::Answered => self.explain_sync_item(&row.listed.item, to_usize(width)),
            RowState::Settled => Text::plain(what_happened(row)).wrapped(to_usize(width)),
            RowState::Outdated => {
                Text::plain("This has changed meanwhile, and is listed again below.").wrapped(to_usize(width))
            }
        };
        let most_rows = ((area.height - BOX_EXTRA_HEIGHT) / 3).clamp(1, MAX_LIST_HEIGHT);
        let list_height = to_i32(dialog.rows.len()).min(most_rows);
        let height = list_height + 1 + to_i32(lines.len()).max(MIN_EXPLANATION_HEIGHT);
        let title = match dialog.rows.len() {
            1 => "Sync".to_owned(),
            count => format!("Sync · {} of {count}", dialog.selected + 1),
        };
        let inside = self.draw_popup_box(area, width, height, &title);
        let (list, below) = inside.split_top(list_height);
        self.draw_popup_list(list, dialog.rows.len(), dialog.selected, |canvas, index| {
            canvas.sync_row(&dialog.rows[index])
        });
        self.draw_rule(below.top(1));
        self.draw_sync_explanation(below.without_top(1), &lines, dialog.scroll);
    }

    fn draw_sync_explanation(&mut self, area: Area, lines: &[Text], scroll: usize) {
        self.layout.max_page_scroll = lines.len().saturating_sub(to_usize(area.height));
        let scroll = scroll.min(self.layout.max_page_scroll);
        self.put_lines(area, &lines[scroll..]);
        let lines_below = self.layout.max_page_scroll - scroll;
        if lines_below > 0 && area.height > 0 {
            let label = format!(" {} ↓ {lines_below} more ", self.app.keymap.key(Command::PageForward));
            let bottom_border = Area { y: area.y + area.height, height: 1, ..area };
            self.put_right(bottom_border, &Text::new(label, self.theme.accent()));
        }
    }

    fn sync_row(&self, row: &SyncRow) -> Text {
        let item = &row.listed.item;
        let (label, style) = match (row.state, item) {
            (RowState::Answered, _) => ("syncing…", self.theme.dim()),
            (RowState::Settled, _) => ("settled", self.theme.dim()),
            (RowState::Outdated, _) => ("outdated", self.theme.dim()),
            (_, SyncItem::Conflict(_)) => ("conflict", self.theme.danger()),
            (_, SyncItem::HeldWrite(_) | SyncItem::HeldDeletions(..)) => ("held", self.theme.accent()),
            (_, SyncItem::Failure(_) | SyncItem::Error(_)) => ("failed", self.theme.danger()),
            (_, SyncItem::Offline(_)) => ("offline", self.theme.dim()),
            (_, SyncItem::Note(_)) => ("note", self.theme.dim()),
        };
        let mut text = Text::new(format!("{label:9}"), style);
        if self.app.sync.members.len() > 1 || self.is_feed(row) {
            text.push(
                format!("{} · ", self.app.workspace.members[row.listed.member].title()),
                self.theme.dim(),
            );
        }
        let subject = match item {
            SyncItem::Conflict(conflict) => conflict.object.to_string(),
            SyncItem::HeldWrite(write) => write.object.to_string(),
            _ => item.to_string(),
        };
        text.and(subject, if row.state == RowState::Open { Theme::PLAIN } else { self.theme.dim() })
    }

    fn is_feed(&self, row: &SyncRow) -> bool {
        self.app.workspace.members[row.listed.member].feed.is_some()
    }

    fn explain_feed_failure(&self, listed: &MemberItem, width: usize) -> Vec<Text> {
        let copy = match self.app.sync.members.get(&listed.member).and_then(|sync| sync.synced_at) {
            Some(time) => {
                let wall = self.view_model.viewer.wall(time);
                format!(
                    "The feed is shown as it was on {} at {}.",
                    wall.date(),
                    self.hours.spell(wall.time())
                )
            }
            None if self.app.workspace.members[listed.member].store.is_unfetched_feed() => {
                "The feed has not been fetched yet, so its entries are missing.".to_owned()
            }
            None => "The feed is shown as it was last fetched.".to_owned(),
        };
        wrap_lines(&[Text::plain(listed.item.to_string()), Text::new(copy, self.theme.dim())], width)
    }

    fn explain_sync_item(&self, item: &SyncItem, width: usize) -> Vec<Text> {
        let mut lines = Vec::new();
        match item {
            SyncItem::Conflict(conflict) => return self.explain_conflict(conflict, width),
            SyncItem::HeldWrite(write) => {
                let action = write.action.past();
                lines.push(Text::plain(format!(
                    "It is not {action} on the server yet, because the server may invite or notify:"
                )));
                lines.extend(write.people.iter().map(|person| Text::new(format!("  {person}"), Theme::BOLD)));
            }
            SyncItem::HeldDeletions(side, objects) => {
                let how_to_keep = match side {
                    Side::Server => "To keep them, restore the files, or undo.",
                    Side::Local => "To keep them, see “Deletions” in docs/sync.md.",
                };
                lines.push(Text::plain(format!("{item}, and none is yet.")));
                lines.push(Text::new(how_to_keep, self.theme.dim()));
                lines.extend(objects.iter().map(|object| Text::plain(format!("  {object}"))));
            }
            SyncItem::Offline(text) => {
                lines.push(Text::plain(text));
                lines.push(Text::new("Your changes are saved, and go with the next sync.", self.theme.dim()));
            }
            SyncItem::Failure(_) | SyncItem::Error(_) | SyncItem::Note(_) => {
                lines.push(Text::plain(item.to_string()));
            }
        }
        wrap_lines(&lines, width)
    }

    fn explain_conflict(&self, conflict: &ObjectConflict, width: usize) -> Vec<Text> {
        let mut lines =
            Text::new("It differs on the two sides. Both stay until you choose.", self.theme.dim())
                .wrapped(width);
        for value in &conflict.values {
            lines.extend(Text::new(value.what.replace('`', ""), Theme::BOLD).wrapped(width));
            for (side, text) in [("  mine", &value.local), ("  server", &value.server)] {
                let text = text.as_ref().map_or_else(|| Text::new("(none)", self.theme.dim()), Text::plain);
                let wrapped = text.wrapped(width.saturating_sub(SIDE_LABEL_WIDTH).max(1));
                for (index, line) in wrapped.into_iter().enumerate() {
                    let label = if index == 0 { side } else { "" };
                    lines.push(
                        Text::new(format!("{label:SIDE_LABEL_WIDTH$}"), self.theme.accent())
                            .followed_by(line),
                    );
                }
            }
        }
        lines
    }
}

fn what_happened(row: &SyncRow) -> String {
    const KEPT: &str = "kept for 30 days; see “Getting something back” in docs/sync.md.";
    match (row.carried_out, &row.listed.item) {
        (Some(Answer::KeepMine), _) => {
            format!("Your version has won. What it replaces on the server is {KEPT}")
        }
        (Some(Answer::TakeServers), _) => format!("The server's version has won. Yours is {KEPT}"),
        (Some(Answer::Send), _) => "It is sent to the server.".to_owned(),
        (Some(Answer::AllowDeletions), SyncItem::HeldDeletions(side, _)) => {
            format!("They are deleted {}. Copies are {KEPT}", side.place())
        }
        _ => "This is settled.".to_owned(),
    }
}
