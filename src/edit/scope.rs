//! Applies a patch to one occurrence, to the following ones, or to all. Enter at [`Draft::change`].
//!
//! | Scope | What is written | Where |
//! |---|---|---|
//! | `One` | An `override` of that occurrence. | `overrides.rs` |
//! | `Following` | The series ends before the occurrence. A new one starts there, and gets the patch. | `split.rs` |
//! | `Whole`, `AllRelativeTo` | The entry's own declaration gets the patch. | `amend.rs` |
//!
//! Overrides keep their fields when their series changes. The exception is the *chosen* occurrence, the one
//! that the scope names: the user is looking at it and expects it to change, so its override is patched too.

use chrono::{NaiveDateTime, NaiveTime};

use super::draft::Draft;
use super::guests::GuestChange;
use super::refusal::Refusal;
use crate::calendar::{EntryRef, InstanceSelector};
use crate::schedule::Occurrence;
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, DateRange, Zone};

/// Which occurrences of an entry an action concerns. Each time is the instance of the chosen occurrence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The entry as it is declared. A `date` in the patch is the day on which the entry starts.
    Whole,
    One(NaiveDateTime),
    /// The chosen occurrence and all later ones, like RANGE=THISANDFUTURE (RFC 5545, section 3.2.13).
    Following(NaiveDateTime),
    /// The whole series. A `date` in the patch is the chosen occurrence's new day, and all others move alike.
    AllRelativeTo(NaiveDateTime),
}

impl Scope {
    /// Widens the scope to the whole entry if it is a one-off, or if `Following` starts at the first
    /// occurrence. Refuses an instance that the series does not have.
    pub(super) fn normalized(self, entry: EntryRef<'_>) -> Result<Self, Refusal> {
        let (Self::One(instance) | Self::Following(instance) | Self::AllRelativeTo(instance)) = self else {
            return Ok(self);
        };
        let Some(series) = &entry.series else { return Ok(Self::Whole) };
        if series.selected(InstanceSelector::DateTime(instance)).next().is_none() {
            return Err(Refusal::NoSuchOccurrence(match entry.timing.time {
                Some(_) => InstanceSelector::DateTime(instance),
                None => InstanceSelector::Date(instance.date()),
            }));
        }
        if self == Self::Following(instance) && series.instances(DateRange::ALL).next() == Some(instance) {
            return Ok(Self::AllRelativeTo(instance));
        }
        Ok(self)
    }
}

