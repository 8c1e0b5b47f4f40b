//! Warnings for what is valid, but does not do what it seems to say.

use chrono::{NaiveTime, TimeDelta, Timelike};

use super::checker::{Checker, Spanned};
use crate::calendar::{Entry, InstanceSelector, Series, Trigger};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span};
use crate::syntax::{Field, Value, key};

/// A night shift or a night on call is no longer than this.
const LONGEST_USUAL_NIGHT: TimeDelta = TimeDelta::hours(16);

impl Checker<'_> {
    /// Other programs close an entry with `status` or `completed`. Here those are only kept.
    pub(super) fn suspect_ineffective_status(&mut self, entry: &Entry) {
        let fields = &entry.details().unchecked_fields.fields;
        for field in fields.iter().filter(|field| field.key_span != Span::NONE) {
            if let Some(known) = flag_meant_by(field, entry) {
                let message = format!("`{}` is only kept, and does not mark this as {known}", field.key);
                let warning = Diagnostic::warning(DiagnosticKind::UnknownField, field.span(), message);
                let replacement = format!("{known}: {}", *field.value() != Value::Bool(false));
                let says_no_more =
                    matches!(field.value(), Value::Bool(_)) || field.key.eq_ignore_ascii_case(key::STATUS);
                self.suspect(if says_no_more {
                    warning.suggest(replacement).help("or remove it")
                } else {
                    // It may hold a date, which a replacement would lose.
                    warning.help(format!("add `{replacement}`, or remove it"))
                });
            }
        }
    }

    pub(super) fn suspect_unanchored_alarm(&mut self, entry: &Entry, alarms_span: Span) {
        let is_relative = |trigger| !matches!(trigger, Trigger::At(_));
        if entry.timing.date.is_none()
            && entry.details().alarms.iter().any(|alarm| is_relative(alarm.trigger))
        {
            let message = "this alarm never rings: the todo has no `due` to count from";
            let warning = Diagnostic::warning(DiagnosticKind::MissingField, alarms_span, message);
            self.suspect(warning.help("give it a `due`, or write the alarm as `{ at: YYYY-MM-DDTHH:MM }`"));
        }
    }

    /// `15:00-14:00` and `09:00-05:00` end on the next day, as `22:00-06:00` does.
    pub(super) fn suspect_reversed_range(&mut self, start: NaiveTime, end: NaiveTime, end_span: Span) {
        let Some(length) = doubtful_overnight_length(start, end) else { return };
        let in_afternoon = end + TimeDelta::hours(12);
        let lacks_pm = start.hour() <= 12 && in_afternoon > start;
        let message =
            format!("this ends on the next day, since {} is before {}", Value::Time(end), Value::Time(start));
        let warning = Diagnostic::warning(DiagnosticKind::EndBeforeStart, end_span, message)
            .did_you_mean(lacks_pm.then(|| Value::Time(in_afternoon).to_string()));
        let (hours, minutes) = (length.num_hours(), length.num_minutes() % 60);
        let minutes = if minutes == 0 { String::new() } else { format!("{minutes}m") };
        self.suspect(warning.help(format!("if that is meant, give its length instead: `{hours}h{minutes}`")));
    }

    /// `series` must not have its `except` yet.
    pub(super) fn suspect_unmatched_exceptions(
        &mut self,
        series: &Series,
        except: &[Spanned<InstanceSelector>],
    ) {
        if self.is_imported {
            return;
        }
        for item in except.iter().filter(|item| item.span != Span::NONE) {
            if series.selected(item.value).next().is_none() {
                let meant = series.nearest_to(item.value);
                let message = format!("there is no occurrence on {} to leave out", Value::from(item.value));
                let warning = Diagnostic::warning(DiagnosticKind::UnmatchedException, item.span, message);
                self.suspect(warning.did_you_mean(meant.map(|selector| Value::from(selector).to_string())));
            }
        }
    }
}

/// The length of a range that ends on the next day, if it looks more like a slip than like a night.
pub(crate) fn doubtful_overnight_length(start: NaiveTime, end: NaiveTime) -> Option<TimeDelta> {
    let length = TimeDelta::days(1) - (start - end);
    let is_overnight = end < start && end != NaiveTime::MIN;
    (is_overnight && (length > LONGEST_USUAL_NIGHT || start.hour() <= 12)).then_some(length)
}

/// The known field that this unknown one stands for, unless that is set too.
fn flag_meant_by(field: &Field, entry: &Entry) -> Option<&'static str> {
    let word = field.value().as_str().map(str::to_ascii_lowercase);
    match (field.key.to_ascii_lowercase().as_str(), word.as_deref()) {
        (key::STATUS, Some("cancelled" | "canceled")) if !entry.is_cancelled => Some(key::CANCELLED),
        (key::STATUS, Some("done" | "completed")) | (key::COMPLETED, _) if !entry.is_done => Some(key::DONE),
        _ => None,
    }
}
