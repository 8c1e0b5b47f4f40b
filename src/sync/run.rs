//! One sync of one calendar, from the first request to the report. Enter at [`run`].
//!
//! It may be killed at any point. So the files are written before the records that describe them, the records
//! before the summary that describes those, and what is overwritten is kept before it is.

use rustc_hash::FxHashMap;

use super::fetch::fetch_news;
use super::options::SyncOptions;
use super::planner::Planner;
use super::pull::{Download, write_downloads};
use super::push::Upload;
use super::record::{News, Records, Summary};
use super::remote::{CollectionStatus, Remote, Scheduling};
use super::replica::{KeptCopy, Replica};
use super::report::{ObjectNote, Side, SyncError, SyncProgress, SyncReport, Transfer};
use super::soundness::Soundness;
use super::upload::{UploadResult, Uploader};
use crate::calendar::Calendar;
use crate::diagnostic::{Digest, counted};
use crate::interchange::ResourceCodec;

/// A round that uploads is followed by another, which sees what the server has stored or merges what came first.
const MOST_ROUNDS: usize = 4;
/// How often a pull is planned anew because a file was saved meanwhile.
const MOST_ATTEMPTS: usize = 3;
const SCHEDULING_SECONDS: i64 = 3600;

struct Run<'a> {
    remote: &'a mut dyn Remote,
    replica: &'a mut dyn Replica,
    options: &'a SyncOptions,
    progress: &'a mut dyn FnMut(SyncProgress),
    summary: Summary,
    records: Records,
    synced_count: usize,
    /// The uploads that the server has refused in this run, by UID. They are not tried again.
    refused: FxHashMap<String, ObjectNote>,
    report: SyncReport,
}

pub(crate) fn run(
    remote: &mut dyn Remote,
    replica: &mut dyn Replica,
    options: &SyncOptions,
    progress: &mut dyn FnMut(SyncProgress),
) -> SyncReport {
    let summary = replica.summary();
    let (records, refused, report) = Default::default();
    let mut run =
        Run { remote, replica, options, progress, summary, records, synced_count: 0, refused, report };
    run.report.error = run.rounds().err();
    run.report
}