impl Draft<'_> {
    /// Gives every occurrence in the scope the same patch.
    pub(super) fn change(
        &mut self,
        entry: EntryRef<'_>,
        scope: Scope,
        patch: &Record,
    ) -> Result<(), Refusal> {
        let entry_as_shown = match scope {
            Scope::One(_) => return self.change_in_scope(entry, scope, patch, patch),
            Scope::Whole => entry.entry(),
            Scope::Following(chosen) | Scope::AllRelativeTo(chosen) => {
                Occurrence::new(entry, Some(chosen), Zone::UTC).entry
            }
        };
        let Some(guests) =
            GuestChange::of(entry_as_shown, patch).filter(|_| !entry.modified_instances().is_empty())
        else {
            return self.change_in_scope(entry, scope, patch, patch);
        };
        let mut series_patch = patch.clone();
        if scope != Scope::Whole {
            series_patch.set_exactly(key::ATTENDEES, Some(guests.applied_to(&entry)));
        }
        self.change_in_scope(entry, scope, &series_patch, patch)?;
        self.change_overridden_guest_lists(&guests)
    }

    /// An override that lists attendees hides the series' list, so it needs the same change. The series is the
    /// one that the edit has left in `self.focus`, which after a split is the later half.
    fn change_overridden_guest_lists(&mut self, guests: &GuestChange<'_>) -> Result<(), Refusal> {
        self.apply_checked()?;
        let (calendar, focus) = (self.calendar(), self.focus.clone());
        let Some(entry) = focus.as_ref().and_then(|(identity, _)| calendar.find(identity)) else {
            return Ok(());
        };
        let mut changed_overrides = Vec::new();
        for modified in entry.modified_instances() {
            let last = entry
                .overrides_of(modified.instance)
                .rfind(|(_, declared)| declared.patch.mentions(key::ATTENDEES));
            if let Some((source, declared)) =
                last.filter(|(_, declared)| !changed_overrides.contains(&declared.selector))
            {
                changed_overrides.push(declared.selector);
                let wanted = declared.patch.clone().with(key::ATTENDEES, guests.applied_to(&modified.entry));
                self.restate_named_override(&declared.name, source, declared, &wanted)?;
            }
        }
        Ok(())
    }

    /// Gives the chosen occurrence the patch, and moves the others in the scope as far as that moves it.
    pub(super) fn shift(&mut self, entry: EntryRef<'_>, scope: Scope, patch: &Record) -> Result<(), Refusal> {
        let series_patch = match scope {
            Scope::Following(chosen) | Scope::AllRelativeTo(chosen) => {
                series_patch_for_shift(entry, chosen, patch)
            }
            Scope::One(_) | Scope::Whole => None,
        };
        self.change_in_scope(entry, scope, series_patch.as_ref().unwrap_or(patch), patch)
    }

    fn change_in_scope(
        &mut self,
        entry: EntryRef<'_>,
        scope: Scope,
        series_patch: &Record,
        chosen_patch: &Record,
    ) -> Result<(), Refusal> {
        let (chosen, amended) = match scope {
            Scope::One(chosen) => return self.change_occurrence(entry, chosen, chosen_patch),
            Scope::Whole => {
                self.amend(entry, None, series_patch)?;
                return Ok(());
            }
            Scope::Following(chosen) => (chosen, self.change_following(entry, chosen, series_patch)?),
            Scope::AllRelativeTo(chosen) => (chosen, self.amend(entry, Some(chosen), series_patch)?),
        };
        let differs_from_series = entry.modified_instance(chosen).is_some() || series_patch != chosen_patch;
        if differs_from_series && let Some(amended) = amended {
            let calendar = self.calendar();
            let amended_entry = calendar.find(&amended.identity).ok_or(Refusal::EntryNotFound)?;
            let overridable = chosen_patch.clone().without(&[key::NAME, key::ALIAS, key::RECURS]);
            self.change_occurrence(amended_entry, amended.instance, &overridable)?;
        }
        Ok(())
    }
}

/// The patch that moves the series as far as `patch` moves the chosen occurrence. It is `None` if no override
/// has moved that occurrence, since `patch` itself then serves.
///
/// Say a series is at 09:00, and an override has put the chosen occurrence at 11:00. The patch
/// `start: 12:00` moves it by one hour, so the series gets `start: 10:00`.
fn series_patch_for_shift(entry: EntryRef<'_>, chosen: NaiveDateTime, patch: &Record) -> Option<Record> {
    let current_start = Occurrence::new(entry, Some(chosen), Zone::UTC).start_in_entry_zone()?;
    let regular_start = chosen.date().and_time(entry.timing.time.unwrap_or(NaiveTime::MIN));
    if current_start == regular_start {
        return None;
    }
    let new_date = match patch.get(key::DATE) {
        Some(&Value::Date(date)) => date,
        _ => current_start.date(),
    };
    let new_time = match patch.get(key::START) {
        Some(&Value::Time(time)) => time,
        _ => current_start.time(),
    };
    let shifted = match entry.timing.time {
        Some(_) => regular_start.checked_add_signed(new_date.and_time(new_time) - current_start)?,
        None => regular_start.date().plus_days(new_date.days_since(current_start.date())).midnight(),
    };
    let mut series_patch = patch.clone();
    series_patch.set_some(key::DATE, (shifted.date() != regular_start.date()).then_some(shifted.date()));
    series_patch.set_some(key::START, (shifted.time() != regular_start.time()).then_some(shifted.time()));
    Some(series_patch)
}
