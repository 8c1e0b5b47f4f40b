//! Joining a calendar, its server and its state for a sync. Enter at [`SyncedCalendar::run`].

use std::path::PathBuf;
use std::time::Duration;

use super::step_words::download_label;
use super::{LoginError, Prompts, Settings, SyncConfig};
use crate::caldav::{CalDavError, Collection};
use crate::store::{DiskReplica, Download, History, KeptFolder, NewStep, StepKind, Store, SyncState};
use crate::sync::{
    self, Cause, RemoteError, Selection, Side, SyncError, SyncOptions, SyncProgress, SyncReport, WriteKind,
};

pub(crate) struct SyncedCalendar {
    /// Its own, so that a sync can run while a front uses another.
    pub(crate) store: Store,
    config: SyncConfig,
    state_directory: Option<PathBuf>,
    /// It is kept from run to run, so that the password is not asked for each time.
    collection: Option<Collection>,
    /// Whether undo passes over its downloads.
    is_background: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("there is no home directory in which sync could keep its state")]
struct NoStateDirectory;

impl Settings {
    /// For a sync that starts now, and decides nothing on the user's behalf.
    pub(crate) fn sync_options(&self) -> SyncOptions {
        SyncOptions::new(self.clock.now(), self.viewer, self.config.addresses.clone())
    }

    /// Where sync puts what it deletes or overwrites today.
    pub(crate) fn kept_folder(&self) -> Option<KeptFolder> {
        Some(KeptFolder::new(self.state_directory.as_ref()?, self.now().date()))
    }
}

fn server_error(report: &SyncReport) -> Option<&CalDavError> {
    match &report.error {
        Some(SyncError::Remote(RemoteError::Failed(cause))) => cause.downcast_ref(),
        _ => None,
    }
}

/// Whether no password or token could be had, or the server has refused it.
pub(super) fn is_login_failure(report: &SyncReport) -> bool {
    if let Some(SyncError::Local(cause)) = &report.error {
        return cause.is::<LoginError>();
    }
    matches!(
        server_error(report),
        Some(
            CalDavError::LoginNeeded { .. }
                | CalDavError::PasswordRefused { .. }
                | CalDavError::TokenRefused { .. }
                | CalDavError::UnknownScheme { .. }
                | CalDavError::Forbidden { .. }
        )
    )
}

/// What two runs in a row have done, and what the second has left open.
pub(super) fn joined(first: SyncReport, mut second: SyncReport) -> SyncReport {
    second.notes.retain(|note| !first.notes.contains(note));
    second.notes.splice(..0, first.notes);
    second.transfers.splice(..0, first.transfers);
    second.changes.splice(..0, first.changes);
    second
}

impl SyncedCalendar {
    pub(crate) fn new(store: Store, config: SyncConfig, settings: &Settings) -> Self {
        let state_directory = settings.state_directory.clone();
        Self { store, config, state_directory, collection: None, is_background: true }
    }

    /// For a sync that is the user's own command, and so the next thing to undo.
    pub(crate) fn in_foreground(self) -> Self {
        Self { is_background: false, ..self }
    }

    pub(crate) fn run(
        &mut self,
        options: &SyncOptions,
        prompts: Prompts,
        progress: &mut dyn FnMut(SyncProgress),
    ) -> SyncReport {
        let has_old_login = self.collection.is_some();
        let report = self.run_once(options, prompts, progress);
        if has_old_login && matches!(server_error(&report), Some(CalDavError::TokenRefused { .. })) {
            // The token has probably expired, and the command gives a fresh one.
            return joined(report, self.run_once(options, prompts, progress));
        }
        report
    }

    /// How long the server wants to be left alone after the last run.
    pub(super) fn retry_after(&self) -> Option<Duration> {
        self.collection.as_ref()?.retry_after()
    }

    fn run_once(
        &mut self,
        options: &SyncOptions,
        prompts: Prompts,
        progress: &mut dyn FnMut(SyncProgress),
    ) -> SyncReport {
        let report = self
            .try_run(options, prompts, progress)
            .unwrap_or_else(|cause| SyncReport::failed(SyncError::Local(cause)));
        if is_login_failure(&report) {
            self.collection = None;
        }
        report
    }

    fn try_run(
        &mut self,
        options: &SyncOptions,
        prompts: Prompts,
        progress: &mut dyn FnMut(SyncProgress),
    ) -> Result<SyncReport, Cause> {
        self.store.require_writable()?;
        let state_directory = self.state_directory.as_ref().ok_or(NoStateDirectory)?;
        let mut state = SyncState::of(self.store.calendar(), &self.config.url.to_string(), state_directory);
        let known_scheme = state.login();
        let collection = match &mut self.collection {
            Some(collection) => collection,
            none => none.insert(self.config.collection(known_scheme, prompts)?),
        };
        let _lock = if options.is_dry_run { None } else { Some(state.lock()?) };
        let kept = KeptFolder::new(state_directory, options.viewer.wall(options.now).date());
        let answers = state.queued_answers();
        let answered = Selection::Only(answers.iter().map(|answer| answer.uid.clone()).collect());
        let options = &SyncOptions { answered, ..options.clone() };
        let mut step = NewStep::default();
        let mut replica =
            DiskReplica { store: &mut self.store, state: &mut state, kept: kept.clone(), step: &mut step };
        let report = sync::run(collection, &mut replica, options, progress);
        if !options.is_dry_run {
            let [added, changed, deleted] = WriteKind::ALL.map(|action| report.count(Side::Local, action));
            let kind =
                StepKind::Sync(Download { added, changed, deleted, is_background: self.is_background });
            // If it cannot be saved, the kept folder still has all that was overwritten.
            History::new(Some(state_directory)).record(step, download_label(&report), kind, options.now);
            kept.remove_expired();
            for answer in answers.into_iter().filter(|answer| report.has_got_through(&answer.uid)) {
                answer.remove();
            }
            if let Some(scheme) = collection.auth_scheme().filter(|&scheme| Some(scheme) != known_scheme) {
                // Without it, the next run only makes one more request.
                let _ = state.save_login(&scheme);
            }
        }
        Ok(report)
    }
}
