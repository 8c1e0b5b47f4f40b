//! The top line, and the banner of a ringing alarm.

use super::canvas::{Area, Canvas, to_i32};
use super::text::Text;
use super::{ClickTarget, Theme};
use crate::diagnostic::counted;
use crate::tui::command::Command;
use crate::workspace::View;

const TABS: [(View, Command, &str); 4] = [
    (View::Agenda, Command::Agenda, "Agenda"),
    (View::Week, Command::Week, "Week"),
    (View::Month, Command::Month, "Month"),
    (View::Todos, Command::Todos, "Todos"),
];

impl Canvas<'_> {
    pub(super) fn header(&mut self, area: Area) {
        let (app, dim) = (self.app, self.theme.dim());
        let now = app.settings.viewer.wall(app.now);
        let is_narrow = area.width < 60;
        let mut rest = area.padded(1);
        if area.width >= 100 {
            rest = self.put_right(rest, &Text::new(format!(" {}", app.settings.viewer), dim));
        }
        let date = if area.width >= 72 { now.format(" %a %-d %b").to_string() } else { String::new() };
        rest = self.put_right(rest, &Text::plain(format!("{date} {}", self.hours.spell(now.time()))));
        rest = self.warnings(rest, area.width < 80);
        let tab = |(view, command, name): (View, Command, &str)| match app.keymap.key(command) {
            key if view == app.view => {
                Text::new(format!(" {key} {name} "), self.theme.accent().patch(Theme::SELECTED))
            }
            key if is_narrow => Text::new(format!(" {key} "), dim),
            key => Text::new(format!(" {key} "), dim).then(Text::plain(format!("{name} "))),
        };
        let tabs = TABS.map(tab);
        let titles: Vec<String> = app
            .workspace
            .members
            .iter()
            .filter(|member| member.is_shown)
            .map(|member| member.title())
            .collect();
        let room =
            (rest.width - to_i32(tabs.iter().map(Text::width).sum()) - 2).min(self.sidebar_width() - 1);
        if room >= 15 {
            self.put(rest.split_left(room).0, &Text::new(titles.join(" · "), Theme::BOLD));
            rest = rest.split_left(room + 1).1;
        }
        for (tab, (_, command, _)) in tabs.iter().zip(TABS) {
            self.on_click(rest.split_left(to_i32(tab.width())).0, ClickTarget::Command(command));
            rest = self.put(rest, tab);
        }
    }

    fn warnings(&mut self, mut area: Area, is_short: bool) -> Area {
        let count = self.app.problems.len() + self.app.read_errors.len();
        if count > 0 {
            let is_serious = !self.app.read_errors.is_empty()
                || self.app.problems.iter().any(|problem| problem.is_error());
            let style = if is_serious { self.theme.danger().patch(Theme::BOLD) } else { self.theme.dim() };
            let text = Text::new(
                if is_short { format!(" !{count} ") } else { format!(" ! {} ", counted(count, "problem")) },
                style,
            );
            self.on_click(area.split_right(to_i32(text.width())).1, ClickTarget::Command(Command::Problems));
            area = self.put_right(area, &text);
        }
        if self.view_model.is_thinned.get() {
            area = self.put_right(
                area,
                &Text::new(if is_short { " … " } else { " too many to show all " }, self.theme.danger()),
            );
        }
        area
    }

    /// Shows the first ringing alarm, and returns what is left of the area.
    pub(super) fn banner(&mut self, area: Area) -> Area {
        let Some(alert) = self.app.alerts.first() else { return area };
        let ((row, rest), style) = (area.split_top(1), self.theme.danger().patch(Theme::SELECTED));
        self.fill(row, " ", style);
        let more = if self.app.alerts.len() > 1 {
            format!(" +{} more ·", self.app.alerts.len() - 1)
        } else {
            String::new()
        };
        let keys = format!(
            "{more} {} snooze · {} dismiss ",
            self.app.keymap.key(Command::Snooze),
            self.app.keymap.key(Command::Back)
        );
        let left = if row.width >= 60 { self.put_right(row, &Text::new(keys, style)) } else { row };
        self.put(
            left,
            &Text::new(format!(" Alarm: {}", alert.title), style.patch(Theme::BOLD))
                .and(format!(" · {}", alert.body), style),
        );
        self.on_click(row, ClickTarget::Command(Command::Back));
        rest
    }
}
