//! The top line, and the banner of a ringing alarm.

use super::canvas::{Area, Canvas, cells};
use super::text::Text;
use super::{Spot, Theme};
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
        let (app, quiet) = (self.app, self.theme.quiet());
        let now = app.settings.viewer.wall(app.now);
        let is_narrow = area.width < 60;
        let mut rest = area.padded(1);
        if area.width >= 100 {
            rest = self.put_right(rest, &Text::new(format!(" {}", app.settings.viewer), quiet));
        }
        let date = if area.width >= 72 { now.format(" %a %-d %b").to_string() } else { String::new() };
        rest = self.put_right(rest, &Text::plain(format!("{date} {}", self.hours.spell(now.time()))));
        rest = self.warnings(rest, area.width < 80);
        let tab = |(view, command, name): (View, Command, &str)| match app.keymap.key(command) {
            key if view == app.view => {
                Text::new(format!(" {key} {name} "), self.theme.accent().patch(Theme::SELECTED))
            }
            key if is_narrow => Text::new(format!(" {key} "), quiet),
            key => Text::new(format!(" {key} "), quiet).then(Text::plain(format!("{name} "))),
        };
        let tabs = TABS.map(tab);
        let titles: Vec<String> = app
            .workspace
            .members
            .iter()
            .filter(|member| member.is_shown)
            .map(|member| member.title())
            .collect();
        let room = (rest.width - cells(tabs.iter().map(Text::width).sum()) - 2).min(self.sidebar_width() - 1);
        if room >= 15 {
            self.put(rest.split_left(room).0, &Text::new(titles.join(" · "), Theme::STRONG));
            rest = rest.split_left(room + 1).1;
        }
        for (tab, (_, command, _)) in tabs.iter().zip(TABS) {
            self.mark(rest.split_left(cells(tab.width())).0, Spot::Command(command));
            rest = self.put(rest, tab);
        }
    }

    fn warnings(&mut self, mut area: Area, is_short: bool) -> Area {
        let count = self.app.problems.len() + self.app.outages.len();
        if count > 0 {
            let is_serious =
                !self.app.outages.is_empty() || self.app.problems.iter().any(|problem| problem.is_error());
            let style =
                if is_serious { self.theme.alarming().patch(Theme::STRONG) } else { self.theme.quiet() };
            let text = Text::new(
                if is_short { format!(" !{count} ") } else { format!(" ! {} ", counted(count, "problem")) },
                style,
            );
            self.mark(area.split_right(cells(text.width())).1, Spot::Command(Command::Problems));
            area = self.put_right(area, &text);
        }
        if self.view_model.is_thinned.get() {
            area = self.put_right(
                area,
                &Text::new(if is_short { " … " } else { " too many to show all " }, self.theme.alarming()),
            );
        }
        area
    }

    /// Shows the first ringing alarm, and returns what is left of the area.
    pub(super) fn banner(&mut self, area: Area) -> Area {
        let Some(alert) = self.app.alerts.first() else { return area };
        let ((row, rest), style) = (area.split_top(1), self.theme.alarming().patch(Theme::SELECTED));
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
            &Text::new(format!(" Alarm: {}", alert.title), style.patch(Theme::STRONG))
                .and(format!(" · {}", alert.body), style),
        );
        self.mark(row, Spot::Command(Command::Back));
        rest
    }
}
