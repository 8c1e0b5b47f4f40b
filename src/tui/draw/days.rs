//! How the views name days and number weeks.

use chrono::{Datelike, NaiveDate, Weekday};

use super::canvas::Canvas;
use super::text::Text;
use crate::time::DateExt;
use crate::tui::theme::Theme;

const MIN_WIDTH_FOR_FULL_NAMES: i32 = 40;

impl Canvas<'_> {
    /// A heading such as `Today · Wednesday 11 March`, with the year if that is not this year.
    pub(super) fn day_heading(&self, day: NaiveDate, width: i32) -> Text {
        let today = self.view_model.today;
        let relative = match day.days_since(today) {
            -1 => "Yesterday · ",
            0 => "Today · ",
            1 => "Tomorrow · ",
            _ => "",
        };
        let date_format = if width >= MIN_WIDTH_FOR_FULL_NAMES { "%A %-d %B" } else { "%a %-d %b" };
        let year_format = if day.year() == today.year() { "" } else { " %Y" };
        let style = if day == today { self.theme.accent() } else { Theme::BOLD };
        let mut heading =
            Text::new(format!(" {relative}{}{}", day.format(date_format), day.format(year_format)), style);
        if self.app.settings.config.week_numbers {
            heading.push(format!("  W{}", self.week_number(day)), self.theme.dim());
        }
        heading
    }

    /// What stands in place of an empty list.
    pub(super) fn empty_list_text(&self) -> Text {
        let text = if self.app.filter.is_some() { " nothing matches the filter" } else { " nothing planned" };
        Text::new(text, self.theme.dim())
    }

    pub(super) fn first_of_week(&self, day: NaiveDate) -> NaiveDate {
        day.first_of_week(self.app.settings.config.week_start)
    }

    /// ISO 8601 numbers weeks that start on Monday. A week that is shown with another start takes the number
    /// of its Thursday.
    pub(super) fn week_number(&self, day: NaiveDate) -> u32 {
        self.first_of_week(day).next_or_same(Weekday::Thu).iso_week().week()
    }

    /// The width of the column of week numbers, which is zero if they are turned off.
    pub(super) fn week_number_width(&self) -> i32 {
        if self.app.settings.config.week_numbers { 3 } else { 0 }
    }
}
