//! All state of the interface.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;

use chrono::NaiveDate;

use super::Keymap;
use super::actions::UndoHistory;
use super::busy_days::BusyDays;
use super::cursor::Cursor;
use super::day_cache::DayCache;
use super::dialog::{Dialog, PromptHistory};
use super::draw::{FrameLayout, Theme};
use super::view_model::ViewModel;
use crate::diagnostic::Problem;
use crate::phrase::Context;
use crate::schedule::{Filter, Occurrence};
use crate::time::UnixTime;
use crate::workspace::{Alert, Ringer, Settings, View, Workspace};

/// What the app needs the outside world to do.
#[derive(Clone, Debug)]
pub(super) enum Effect {
    Quit,
    Suspend,
    Redraw,
    OpenEditor(PathBuf, usize),
    Announce(Vec<Alert>),
    /// The calendar with this index has changed.
    Publish(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Status {
    Info(String),
    Error(String),
}

pub(super) struct App {
    pub(super) workspace: Workspace,
    pub(super) settings: Settings,
    pub(super) keymap: Keymap,
    pub(super) theme: Theme,
    /// Set once for each event, so that a frame is of one moment.
    pub(super) now: UnixTime,
    pub(super) view: View,
    pub(super) cursor: Cursor,
    /// The filter, and the text that it was typed as.
    pub(super) filter: Option<(Filter, String)>,
    /// Open dialogs, the innermost last. Going back finds the one below as it was left.
    pub(super) dialogs: Vec<Dialog>,
    pub(super) status: Option<Status>,
    pub(super) problems: Vec<Problem>,
    /// For each calendar that cannot be read just now, why. It stays on the screen as it last was.
    pub(super) read_errors: Vec<String>,
    /// The calendar that new entries go to.
    pub(super) target_member: usize,
    pub(super) history: UndoHistory,
    pub(super) prompt_history: PromptHistory,
    pub(super) ringer: Ringer,
    pub(super) alerts: Vec<Alert>,
    /// Where things were in the last frame.
    pub(super) layout: FrameLayout,
    pub(super) effects: Vec<Effect>,
    busy_days: RefCell<BusyDays>,
    day_cache: RefCell<DayCache>,
}

impl App {
    pub(super) fn new(
        workspace: Workspace,
        settings: Settings,
        keymap: Keymap,
        theme: Theme,
        now: UnixTime,
    ) -> Self {
        let mut app = Self {
            view: settings.config.view,
            cursor: Cursor::on(settings.viewer.wall(now).date()),
            problems: workspace.problems(),
            target_member: workspace
                .members
                .iter()
                .position(|member| !member.store.is_read_only())
                .unwrap_or(0),
            ringer: Ringer::new(&settings),
            filter: None,
            dialogs: Vec::new(),
            status: None,
            read_errors: Vec::new(),
            history: UndoHistory::default(),
            prompt_history: PromptHistory::default(),
            alerts: Vec::new(),
            layout: FrameLayout::default(),
            effects: Vec::new(),
            busy_days: RefCell::default(),
            day_cache: RefCell::default(),
            workspace,
            settings,
            keymap,
            theme,
            now,
        };
        if app.workspace.is_demo() {
            app.ringer.start_at(now);
        }
        if app.view == View::Agenda {
            app.move_cursor(|cursor, view_model, _| *cursor = Cursor::on_upcoming(view_model));
        } else {
            app.go_to_present();
        }
        app
    }

    pub(super) fn today(&self) -> NaiveDate {
        self.settings.viewer.wall(self.now).date()
    }

    pub(super) fn view_model(&self) -> ViewModel<'_> {
        ViewModel {
            calendars: self
                .workspace
                .members
                .iter()
                .filter(|member| member.is_shown)
                .map(|member| member.store.calendar())
                .collect(),
            filter: self.filter.as_ref().map(|(filter, _)| filter),
            viewer: self.settings.viewer,
            now: self.now,
            today: self.today(),
            busy_days: &self.busy_days,
            day_cache: &self.day_cache,
            is_thinned: Cell::new(false),
        }
    }

    pub(super) fn selected(&self) -> Option<Occurrence<'_>> {
        self.cursor.selected(&self.view_model(), self.view)
    }

    /// Changes the cursor, which needs the board while the board needs the app.
    pub(super) fn move_cursor(&mut self, change: impl FnOnce(&mut Cursor, &ViewModel<'_>, View)) {
        let (mut cursor, view_model) = (self.cursor.clone(), self.view_model());
        change(&mut cursor, &view_model, self.view);
        cursor.clamp_and_remember(&view_model, self.view);
        self.cursor = cursor;
    }

    pub(super) fn go_to_present(&mut self) {
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| {
            *cursor =
                if view == View::Todos { Cursor::on(view_model.today) } else { Cursor::on_today(view_model) }
        });
    }

    /// After anything that changes which occurrences are shown.
    pub(super) fn visible_entries_changed(&mut self) {
        self.busy_days.take();
        self.move_cursor(Cursor::follow_remembered);
    }

    /// After a calendar has changed, by our hand or another's.
    pub(super) fn calendar_changed(&mut self, member: usize) {
        self.problems = self.workspace.problems();
        self.ringer.calendars_changed();
        self.effects.push(Effect::Publish(member));
        self.visible_entries_changed();
    }

    /// Reads the files again. Returns whether there is anything new to show.
    pub(super) fn reload(&mut self) -> bool {
        let before = std::mem::take(&mut self.read_errors);
        let mut has_changed = false;
        for member in 0..self.workspace.members.len() {
            match self.workspace.members[member].store.refresh() {
                Ok(false) => {}
                Ok(true) => {
                    self.calendar_changed(member);
                    has_changed = true;
                }
                Err(error) => self.read_errors.push(error.to_string()),
            }
        }
        if has_changed {
            self.refresh_dialog();
        }
        has_changed || self.read_errors != before
    }

    /// Moves the present. Returns whether there is anything new to show.
    pub(super) fn tick(&mut self, now: UnixTime) -> bool {
        let (yesterday, was) = (self.today(), std::mem::replace(&mut self.now, now));
        if self.today() != yesterday {
            self.visible_entries_changed();
            // Someone who was looking at today still is, unless they are in the middle of something.
            if self.cursor.day == yesterday && self.dialogs.is_empty() {
                self.go_to_present();
            }
        }
        let alerts = self.ringer.due(&self.workspace.calendars().collect::<Vec<_>>(), now, &self.settings);
        let is_ringing = !alerts.is_empty();
        if is_ringing {
            self.alerts.retain(|old| alerts.iter().all(|new| new.key != old.key));
            self.alerts.extend(alerts.iter().cloned());
            self.effects.push(Effect::Announce(alerts));
        }
        is_ringing || was.unix().div_euclid(60) != now.unix().div_euclid(60)
    }

    /// When the next minute starts or the next alarm rings.
    pub(super) fn next_tick(&self) -> UnixTime {
        let minute = self.now.plus(60 - self.now.unix().rem_euclid(60));
        self.ringer.next_time().map_or(minute, |alarm| alarm.min(minute))
    }

    pub(super) fn show_info(&mut self, text: impl Into<String>) {
        self.status = Some(Status::Info(text.into()));
    }

    pub(super) fn show_error(&mut self, text: impl ToString) {
        self.status = Some(Status::Error(text.to_string()));
    }

    pub(super) fn phrase_context(&self) -> Context {
        let mut context =
            Context::new(self.settings.viewer.wall(self.now), self.settings.viewer, self.settings.date_order);
        if self.view != View::Todos {
            context.selected = self.cursor.day;
        }
        context
    }
}
