//! Making a change to one occurrence, the following ones, or all.

use chrono::{NaiveDateTime, NaiveTime};

use super::intent::find;
use super::{Draft, Refusal, Scope};
use crate::calendar::EntryRef;
use crate::schedule::Occurrence;
use crate::syntax::{Record, Value, key};
use crate::time::{DateExt, Zone};

impl Draft<'_> {
    pub(crate) fn change(&mut self, item: EntryRef<'_>, scope: Scope, patch: &Record) -> Result<(), Refusal> {
        self.change_with(item, scope, patch, patch)
    }

    /// The chosen occurrence gets the patch, and the others move by as much as it does.
    pub(super) fn shift(&mut self, item: EntryRef<'_>, scope: Scope, patch: &Record) -> Result<(), Refusal> {
        let for_series = match scope {
            Scope::Following(instance) | Scope::AllLike(instance) => same_step(item, instance, patch),
            Scope::One(_) | Scope::Whole => None,
        };
        self.change_with(item, scope, for_series.as_ref().unwrap_or(patch), patch)
    }

    fn change_with(
        &mut self,
        item: EntryRef<'_>,
        scope: Scope,
        for_series: &Record,
        own: &Record,
    ) -> Result<(), Refusal> {
        let (chosen, moved) = match scope {
            Scope::One(instance) => return self.change_occurrence(item, instance, own),
            Scope::Whole => return self.amend(item, None, for_series).map(drop),
            Scope::Following(instance) => (instance, self.change_following(item, instance, for_series)?),
            Scope::AllLike(instance) => (instance, self.amend(item, Some(instance), for_series)?),
        };
        // Other occurrences keep what they override, but the chosen one is what the user is looking at.
        let is_apart = item.modified_instance(chosen).is_some() || for_series != own;
        match (self.focus.clone(), moved) {
            (Some((identity, _)), Some(instance)) if is_apart => {
                let own = own.clone().without(&[key::NAME, key::ALIAS, key::RECURS]);
                self.change_occurrence(find(&self.calendar(), &identity)?, instance, &own)
            }
            _ => Ok(()),
        }
    }
}

/// The patch that moves an ordinary occurrence of that day as far as this patch moves the chosen one.
/// `None` if the chosen one is ordinary.
fn same_step(item: EntryRef<'_>, instance: NaiveDateTime, patch: &Record) -> Option<Record> {
    let from = Occurrence::new(item, Some(instance), Zone::UTC).own_start()?;
    let usual = instance.date().and_time(item.timing.time.unwrap_or(NaiveTime::MIN));
    let date = if let Some(&Value::Date(date)) = patch.get(key::DATE) { date } else { from.date() };
    let time = if let Some(&Value::Time(time)) = patch.get(key::START) { time } else { from.time() };
    let moved = match item.timing.time {
        Some(_) => usual.checked_add_signed(date.and_time(time) - from)?,
        None => usual.date().plus_days(date.days_since(from.date())).midnight(),
    };
    let mut step = patch.clone();
    step.set_some(key::DATE, Some(moved.date()).filter(|&day| day != usual.date()));
    step.set_some(key::START, Some(moved.time()).filter(|&time| time != usual.time()));
    (from != usual).then_some(step)
}
