//! The popup that lists an entry's links.

use super::canvas::Canvas;
use super::popup::popup_width;
use super::text::Text;
use crate::details::shortened_link;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::dialog::{LinkAction, LinkChooser};

const WIDTH: i32 = 90;
/// Only the first nine rows have a key.
const NUMBERED_ROWS: usize = 9;

impl Canvas<'_> {
    /// A label is the sender's word, so it never takes the room of the address.
    pub(super) fn draw_link_chooser(&mut self, area: Area, chooser: &LinkChooser) {
        let LinkChooser { links, selected, action } = chooser;
        let title = if *action == LinkAction::Open { "Open which link?" } else { "Copy which link?" };
        let width = popup_width(area, WIDTH);
        let inside = self.draw_popup_box(area, width, to_i32(links.len()), title);
        let widest_label = links.iter().map(|row| Text::plain(&row.label).width()).max().unwrap_or(0);
        let label_width = widest_label.min(to_usize(width / 3));
        self.draw_popup_list(inside, links.len(), *selected, |canvas, index| {
            let row = &links[index];
            let number = if index < NUMBERED_ROWS { canvas.row_number(index) } else { Text::plain("  ") };
            let label = Text::plain(&row.label).truncated(label_width);
            let gap = if label_width == 0 { 0 } else { 2 + label_width.saturating_sub(label.width()) };
            let address = row.link.as_str().strip_prefix("https://").unwrap_or(row.link.as_str());
            let start = number.followed_by(label).and_plain(" ".repeat(gap));
            let room = to_usize(inside.width).saturating_sub(start.width());
            start.and(shortened_link(address, room), canvas.theme.link())
        });
    }
}
