//! The top line, with the calendars' titles, the tabs of the views, sync, warnings and the clock, and under
//! it the banner of a ringing alarm.

use super::canvas::Canvas;
use super::text::Text;
use crate::diagnostic::counted;
use crate::tui::area::{Area, to_i32};
use crate::tui::command::Command;
use crate::tui::frame_layout::ClickTarget;
use crate::tui::theme::Theme;
use crate::workspace::View;

const MIN_WIDTH_FOR_ZONE: i32 = 100;
/// The state of sync is worth more than the zone and the titles, which then need a wider window.
const MIN_WIDTH_FOR_ZONE_BESIDE_SYNC: i32 = 130;
const MIN_WIDTH_FOR_TITLES_BESIDE_SYNC: i32 = 100;
const MIN_WIDTH_FOR_WORDED_WARNINGS: i32 = 80;
const MIN_WIDTH_FOR_DATE: i32 = 72;
const MIN_WIDTH_FOR_TAB_NAMES: i32 = 60;
const MIN_WIDTH_FOR_BANNER_KEYS: i32 = 60;
const MIN_TITLES_WIDTH: i32 = 15;

struct ViewTab {
    view: View,
    command: Command,
    name: &'static str,
}

const TABS: [ViewTab; 4] = [
    ViewTab { view: View::Agenda, command: Command::Agenda, name: "Agenda" },
    ViewTab { view: View::Week, command: Command::Week, name: "Week" },
    ViewTab { view: View::Month, command: Command::Month, name: "Month" },
    ViewTab { view: View::Todos, command: Command::Todos, name: "Todos" },
];

impl Canvas<'_> {
    pub(super) fn draw_header(&mut self, area: Area) {
        let rest = self.draw_clock(area.padded(1));
        let rest = self.draw_warnings(rest);
        let labels: Vec<Text> = TABS.iter().map(|tab| self.tab_label(tab)).collect();
        let tabs_width = to_i32(labels.iter().map(Text::width).sum());
        // Where there is room for the titles, the mark leaves it, so that the tabs stay put as it changes.
        let titles_room = if self.screen_width() >= MIN_WIDTH_FOR_TITLES_BESIDE_SYNC {
            self.sidebar_width() + 1
        } else {
            0
        };
        let mut rest = self.draw_sync_mark(rest, tabs_width + titles_room);
        // The titles are no wider than the sidebar, so that the tabs start above the list.
        let titles_width = (rest.width - tabs_width - 2).min(self.sidebar_width() - 1);
        if titles_width >= MIN_TITLES_WIDTH && (titles_room > 0 || !self.app.sync.is_connected()) {
            let titles: Vec<String> = self.app.shown_members().map(|member| member.title()).collect();
            self.put(rest.left(titles_width), &Text::new(titles.join(" · "), Theme::BOLD));
            rest = rest.without_left(titles_width + 1);
        }
        for (tab, label) in TABS.iter().zip(&labels) {
            self.on_click(rest.left(to_i32(label.width())), ClickTarget::Command(tab.command));
            rest = self.put(rest, label);
        }
    }

    fn tab_label(&self, tab: &ViewTab) -> Text {
        let key = self.app.keymap.key(tab.command);
        if tab.view == self.app.view {
            return Text::new(format!(" {key} {} ", tab.name), self.theme.accent().patch(Theme::SELECTED));
        }
        let label = Text::new(format!(" {key} "), self.theme.dim());
        if self.screen_width() >= MIN_WIDTH_FOR_TAB_NAMES {
            label.and_plain(format!("{} ", tab.name))
        } else {
            label
        }
    }

    fn draw_clock(&mut self, mut area: Area) -> Area {
        let viewer = self.view_model.viewer;
        let now = viewer.wall(self.app.now);
        let min_width =
            if self.app.sync.is_connected() { MIN_WIDTH_FOR_ZONE_BESIDE_SYNC } else { MIN_WIDTH_FOR_ZONE };
        if self.screen_width() >= min_width {
            area = self.put_right(area, &Text::new(format!(" {viewer}"), self.theme.dim()));
        }
        let date = if self.screen_width() >= MIN_WIDTH_FOR_DATE {
            now.format(" %a %-d %b").to_string()
        } else {
            String::new()
        };
        self.put_right(area, &Text::plain(format!("{date} {}", self.hours.spell(now.time()))))
    }

    fn draw_warnings(&mut self, mut area: Area) -> Area {
        let is_worded = self.screen_width() >= MIN_WIDTH_FOR_WORDED_WARNINGS;
        let count = self.app.problem_count();
        if count > 0 {
            let has_errors = !self.app.read_errors.is_empty()
                || self.app.problems.iter().any(|problem| problem.is_error());
            let style = if has_errors { self.theme.bold_danger() } else { self.theme.dim() };
            let label =
                if is_worded { format!(" ! {} ", counted(count, "problem")) } else { format!(" !{count} ") };
            let label = Text::new(label, style);
            self.on_click(area.right(to_i32(label.width())), ClickTarget::Command(Command::Problems));
            area = self.put_right(area, &label);
        }
        if self.view_model.is_thinned.get() {
            let label = if is_worded { " too many to show all " } else { " … " };
            area = self.put_right(area, &Text::new(label, self.theme.danger()));
        }
        area
    }

    /// Shows the first ringing alarm, if there is one. Returns the area under it.
    pub(super) fn draw_alarm_banner(&mut self, area: Area) -> Area {
        let Some((alert, others)) = self.app.alerts.split_first() else { return area };
        let (banner, rest) = area.split_top(1);
        let style = self.theme.danger().patch(Theme::SELECTED);
        self.fill(banner, " ", style);
        self.on_click(banner, ClickTarget::Command(Command::Back));
        let mut message_area = banner;
        if banner.width >= MIN_WIDTH_FOR_BANNER_KEYS {
            let snooze_key = self.app.keymap.key(Command::Snooze);
            let dismiss_key = self.app.keymap.key(Command::Back);
            let keys = Text::new(format!(" {snooze_key} snooze · {dismiss_key} dismiss "), style);
            message_area = self.put_right(message_area, &keys);
        }
        let join_key = self.app.keymap.key(Command::OpenLink);
        if self.app.ringing_link().is_some() && !join_key.is_empty() {
            let separator = if banner.width >= MIN_WIDTH_FOR_BANNER_KEYS { "·" } else { "" };
            let join =
                Text::new(format!(" {join_key} join "), style.patch(Theme::BOLD)).and(separator, style);
            self.on_click(message_area.right(to_i32(join.width())), ClickTarget::Command(Command::OpenLink));
            message_area = self.put_right(message_area, &join);
        }
        if banner.width >= MIN_WIDTH_FOR_BANNER_KEYS && !others.is_empty() {
            message_area =
                self.put_right(message_area, &Text::new(format!(" +{} more ·", others.len()), style));
        }
        let title = Text::new(format!(" Alarm: {}", alert.title), style.patch(Theme::BOLD));
        self.put(message_area, &title.and(format!(" · {}", alert.body), style));
        rest
    }
}
