//! An organiser who moves a meeting asks anew (RFC 5546, 2.1.4), so an answer to the old time must not survive
//! a merge. Enter at [`Snapshot::forget_answers`].

use super::snapshot::same_value;
use super::{Aspect, Snapshot, Subject};
use crate::syntax::{Value, key};

/// The note for when [`Snapshot::forget_answers`] has changed something.
pub(crate) const ASKED_ANEW: &str = "it has moved, so your answer no longer holds";

impl Snapshot {
    /// Replaces the attendees' answers with the sender's, for the entry or occurrence whose schedule is `moved`.
    /// Returns whether that has changed anything.
    pub(crate) fn forget_answers(&mut self, moved: &Aspect, theirs: &Self) -> bool {
        if moved.occurrence.is_some() {
            let list = Aspect { subject: Subject::field(key::ATTENDEES), ..moved.clone() };
            let (own, wanted) = (Value::list(self.guests(&list).into_iter().cloned()), theirs.guests(&list));
            let wanted = (!wanted.is_empty()).then(|| Value::list(wanted.into_iter().cloned()));
            let is_changed = wanted.is_some() && !same_value(Some(&own), wanted.as_ref());
            if is_changed {
                self.set(list, wanted);
            }
            return is_changed;
        }
        // A guest whom only the user has listed stays.
        let is_answer = |aspect: &&Aspect| {
            aspect.is_in_guest_list() && (aspect.occurrence.is_some() || theirs.has(aspect))
        };
        let answers: Vec<Aspect> =
            self.differences_in(moved.segment, theirs).into_iter().filter(is_answer).cloned().collect();
        for aspect in &answers {
            self.take(aspect, theirs);
        }
        !answers.is_empty()
    }

    /// The attendees that an aspect of the guest list stands for. An occurrence without a list has its series'.
    pub(crate) fn guests(&self, aspect: &Aspect) -> Vec<&Value> {
        match self.get(aspect) {
            Some(value) => value.items().collect(),
            None if aspect.occurrence.is_none() => Vec::new(),
            None => {
                let mut of_series: Vec<&Aspect> = self
                    .aspects_of(aspect.segment)
                    .filter(|own| own.occurrence.is_none() && own.is_in_guest_list())
                    .collect();
                of_series.sort_by_key(|own| self.spelling(own));
                of_series.into_iter().filter_map(|own| self.get(own)).collect()
            }
        }
    }
}
