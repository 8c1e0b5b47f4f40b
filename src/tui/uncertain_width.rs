//! Keeps flags and other characters of several code points from leaving debris. The entry point is [`guard`].
//!
//! Terminals disagree on how many cells these take. tmux, for one, keeps a flag as two letters in two cells, so
//! overwriting the first leaves the second. Sending only the cells that have changed is not enough there.

use std::num::NonZeroU16;

use ratatui::buffer::{Buffer, CellDiffOption, CellWidth};

/// Has each such character erase its cells first, and all cells to its right be sent. Those then differ from the
/// next frame's, and so are also sent when the character has gone.
pub(super) fn guard(frame: &mut Buffer) {
    for row in frame.content.chunks_mut(frame.area.width.max(1).into()) {
        let mut follows_uncertain = false;
        for cell in row {
            let is_uncertain = cell.symbol().chars().nth(1).is_some();
            if is_uncertain && let Some(width) = NonZeroU16::new(cell.cell_width()) {
                let erased_first = format!("\x1b[{width}X{}", cell.symbol());
                cell.set_symbol(&erased_first).set_diff_option(CellDiffOption::ForcedWidth(width));
                follows_uncertain = true;
            } else if follows_uncertain {
                cell.set_diff_option(CellDiffOption::AlwaysUpdate);
            }
        }
    }
}
