//! [`App`], which holds all state of the interface, and how it follows the files and the clock.
//!
//! What keys and clicks do to it is in `actions`.

use std::cell::{Cell, RefCell};
use std::path::PathBuf;

use chrono::NaiveDate;

use super::actions::LostSelection;
use super::busy_days::BusyDays;
use super::cursor::Cursor;
use super::day_cache::DayCache;
use super::details_cache::DetailsCache;
use super::dialog::{Dialog, PromptHistory};
use super::direction::Direction;
use super::edit_request::LastNudge;
use super::frame_layout::FrameLayout;
use super::keymap::Keymap;
use super::mailer::MailJob;
use super::sync_status::SyncStatus;
use super::theme::Theme;
use super::undo_history::UndoHistory;
use super::view_model::ViewModel;
use crate::calendar::Calendar;
use crate::details::Disclosure;
use crate::diagnostic::Problem;
use crate::notes::Link;
use crate::phrase::PhraseContext;
use crate::schedule::{Filter, Occurrence, OccurrenceKey};
use crate::time::UnixTime;
use crate::workspace::{
    AlarmScheduler, Alert, OpenCalendar, Settings, ShownBy, SyncRequest, View, Workspace,
};

/// Something that the app asks the event loop to do, because it involves the terminal or another thread.
#[derive(Clone, Debug)]
pub(super) enum Effect {
    Quit,
    Suspend,
    Redraw,
    OpenEditor {
        path: PathBuf,
        line: usize,
    },
    OpenLink(Link),
    /// Asks the terminal to put the link on the clipboard.
    CopyLink(Link),
    Bell,
    /// Sends notifications for these alarms.
    Announce(Vec<Alert>),
    /// Mails an answer to an invitation, and then records it.
    Mail(Box<MailJob>),
    /// Rewrites the published copy, if there is one, of the member with this index.
    Publish(usize),
    /// Passes the request to the sync worker, if there is one, of the member with this index.
    Sync(usize, SyncRequest),
}

/// A message on the bottom line, which stays until the next key press.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum StatusMessage {
    Info(String),
    Error(String),
}

pub(super) struct ActiveFilter {
    pub(super) filter: Filter,
    /// The filter as the user typed it.
    pub(super) text: String,
}

