//! The boxes that lie over the view, and the simple lists in them. The entry point is [`Canvas::draw_popup`].

use super::canvas::Canvas;
use super::text::Text;
use crate::tui::area::{Area, scroll_to_show, to_i32};
use crate::tui::dialog::{ArchivePicker, Dialog};
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;

/// A box has a border and a space on each side of its contents.
pub(super) const BOX_EXTRA_WIDTH: i32 = 4;
pub(super) const BOX_EXTRA_HEIGHT: i32 = 2;
const LIST_WIDTH: i32 = 56;
/// A strip of the view beside a box is cleared if it is narrower than this, since it could not be read.
const MIN_VIEW_STRIP_WIDTH: i32 = 8;

/// The width of a popup's contents: the wanted width, or as much as fits in the area.
pub(super) fn popup_width(area: Area, wanted: i32) -> i32 {
    wanted.min(area.width - BOX_EXTRA_WIDTH).max(1)
}

impl Canvas<'_> {
    pub(super) fn draw_popup(&mut self, area: Area, dialog: &Dialog) {
        match dialog {
            // These are part of the footer.
            Dialog::Prompt(_) | Dialog::Scope(_) | Dialog::Discard { .. } => {}
            Dialog::Form(form) => self.draw_form(area, form),
            Dialog::Page { page, scroll } => self.draw_page(area, page, *scroll),
            Dialog::Problems { selected } => self.draw_problems(area, *selected),
            Dialog::Calendars { selected } => self.draw_calendar_list(area, *selected),
            Dialog::Sync(dialog) => self.draw_sync_dialog(area, dialog),
            Dialog::Links(chooser) => self.draw_link_chooser(area, chooser),
            Dialog::Reply(dialog) => self.draw_reply_dialog(area, dialog),
            Dialog::Archive(picker) => self.draw_archive_picker(area, picker),
        }
    }

    /// Fades the area and draws a box for contents of that size, or as much as fits. Returns the inside.
    pub(super) fn draw_popup_box(&mut self, area: Area, width: i32, height: i32, title: &str) -> Area {
        let outer = area.centred(width + BOX_EXTRA_WIDTH, height + BOX_EXTRA_HEIGHT);
        self.fade(area);
        let strip_width = (area.width - outer.width) / 2;
        let margin = if strip_width < MIN_VIEW_STRIP_WIDTH { MIN_VIEW_STRIP_WIDTH } else { 1 };
        self.clear(Area { x: outer.x - margin, width: outer.width + 2 * margin, ..outer });
        if outer.height <= BOX_EXTRA_HEIGHT {
            // A border would leave no room for the contents.
            return outer;
        }
        self.draw_box_edge(outer.row(0), "╭", "╮");
        self.draw_box_edge(outer.row(outer.height - 1), "╰", "╯");
        self.put(outer.row(0).padded(1), &Text::new(format!(" {title} "), self.theme.accent()));
        let middle = outer.without_top(1).without_bottom(1);
        self.fill(middle.left(1), "│", self.theme.dim());
        self.fill(middle.right(1), "│", self.theme.dim());
        middle.padded(BOX_EXTRA_WIDTH / 2)
    }

    fn draw_box_edge(&mut self, row: Area, left_corner: &str, right_corner: &str) {
        self.draw_rule(row);
        self.put(row, &Text::new(left_corner, self.theme.dim()));
        self.put_right(row, &Text::new(right_corner, self.theme.dim()));
    }

    /// Draws a list of `length` rows, scrolled to the selected one. `row_text` is called for those in sight.
    pub(super) fn draw_popup_list(
        &mut self,
        area: Area,
        length: usize,
        selected: usize,
        row_text: impl Fn(&Self, usize) -> Text,
    ) {
        // The rows reach into the box's padding, where the pointer stands.
        let area = Area { x: area.x - 1, width: area.width + 2, ..area };
        for (index, row) in (scroll_to_show(selected, area.height)..length).zip(area.rows()) {
            let text = row_text(self, index);
            if index == selected {
                self.fill(row, " ", Theme::SELECTED);
                self.put(row, &Text::plain("▸").followed_by(text).restyled(Theme::SELECTED));
            } else {
                self.put(row, &Text::plain(" ").followed_by(text));
            }
            self.on_click(row, ClickTarget::DialogRow(index));
        }
    }

    /// The number that starts a row, and is the key for it.
    pub(super) fn row_number(&self, index: usize) -> Text {
        Text::new(format!("{} ", index + 1), self.theme.dim())
    }

    fn draw_calendar_list(&mut self, area: Area, selected: usize) {
        let members = &self.app.workspace.members;
        let inside = self.draw_popup_box(area, LIST_WIDTH, to_i32(members.len()), "Calendars");
        self.draw_popup_list(inside, members.len(), selected, |canvas, index| {
            let member = &members[index];
            let remark = if !member.is_shown {
                " · hidden"
            } else if index == canvas.app.target_member && !member.store.is_read_only() {
                " · new entries go here"
            } else {
                ""
            };
            canvas.row_number(index).followed_by(canvas.member_label(member)).and(remark, canvas.theme.dim())
        });
    }

    fn draw_archive_picker(&mut self, area: Area, picker: &ArchivePicker) {
        let inside =
            self.draw_popup_box(area, LIST_WIDTH, to_i32(picker.rows.len()), "Import which calendars?");
        self.draw_popup_list(inside, picker.rows.len(), picker.selected, |canvas, index| {
            let row = &picker.rows[index];
            let checkbox = if row.is_ticked { "[x]" } else { "[ ]" };
            canvas.row_number(index).and_plain(format!("{checkbox} {}", row.calendar))
        });
    }
}
