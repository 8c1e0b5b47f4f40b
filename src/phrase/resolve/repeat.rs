//! The rule, first day and end of a phrase's repeat. Enter at [`Clauses::resolve_repeat`].

use chrono::NaiveDate;

use crate::calendar::rule::{DayFilter, Frequency, NthDay, Pattern, Rule};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::DiagnosticKind::{ConflictingFields, EmptyRule, EndBeforeStart, InvalidRule};
use crate::phrase::clauses::{Clause, Clauses, invalid_at, span_of};
use crate::phrase::context::PhraseContext;
use crate::phrase::model::{Phrase, Repeat};
use crate::time::{DateExt, WEEK};

impl Clauses {
    /// Sets the repeat, and moves the phrase's date to its first occurrence on or after `from`.
    pub(super) fn resolve_repeat(
        &self,
        rule: Clause<Rule>,
        from: NaiveDate,
        last_day: Option<Clause<NaiveDate>>,
        phrase: &mut Phrase,
        context: &PhraseContext,
    ) -> Result<(), Diagnostic> {
        let Clause { value: mut rule, span } = rule;
        if let Some(weekdays) = &self.except_weekdays {
            exclude_weekdays(&mut rule, weekdays)?;
        }
        let rule = rule.explicit(from);
        let Some(first) = Pattern::from_first_match(rule.clone(), from.midnight()).first() else {
            return Err(Diagnostic::error(EmptyRule, span, "this repeat never matches a day"));
        };
        let mut until = self.resolve_repeat_end(first.date(), last_day)?;
        // The last Monday can come a few days earlier in a later month, which must not add one.
        if let Some(Clause { value: length, .. }) = self.day_length
            && (rule.frequency, rule.days.weekdays.len()) == (Frequency::Monthly, 1)
            && length.length.is_zero()
        {
            until = Some(first.date().plus_months(length.months - 1).last_of_month());
        }
        let mut except = Vec::new();
        if let Some(Clause { value: dates, span }) = &self.except_dates {
            for date in dates {
                except.push(date.resolve(context, first.date()).map_err(invalid_at(*span))?);
            }
        }
        phrase.date = Some(first.date());
        phrase.repeat = Some(Repeat { rule, until, count: self.count.map(|count| count.value), except });
        Ok(())
    }

    /// Checks that the repeat has at most one end: a last day, a length or a count. Returns its `until`.
    fn resolve_repeat_end(
        &self,
        first_day: NaiveDate,
        last_day: Option<Clause<NaiveDate>>,
    ) -> Result<Option<NaiveDate>, Diagnostic> {
        let mut ends =
            [span_of(&last_day), span_of(&self.day_length), span_of(&self.count)].into_iter().flatten();
        if let Some(second_end) = ends.nth(1) {
            let message = "the repeat has two ends: give a last day or a count";
            return Err(Diagnostic::error(ConflictingFields, second_end, message));
        }
        if let Some(Clause { value: 0, span }) = self.count {
            return Err(Diagnostic::error(InvalidRule, span, "a repeat happens at least once"));
        }
        let (until, span) = match (last_day, self.day_length) {
            (Some(Clause { value, span }), _) => (value, span),
            (None, Some(Clause { value: duration, span })) => {
                (first_day.plus_months(duration.months).plus_days(duration.length.calendar_days() - 1), span)
            }
            (None, None) => return Ok(None),
        };
        if until < first_day {
            let message = format!("the repeat ends before its first day, {first_day}");
            return Err(Diagnostic::error(EndBeforeStart, span, message));
        }
        Ok(Some(until))
    }
}

/// Takes weekdays out of a weekly rule. `every day` counts as a weekly rule with all seven.
fn exclude_weekdays(rule: &mut Rule, excluded: &Clause<DayFilter>) -> Result<(), Diagnostic> {
    if rule.frequency == Frequency::Daily && rule.interval == 1 {
        rule.frequency = Frequency::Weekly;
        rule.days.weekdays = WEEK.map(NthDay::from).to_vec();
    }
    rule.days.weekdays.retain(|day| !excluded.value.weekdays.contains(day));
    if rule.frequency != Frequency::Weekly || rule.days.weekdays.is_empty() {
        let message = "weekdays can be left out only of a repeat that has others";
        return Err(Diagnostic::error(InvalidRule, excluded.span, message));
    }
    Ok(())
}