/// All state of the interface.
///
/// A *member* is one of the open calendars. Throughout `tui`, a `usize` that is called a member is an index
/// into `workspace.members`, which keeps its length and order while the program runs.
pub(super) struct App {
    pub(super) workspace: Workspace,
    pub(super) settings: Settings,
    pub(super) keymap: Keymap,
    pub(super) theme: Theme,
    /// The clock is read once for each event, so that all parts of a frame agree on the time.
    pub(super) now: UnixTime,
    pub(super) view: View,
    pub(super) cursor: Cursor,
    /// Each member's calendar in the version that the cursor and the dialogs refer to.
    pub(super) followed_calendars: Vec<Calendar>,
    pub(super) lost_selection: Option<LostSelection>,
    pub(super) filter: Option<ActiveFilter>,
    /// A stack, of which the last gets the keys. Closing it uncovers the one below as it was left.
    pub(super) dialogs: Vec<Dialog>,
    pub(super) status: Option<StatusMessage>,
    /// The errors and warnings in the calendars' files.
    pub(super) problems: Vec<Problem>,
    /// A message for each calendar that the last reload could not read. Its old contents stay on the screen.
    pub(super) read_errors: Vec<String>,
    /// The member that new and imported entries go to.
    pub(super) target_member: usize,
    pub(super) history: UndoHistory,
    pub(super) sync: SyncStatus,
    /// The last command, if that was a nudge, so that a run of nudges asks for its scope only once.
    pub(super) last_nudge: Option<LastNudge>,
    pub(super) prompt_history: PromptHistory,
    pub(super) alarm_scheduler: AlarmScheduler,
    /// The alarms that have rung and are not yet snoozed or dismissed. The banner shows the first.
    pub(super) alerts: Vec<Alert>,
    /// What the details page shows beyond the usual.
    pub(super) disclosure: Disclosure,
    pub(super) details_cache: DetailsCache,
    /// Where things were in the last frame.
    pub(super) layout: FrameLayout,
    /// The effects that the event loop has yet to perform.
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
        let first_writable = workspace.members.iter().position(|member| !member.store.is_read_only());
        let mut app = Self {
            view: settings.config.view,
            cursor: Cursor::on(settings.viewer.wall(now).date()),
            problems: workspace.problems(),
            target_member: first_writable.unwrap_or(0),
            alarm_scheduler: AlarmScheduler::new(&settings),
            sync: SyncStatus::new(&workspace),
            followed_calendars: workspace.calendars().cloned().collect(),
            lost_selection: None,
            filter: None,
            dialogs: Vec::new(),
            status: None,
            read_errors: Vec::new(),
            history: UndoHistory::new(&settings),
            last_nudge: None,
            prompt_history: PromptHistory::default(),
            alerts: Vec::new(),
            disclosure: Disclosure::default(),
            details_cache: DetailsCache::default(),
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
            // The demo does not open with alarms that were due before it started.
            app.alarm_scheduler.start_at(now);
        }
        app.go_to_today();
        app
    }

    pub(super) fn today(&self) -> NaiveDate {
        self.settings.viewer.wall(self.now).date()
    }

    pub(super) fn view_model(&self) -> ViewModel<'_> {
        ViewModel {
            calendars: self.shown_members().map(|member| member.store.calendar()).collect(),
            filter: self.filter.as_ref().map(|active| &active.filter),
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

    /// Looks the occurrence up in all calendars, including the hidden ones.
    pub(super) fn find(&self, key: &OccurrenceKey) -> Option<Occurrence<'_>> {
        key.find(self.workspace.calendars(), self.settings.viewer)
    }

    pub(super) fn shown_members(&self) -> impl Iterator<Item = &OpenCalendar> {
        self.workspace.members.iter().filter(|member| member.is_shown)
    }

    pub(super) fn member_of(&self, occurrence: &Occurrence<'_>) -> &OpenCalendar {
        &self.workspace.members[self.workspace.index_of(occurrence.entry_ref.calendar)]
    }

    /// The member that new and imported entries go to.
    pub(super) fn target(&self) -> &OpenCalendar {
        &self.workspace.members[self.target_member]
    }

    /// The next writable member before or after this one, wrapping around. `None` if there is no other.
    pub(super) fn other_writable_member(&self, member: usize, direction: Direction) -> Option<usize> {
        let count = self.workspace.members.len();
        let mut others = (1..count).map(|distance| match direction {
            Direction::Forward => (member + distance) % count,
            Direction::Back => (member + count - distance) % count,
        });
        others.find(|&other| !self.workspace.members[other].store.is_read_only())
    }

    /// Whether there is a writable member apart from this one.
    pub(super) fn has_other_writable_member(&self, member: usize) -> bool {
        self.other_writable_member(member, Direction::Forward).is_some()
    }

    /// The length of the list of problems, which shows the read errors first.
    pub(super) fn problem_count(&self) -> usize {
        self.read_errors.len() + self.problems.len()
    }

    /// The problem in this row of the list of problems. `None` if the row is a read error.
    pub(super) fn problem_in_row(&self, row: usize) -> Option<&Problem> {
        self.problems.get(row.checked_sub(self.read_errors.len())?)
    }

    /// Applies a movement to the cursor and brings it within its list. The movement works on a copy, because
    /// the view model borrows the whole app.
    pub(super) fn move_cursor(&mut self, movement: impl FnOnce(&mut Cursor, &ViewModel<'_>, View)) {
        let mut cursor = self.cursor.clone();
        let view_model = self.view_model();
        movement(&mut cursor, &view_model, self.view);
        cursor.clamp_and_remember(&view_model, self.view);
        self.cursor = cursor;
    }

    pub(super) fn go_to_today(&mut self) {
        self.layout.forget_scrolling();
        self.move_cursor(|cursor, view_model, view| {
            *cursor =
                if view == View::Todos { Cursor::on(view_model.today) } else { Cursor::on_today(view_model) };
        });
    }

    /// Must be called after anything that changes which occurrences are shown.
    pub(super) fn visible_entries_changed(&mut self) {
        self.busy_days = RefCell::default();
        self.move_cursor(Cursor::follow_remembered);
    }

    /// Must be called after a member's files have changed, whichever program changed them.
    pub(super) fn calendar_changed(&mut self, member: usize) {
        self.problems = self.workspace.problems();
        self.alarm_scheduler.calendars_changed();
        self.effects.push(Effect::Publish(member));
        self.effects.push(Effect::Sync(member, SyncRequest::FilesChanged));
        self.follow_entries(member);
        self.refresh_untouched_form_fields();
        self.visible_entries_changed();
    }

    /// Reads the files again. Returns whether the screen needs to be redrawn.
    pub(super) fn reload(&mut self) -> bool {
        let previous_errors = std::mem::take(&mut self.read_errors);
        let mut has_changed = false;
        for member in 0..self.workspace.members.len() {
            match self.workspace.members[member].store.refresh() {
                Ok(false) => {}
                Ok(true) => {
                    self.note_lost_selection(member);
                    self.calendar_changed(member);
                    has_changed = true;
                }
                Err(error) => self.read_errors.push(error.to_string()),
            }
        }
        if has_changed {
            self.refresh_preview();
        }
        has_changed || self.read_errors != previous_errors
    }

    /// Sets the clock and rings the alarms that are due. Returns whether the screen needs to be redrawn.
    pub(super) fn tick(&mut self, now: UnixTime) -> bool {
        let is_new_minute = self.now.unix().div_euclid(60) != now.unix().div_euclid(60);
        let previous_day = self.today();
        self.now = now;
        if self.today() != previous_day {
            self.visible_entries_changed();
            self.follow_today(previous_day);
        }
        let calendars: Vec<_> = self.workspace.calendars().collect();
        let due = self.alarm_scheduler.due(&calendars, now, &self.settings);
        self.ring(due) || is_new_minute
    }

    /// Returns whether the banner has changed.
    fn ring(&mut self, due: Vec<Alert>) -> bool {
        // What an earlier run has shown is only delivered.
        let is_new = |alert: &&Alert| alert.shown_by != ShownBy::AnEarlierRun && !alert.is_retry;
        let new_banners: Vec<_> = due.iter().filter(is_new).cloned().collect();
        if !due.is_empty() {
            self.effects.push(Effect::Announce(due));
        }
        if new_banners.is_empty() {
            return false;
        }
        // A new alert replaces an earlier one for the same occurrence.
        self.alerts.retain(|old| new_banners.iter().all(|new| new.key != old.key));
        self.alerts.extend(new_banners);
        self.effects.push(Effect::Bell);
        true
    }

    /// Takes away the alert in the banner. The user has seen it, so it needs no other delivery.
    pub(super) fn dismiss_alert(&mut self) -> Option<Alert> {
        let alert = (!self.alerts.is_empty()).then(|| self.alerts.remove(0))?;
        alert.settle();
        Some(alert)
    }

    /// Shows times in the system's zone, if that has changed. Returns whether the screen needs to be redrawn.
    pub(super) fn follow_system_zone(&mut self) -> bool {
        // An open dialog holds times as the old zone shows them, and would write them in the new one.
        if self
            .dialogs
            .iter()
            .any(|dialog| matches!(dialog, Dialog::Form(_) | Dialog::Prompt(_) | Dialog::Scope(_)))
        {
            return false;
        }
        let previous_day = self.today();
        match self.settings.follow_system_zone() {
            Ok(false) => return false,
            Ok(true) => self.show_info(format!("The time zone is now {}", self.settings.viewer)),
            Err(error) => self.show_error(format!("{error}; times stay in {}", self.settings.viewer)),
        }
        self.day_cache = RefCell::default();
        self.details_cache = DetailsCache::default();
        for alert in &mut self.alerts {
            if let Some(occurrence) = alert.key.find(self.workspace.calendars(), self.settings.viewer) {
                alert.restate(&occurrence, self.now, &self.settings);
            }
        }
        self.visible_entries_changed();
        self.follow_today(previous_day);
        self.refresh_preview();
        true
    }

    /// A cursor that was on today stays on today, unless the user is busy in a dialog.
    fn follow_today(&mut self, previous_day: NaiveDate) {
        if self.today() != previous_day && self.cursor.day == previous_day && self.dialogs.is_empty() {
            self.go_to_today();
        }
    }

    /// When the next minute starts or the next alarm rings, whichever is first.
    pub(super) fn next_tick(&self) -> UnixTime {
        let next_minute = self.now.plus(60 - self.now.unix().rem_euclid(60));
        self.alarm_scheduler.next_time().map_or(next_minute, |next_alarm| next_alarm.min(next_minute))
    }

    pub(super) fn show_info(&mut self, message: impl Into<String>) {
        self.status = Some(StatusMessage::Info(message.into()));
    }

    pub(super) fn show_error(&mut self, error: impl ToString) {
        self.status = Some(StatusMessage::Error(error.to_string()));
    }

    /// The context in which typed dates are read. A phrase without a date means the selected day, except in
    /// the todo view, which has none.
    pub(super) fn phrase_context(&self) -> PhraseContext {
        let mut context = PhraseContext::new(
            self.settings.viewer.wall(self.now),
            self.settings.viewer,
            self.settings.date_order,
        );
        if self.view != View::Todos {
            context.selected = self.cursor.day;
        }
        context
    }
}