impl Run<'_> {
    fn rounds(&mut self) -> Result<(), SyncError> {
        let mut calendar = self.usable_calendar()?;
        let mut status = self.remote.status()?;
        let is_server_unchanged = status.tag.is_some() && status.tag == self.summary.tag;
        let is_settled = self.summary.settled_files == Some(self.digest_of(&calendar));
        if is_server_unchanged && is_settled && self.summary.scheduling.is_some() {
            return Ok(());
        }
        self.records = self.replica.records();
        self.synced_count = self.records.iter().filter(|(_, record)| record.is_live()).count();
        if self.records.iter().len() != self.summary.record_count {
            self.summary = Summary::default();
        }
        self.summary.settled_files = None;
        let mut codec = ResourceCodec::new(&calendar, self.options.viewer, self.options.now);
        for round in 1..=MOST_ROUNDS {
            self.forget_last_round();
            self.fetch(&status, &mut codec)?;
            let scheduling = self.scheduling(&calendar)?;
            calendar = self.pull(&scheduling, &mut codec)?;
            let uploads = self.plan_push(&calendar, &status, &scheduling, &mut codec);
            if self.options.is_dry_run {
                self.report.transfers.extend(uploads.iter().map(transfer_of));
                return Ok(());
            }
            if round == MOST_ROUNDS {
                let failure = |upload: &Upload| {
                    ObjectNote::new(
                        &upload.object,
                        "it is not uploaded, because the server's copy keeps changing",
                    )
                };
                self.report.failures.extend(uploads.iter().map(failure));
            }
            if uploads.is_empty() || round == MOST_ROUNDS {
                self.summary.settled_files = self.report.is_settled().then(|| self.digest_of(&calendar));
                break;
            }
            // Our own writes change the tag, and a refused one shows that it has changed.
            self.summary.tag = None;
            self.save_state()?;
            self.upload(&uploads)?;
            status = self.remote.status()?;
        }
        self.save_state()
    }

    fn usable_calendar(&mut self) -> Result<Calendar, SyncError> {
        let calendar = self.replica.calendar().map_err(SyncError::Local)?;
        let soundness = Soundness::of(&calendar);
        self.report.problems = soundness.errors;
        if soundness.is_usable { Ok(calendar) } else { Err(SyncError::UnusableCalendar) }
    }

    /// Of all on this machine that bears on what is uploaded.
    fn digest_of(&self, calendar: &Calendar) -> Digest {
        let mut text = self.options.addresses.join(",");
        for source in calendar.sources() {
            text.push_str(&format!("\n{}:{}", source.name, Digest::of(source.text()).0));
        }
        Digest::of(&text)
    }

    /// Each round finds again all that is still open.
    fn forget_last_round(&mut self) {
        self.report.conflicts.clear();
        self.report.held_writes.clear();
        self.report.held_deletions.clear();
        self.report.failures.clear();
    }

    fn save_state(&mut self) -> Result<(), SyncError> {
        if self.options.is_dry_run {
            return Ok(());
        }
        self.summary.record_count = self.records.iter().len();
        self.replica.save_records(&mut self.records).map_err(SyncError::Local)?;
        self.replica.save_summary(&self.summary).map_err(SyncError::Local)
    }

    fn fetch(&mut self, status: &CollectionStatus, codec: &mut ResourceCodec) -> Result<(), SyncError> {
        if status.tag.is_some() && status.tag == self.summary.tag {
            return Ok(());
        }
        let token = self.summary.token.as_ref();
        let failures = fetch_news(self.remote, &mut self.records, token, codec, self.progress)?;
        let is_complete = failures.is_empty();
        self.summary.tag = status.tag.clone().filter(|_| is_complete);
        self.summary.token = status.token.clone().filter(|_| is_complete);
        self.report.failures.extend(failures);
        Ok(())
    }

    /// The server is asked in the first run, because inviting needs the user's address. After that it is asked
    /// only if some object involves other people, and at most once an hour.
    fn scheduling(&mut self, calendar: &Calendar) -> Result<Scheduling, SyncError> {
        let now = self.options.now.unix();
        let must_ask = self.summary.scheduling.as_ref().is_none_or(|(_, asked)| {
            !(0..SCHEDULING_SECONDS).contains(&now.saturating_sub(*asked)) && self.involves_people(calendar)
        });
        if must_ask {
            self.summary.scheduling = Some((self.remote.scheduling()?, now));
        }
        let mut scheduling = self.summary.clone().into_scheduling().unwrap_or_default();
        let own = self.options.addresses.iter().map(String::as_str).chain(calendar.header.email.as_deref());
        scheduling
            .addresses
            .extend(own.map(|address| address.to_lowercase().trim_start_matches("mailto:").to_owned()));
        Ok(scheduling)
    }

    fn involves_people(&self, calendar: &Calendar) -> bool {
        let in_files = calendar.sources().any(|source| source.text().contains("attendees"));
        in_files
            || self.records.iter().any(|(_, record)| match (&record.news, &record.synced) {
                (Some(News::Copy { text, .. }), _) => text.contains("ATTENDEE"),
                (_, Some(synced)) => synced.text.contains("ATTENDEE"),
                _ => false,
            })
    }

    /// Returns the calendar with the server's changes.
    fn pull(&mut self, scheduling: &Scheduling, codec: &mut ResourceCodec) -> Result<Calendar, SyncError> {
        for _ in 0..MOST_ATTEMPTS {
            let calendar = self.usable_calendar()?;
            let soundness = Soundness::of(&calendar);
            let mut planner = Planner {
                calendar: &calendar,
                soundness,
                options: self.options,
                scheduling,
                synced_count: self.synced_count,
                codec,
            };
            let mut plan = planner.plan_pull(&self.records);
            let mut result = calendar.clone();
            if plan.downloads.iter().any(|download| !download.edits.is_empty()) {
                let outcome = write_downloads(&calendar, &mut plan.downloads, &mut plan.failures)
                    .map_err(|refusal| SyncError::Local(refusal.into()))?;
                if !self.options.is_dry_run {
                    self.keep_replaced_entries(&plan.downloads)?;
                    if !self.replica.write(&calendar, &outcome).map_err(SyncError::Local)? {
                        continue;
                    }
                    self.report.changes.push(outcome.change);
                }
                for warning in &outcome.warnings {
                    let text = format!(
                        "{}:{}: {}",
                        warning.source.name,
                        warning.line(),
                        warning.diagnostic.summary()
                    );
                    plan.notes.push(ObjectNote::general(text));
                }
                result = outcome.calendar;
            }
            for download in plan.downloads {
                self.record_download(download);
            }
            self.report.held_deletions.extend(plan.held_deletions);
            self.report.failures.extend(plan.failures);
            self.add_notes(plan.notes);
            if !self.options.is_dry_run {
                self.replica.save_records(&mut self.records).map_err(SyncError::Local)?;
            }
            return Ok(result);
        }
        Err(SyncError::Busy)
    }

    fn keep_replaced_entries(&mut self, downloads: &[Download<'_>]) -> Result<(), SyncError> {
        for download in downloads {
            let text = download.replaced_text();
            if !text.is_empty() {
                let copy = KeptCopy { object: download.object.clone(), side: Side::Local, text };
                self.replica.keep(&copy).map_err(SyncError::Local)?;
            }
        }
        Ok(())
    }

    fn record_download(&mut self, download: Download<'_>) {
        self.report.notes.extend(download.notes.iter().map(|note| ObjectNote::new(&download.object, note)));
        if let Some(action) = download.action() {
            self.report.transfers.push(Transfer { object: download.object, to: Side::Local, action });
        }
        self.records.set(&download.href, Some(download.record));
    }

    /// Leaves out what an earlier round has said.
    fn add_notes(&mut self, mut notes: Vec<ObjectNote>) {
        let said: rustc_hash::FxHashSet<&ObjectNote> = self.report.notes.iter().collect();
        notes.retain(|note| !said.contains(note));
        self.report.notes.extend(notes);
    }

    fn plan_push(
        &mut self,
        calendar: &Calendar,
        status: &CollectionStatus,
        scheduling: &Scheduling,
        codec: &mut ResourceCodec,
    ) -> Vec<Upload> {
        let soundness = Soundness::of(calendar);
        let mut planner = Planner {
            calendar,
            soundness,
            options: self.options,
            scheduling,
            synced_count: self.synced_count,
            codec,
        };
        let mut plan = planner.plan_push(&self.records, &status.kinds);
        for (href, record) in plan.records {
            self.records.set(&href, record);
        }
        self.report.conflicts.extend(plan.conflicts);
        self.report.held_writes.extend(plan.held_writes);
        self.report.held_deletions.extend(plan.held_deletions);
        self.report.failures.extend(plan.failures);
        self.add_notes(plan.notes);
        plan.uploads.retain(|upload| {
            let refusal = self.refused.get(&upload.object.uid);
            self.report.failures.extend(refusal.cloned());
            refusal.is_none()
        });
        if !status.is_writable && !plan.uploads.is_empty() {
            let count = counted(plan.uploads.drain(..).len(), "change");
            let text = format!(
                "the calendar is read-only on the server, so it lacks {count} of yours; ask its owner to let you write, or undo what you changed"
            );
            self.report.failures.push(ObjectNote::general(text));
        }
        plan.uploads
    }

    fn upload(&mut self, uploads: &[Upload]) -> Result<(), SyncError> {
        let mut uploader = Uploader {
            remote: self.remote,
            replica: self.replica,
            records: &mut self.records,
            now: self.options.now,
        };
        for (done, upload) in uploads.iter().enumerate() {
            (self.progress)(SyncProgress::Uploading { done, total: uploads.len() });
            match uploader.perform(upload)? {
                UploadResult::Done => self.report.transfers.push(transfer_of(upload)),
                // The list of changes may have missed what came first.
                UploadResult::Overtaken => self.summary.token = None,
                UploadResult::Refused(cause) => {
                    let failure = ObjectNote::new(&upload.object, cause);
                    self.refused.insert(upload.object.uid.clone(), failure);
                }
            }
        }
        Ok(())
    }
}

fn transfer_of(upload: &Upload) -> Transfer {
    Transfer { object: upload.object.clone(), to: Side::Server, action: upload.action() }
}
