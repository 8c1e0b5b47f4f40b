//! The popup that lists the problems in the files, and explains the selected one under the list.

use ratatui::style::Modifier;
use rustc_hash::FxHashSet;

use super::canvas::Canvas;
use super::popup::{BOX_EXTRA_HEIGHT, popup_width};
use super::text::Text;
use crate::calendar::{GitConflict, Settlement};
use crate::diagnostic::{Problem, counted};
use crate::syntax::Side;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::theme::Theme;

const PROBLEMS_WIDTH: i32 = 100;
const MAX_LIST_HEIGHT: i32 = 14;
const MIN_EXPLANATION_HEIGHT: i32 = 6;
const MAX_LINES_OF_SIDE: usize = 4;

impl Canvas<'_> {
    pub(super) fn draw_problems(&mut self, area: Area, selected: usize) {
        let count = self.app.problem_count();
        // The list shrinks when the user fixes a problem while it is open.
        let selected = selected.min(count.saturating_sub(1));
        let width = popup_width(area, PROBLEMS_WIDTH);
        let explanation = if let Some((_, conflict)) = self.app.selected_conflict() {
            self.explain_sides(conflict, to_usize(width))
        } else if let Some(problem) = self.app.problem_in_row(selected) {
            self.explain(problem, to_usize(width))
        } else {
            let message =
                self.app.read_errors.get(selected).map_or("The files have no problems now.", String::as_str);
            Text::plain(message).wrapped(to_usize(width))
        };
        // The explanation and the rule above it take at most two thirds of the height.
        let max_explanation_height = (area.height - BOX_EXTRA_HEIGHT) * 2 / 3;
        let explanation_height =
            (to_i32(explanation.len()) + 1).max(MIN_EXPLANATION_HEIGHT).min(max_explanation_height);
        let height = to_i32(count).min(MAX_LIST_HEIGHT) + explanation_height;
        let inside = self.draw_popup_box(area, width, height, &counted(count, "problem"));
        let (list, below) = inside.split_bottom(explanation_height);
        self.draw_popup_list(list, count, selected, Self::problem_row);
        self.draw_rule(below.row(0));
        self.put_lines(below.without_top(1), &explanation);
    }

    fn problem_row(&self, row: usize) -> Text {
        let error_label = Text::new("error ", self.theme.danger());
        let Some(problem) = self.app.problem_in_row(row) else {
            return error_label.and_plain(&self.app.read_errors[row]);
        };
        let label = if problem.is_error() { error_label } else { Text::new("warning ", self.theme.dim()) };
        label
            .and(format!("{}:{} ", problem.source.name, problem.line()), Theme::BOLD)
            .and_plain(&problem.diagnostic.message)
    }

    /// Each side under the label of its marker, which is all that tells whose it is.
    fn explain_sides(&self, conflict: &GitConflict, width: usize) -> Vec<Text> {
        let text_of = |side| conflict.settled_text(Settlement::Only(side)).unwrap_or_default();
        let mut lines = Vec::new();
        for (side, other) in [(Side::Mine, Side::Theirs), (Side::Theirs, Side::Mine)] {
            lines.push(Text::new(conflict.side_in_words(side), self.theme.accent()));
            let mut own: Vec<&str> = text_of(side).lines().filter(|line| !line.trim().is_empty()).collect();
            let count = own.len();
            if count > MAX_LINES_OF_SIDE {
                // There is room only for the first line and for what differs.
                let shared: FxHashSet<&str> = text_of(other).lines().collect();
                let differing = own[1..].iter().copied().filter(|line| !shared.contains(line));
                own = [own[0]].into_iter().chain(differing).take(MAX_LINES_OF_SIDE - 1).collect();
            }
            lines.extend(own.iter().map(|line| Text::plain(format!("  {line}"))));
            if count == 0 {
                lines.push(Text::new("  nothing", self.theme.dim()));
            } else if count > own.len() {
                lines.push(Text::new(
                    format!("  and {}", counted(count - own.len(), "more line")),
                    self.theme.dim(),
                ));
            }
        }
        let swap = "After a rebase or `git stash pop`, your own change is theirs.";
        lines.extend(Text::new(swap, self.theme.dim()).wrapped(width));
        lines
    }

    /// The line of the file with the problem underlined, then the message, and then any help.
    fn explain(&self, problem: &Problem, width: usize) -> Vec<Text> {
        let mut lines = Vec::new();
        let (source_line, range, _) = problem.excerpt();
        if !source_line.is_empty() {
            let before = Text::new(&source_line[..range.start], self.theme.dim());
            // A long line is scrolled until the problem starts within two thirds of the width.
            let scroll = before.width().saturating_sub(width * 2 / 3);
            let excerpt = before
                .and(&source_line[range.clone()], self.theme.danger().add_modifier(Modifier::UNDERLINED))
                .and(&source_line[range.end..], self.theme.dim());
            lines.push(excerpt.without_first_columns(scroll));
        }
        lines.extend(Text::plain(&problem.diagnostic.message).wrapped(width));
        for help in &problem.diagnostic.help {
            lines.extend(Text::new("help: ", self.theme.accent()).and_plain(help.to_string()).wrapped(width));
        }
        lines
    }
}
