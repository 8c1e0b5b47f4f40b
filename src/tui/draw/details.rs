//! Everything about one occurrence, in the pane beside a list and on the details page.
//!
//! The words come from `crate::details`. This adds the title above them, and below where it is declared.

use std::ops::Range;
use std::rc::Rc;

use ratatui::style::Style;

use super::canvas::Canvas;
use super::popup::popup_width;
use super::text::{Text, wrap_lines};
use crate::details::{Disclosure, Row, Tone};
use crate::schedule::Occurrence;
use crate::tui::area::{Area, to_i32, to_usize};
use crate::tui::command::Command;
use crate::tui::theme::Theme;
use crate::workspace::View;

/// The page is wider than the minimum only if its text needs it.
const MIN_PAGE_WIDTH: i32 = 72;
const MAX_PAGE_WIDTH: i32 = 110;

struct WrappedDetails {
    title: Vec<Text>,
    /// There may be thousands, so only those in sight become a [`Text`].
    body: Rc<[Row]>,
    source: Vec<Text>,
}

impl WrappedDetails {
    fn len(&self) -> usize {
        self.title.len() + self.body.len() + self.source.len()
    }

    fn lines(&self, range: Range<usize>, theme: Theme) -> Vec<Text> {
        let line = |index: usize| {
            let Some(in_body) = index.checked_sub(self.title.len()) else {
                return self.title.get(index).cloned();
            };
            match self.body.get(in_body) {
                Some(row) => Some(styled(row, theme)),
                None => self.source.get(in_body - self.body.len()).cloned(),
            }
        };
        range.map_while(line).collect()
    }
}

fn styled(row: &Row, theme: Theme) -> Text {
    row.pieces.iter().fold(Text::default(), |line, (text, tone)| line.and(text, style_of(*tone, theme)))
}

fn style_of(tone: Tone, theme: Theme) -> Style {
    match tone {
        Tone::Plain => Theme::PLAIN,
        Tone::Strong => Theme::BOLD,
        Tone::Faint => theme.dim(),
        Tone::Warning => theme.danger(),
        Tone::Link => theme.link(),
    }
}

impl Canvas<'_> {
    pub(super) fn draw_details_pane(&mut self, area: Area, selected: Option<Occurrence<'_>>) {
        let Some(occurrence) = selected else { return };
        let details = self.wrapped_details(&occurrence, area.width, Disclosure::default());
        let mut lines = details.lines(0..to_usize(area.height), self.theme);
        if details.len() > lines.len() {
            lines.pop();
            let can_open_page = self.app.view != View::Month && self.app.dialogs.is_empty();
            let advice = if can_open_page {
                format!("{} shows all", self.app.keymap.key(Command::Open))
            } else {
                String::new()
            };
            lines.push(Text::new(format!("… {advice}"), self.theme.dim()));
        }
        self.put_lines(area, &lines);
    }

    pub(super) fn draw_details_page(&mut self, area: Area, scroll: usize) {
        let Some(occurrence) = self.selected() else {
            return self.draw_scrolled_box(
                area,
                popup_width(area, MIN_PAGE_WIDTH),
                "Details",
                0,
                scroll,
                |_| Vec::new(),
            );
        };
        let max_width = popup_width(area, (area.width * 3 / 4).clamp(MIN_PAGE_WIDTH, MAX_PAGE_WIDTH));
        let details = self.wrapped_details(&occurrence, max_width, self.app.disclosure);
        let own_widths = details.title.iter().chain(&details.source).map(Text::width);
        let widest = own_widths.chain(details.body.iter().map(|row| row.width)).max().unwrap_or(0);
        let width = to_i32(widest).max(MIN_PAGE_WIDTH).min(max_width);
        let theme = self.theme;
        self.draw_scrolled_box(area, width, "Details", details.len(), scroll, |range| {
            details.lines(range, theme)
        });
    }

    fn wrapped_details(
        &self,
        occurrence: &Occurrence<'_>,
        width: i32,
        disclosure: Disclosure,
    ) -> WrappedDetails {
        let width = to_usize(width).max(1);
        WrappedDetails {
            title: self.title_of(occurrence, Theme::BOLD).wrapped(width),
            body: self.app.details_cache.rows(occurrence, self.app.reader(), width, disclosure),
            source: wrap_lines(&self.source_lines(occurrence), width),
        }
    }

    /// After a blank line, the calendar and the lines of its files that declare the entry and override this
    /// occurrence.
    fn source_lines(&self, occurrence: &Occurrence<'_>) -> Vec<Text> {
        let entry = occurrence.entry_ref;
        let member = self.app.member_of(occurrence);
        let dim = self.theme.dim();
        // A read-only calendar is converted from iCalendar, so its names and overrides are in no file.
        let is_native = !member.store.is_read_only();
        let mut calendar = self.member_label(member);
        if is_native && let Some(name) = entry.name() {
            calendar.push(format!(" · @{name}"), dim);
        }
        let declaration = Text::new(format!("{}:{}", entry.source().name, entry.line()), dim);
        let mut lines = vec![Text::default(), calendar, declaration];
        if is_native && let Some(original) = occurrence.original() {
            for (source, declaration) in entry.overrides_of(original) {
                let line = source.line(declaration.span.start());
                lines.push(Text::new(format!("{}:{line} (override)", source.name), dim));
            }
        }
        lines
    }
}
