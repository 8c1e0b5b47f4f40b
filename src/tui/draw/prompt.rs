//! The panel above the bottom line, which holds a prompt with its preview, or the question about a series.

use ratatui::style::Modifier;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::text::Text;
use crate::diagnostic::printable;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::dialog::{Preview, Prompt, PromptKind, Tone};
use crate::tui::edit_request::{EditRequest, SeriesScope};
use crate::tui::line_input::LineInput;
use crate::tui::theme::Theme;

const MIN_WIDTH_FOR_INDENTED_PREVIEW: i32 = 72;
const MIN_WIDTH_FOR_FULL_QUESTION: i32 = 60;
const MIN_WIDTH_FOR_CALENDAR_TITLE: i32 = 50;
const MAX_CALENDAR_TITLE_WIDTH: usize = 20;
const MIN_HEIGHT_FOR_RULE: i32 = 5;
const MAX_PREVIEW_ROWS: i32 = 4;
/// Text that is further before the cursor than this cannot be on the screen, so it is not measured.
const MAX_BYTES_BEFORE_CURSOR: usize = 2048;

impl Canvas<'_> {
    /// Returns the area above the question.
    pub(super) fn draw_scope_question(&mut self, area: Area, request: &EditRequest) -> Area {
        let (above, row) = area.split_bottom(1);
        let row = row.padded(1);
        let ending = Text::plain(if row.width < MIN_WIDTH_FOR_FULL_QUESTION {
            "?"
        } else if request.scopes().contains(&SeriesScope::ThisOne) {
            ": this one, following, or all?"
        } else {
            ": this and following, or all?"
        });
        let subject = Text::new(format!("{} {}", request.kind.verb(), request.title), Theme::BOLD);
        let subject = subject.truncated(to_usize(row.width).saturating_sub(ending.width()));
        self.put(row, &subject.followed_by(ending));
        self.draw_rule_above_panel(above)
    }

    /// Returns the area above the prompt.
    pub(super) fn draw_prompt(&mut self, area: Area, prompt: &Prompt) -> Area {
        let label = self.prompt_label(&prompt.kind, area.width);
        let indent = if area.width >= MIN_WIDTH_FOR_INDENTED_PREVIEW { to_i32(label.width()) } else { 0 };
        let lines = if prompt.is_submitted {
            vec![Text::new("working…", Theme::BOLD)]
        } else {
            self.preview_lines(&prompt.preview, to_usize(area.width - 2 - indent))
        };
        // Room is kept for the usual number of lines, so that the view above does not jump during typing.
        let usual_rows = match prompt.kind {
            PromptKind::Add | PromptKind::Copy(_) | PromptKind::Export { .. } => 2,
            _ => 1,
        };
        let (above, panel) = area.split_bottom(1 + to_i32(lines.len()).clamp(usual_rows, MAX_PREVIEW_ROWS));
        let panel = panel.padded(1);
        let input_area = self.put(panel, &label);
        self.draw_focused_input(input_area, &prompt.input, &prompt.preview, &prompt.kind.placeholder());
        self.put_lines(panel.without_top(1).without_left(indent), &lines);
        self.draw_rule_above_panel(above)
    }

    fn draw_rule_above_panel(&mut self, above: Area) -> Area {
        let (rest, rule) = above.spare_bottom_row(MIN_HEIGHT_FOR_RULE);
        self.draw_rule(rule);
        rest
    }

    /// A prompt that adds an entry also names the calendar, if there are several.
    fn prompt_label(&self, kind: &PromptKind, width: i32) -> Text {
        let mut label = Text::new(kind.label(), self.theme.accent());
        if matches!(kind, PromptKind::Add | PromptKind::Copy(_))
            && self.app.workspace.members.len() > 1
            && width >= MIN_WIDTH_FOR_CALENDAR_TITLE
        {
            let target = self.app.target();
            let title = Text::new(format!(" {}", target.title()), self.theme.colour(target.colour));
            label = label.followed_by(title.truncated(MAX_CALENDAR_TITLE_WIDTH));
        }
        label.and(" › ", self.theme.accent())
    }

    pub(super) fn preview_lines(&self, preview: &Preview, width: usize) -> Vec<Text> {
        let mut lines = Vec::new();
        for line in &preview.lines {
            let style = match line.tone {
                Tone::Plain => Theme::PLAIN,
                Tone::Dim => self.theme.dim(),
                Tone::Warning | Tone::TentativeError => self.theme.danger(),
                Tone::Error => self.theme.bold_danger(),
            };
            match line.label {
                Some(label) => {
                    lines.push(Text::plain(format!("{label:10}")).and(&line.text, style).truncated(width))
                }
                None => lines.extend(Text::new(&line.text, style).wrapped(width.max(1))),
            }
        }
        lines
    }

    /// Draws the text that is being typed, scrolled sideways to keep its cursor in sight.
    pub(super) fn draw_focused_input(
        &mut self,
        area: Area,
        input: &LineInput,
        preview: &Preview,
        placeholder: &str,
    ) {
        let text = input.text();
        let start = text.floor_char_boundary(input.cursor().saturating_sub(MAX_BYTES_BEFORE_CURSOR));
        let line = if text.is_empty() {
            Text::new(placeholder, self.theme.dim())
        } else {
            self.underlined_input(text, start, preview)
        };
        let cursor_column = printable(&text[start..input.cursor()]).width();
        let visible = line.without_first_columns(cursor_column.saturating_sub(to_usize(area.width - 2)));
        self.put(area, &visible);
        if area.height > 0 {
            let hidden_columns = line.width() - visible.width();
            self.place_text_cursor(area.x + to_i32(cursor_column.saturating_sub(hidden_columns)), area.y);
        }
    }

    /// The text from the byte offset `start`, with the parts that were understood and the error underlined.
    fn underlined_input(&self, text: &str, start: usize, preview: &Preview) -> Text {
        let recognized = preview.recognized.iter().map(|&(span, _)| (span, self.theme.accent()));
        let error = preview.error_span.map(|span| (span, self.theme.danger()));
        let mut line = Text::default();
        let mut offset = start;
        for (span, style) in recognized.chain(error) {
            // A span is skipped if it starts before `offset` or lies outside the text.
            if let Some(before) = text.get(offset..span.start())
                && let Some(underlined) = text.get(span.range())
            {
                line = line.and_plain(before).and(underlined, style.add_modifier(Modifier::UNDERLINED));
                offset = span.end();
            }
        }
        line.and_plain(&text[offset..])
    }
}
