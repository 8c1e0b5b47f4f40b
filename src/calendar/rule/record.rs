//! Writing a rule as the fields of a `recurs` record. Enter at [`Rule::to_fields`].

use super::{Frequency, NthDay, Rule, RuleEnd};
use crate::syntax::{Record, Value, key};

impl Rule {
    /// The pattern fields (`freq`, `interval`, `ord`, `day` and `date`) if they can express the rule, and
    /// otherwise `rule` with its RFC 5545 text. The rule must be [explicit](Rule::explicit).
    pub(crate) fn to_fields(&self) -> Record {
        if self.fits_pattern_fields() {
            self.pattern_fields()
        } else {
            Record::EMPTY.with(key::RULE, Value::text(&self.to_rrule(RuleEnd::Never)))
        }
    }

    fn fits_pattern_fields(&self) -> bool {
        let days = &self.days;
        let has_part_without_field = self.sets_times()
            || !self.weeks.is_empty()
            || !self.set_positions.is_empty()
            || !days.year_days.is_empty()
            || self.depends_on_week_start();
        let nth = self.nth_of_first_weekday();
        let weekdays_fit =
            days.weekdays.iter().all(|weekday| weekday.nth == nth) && nth.is_none_or(|nth| nth.abs() <= 5);
        let months_fit = match self.frequency {
            Frequency::Yearly => days.months.len() == 1,
            _ => days.months.is_empty(),
        };
        let month_days_fit = days.month_days.is_empty() || self.frequency >= Frequency::Monthly;
        !has_part_without_field && weekdays_fit && months_fit && month_days_fit
    }

    fn pattern_fields(&self) -> Record {
        let days = &self.days;
        let mut fields = Record::EMPTY;
        if self.frequency == Frequency::Weekly && self.interval == 2 {
            fields.set(key::FREQ, Value::ident("biweekly"));
        } else {
            fields.set(key::FREQ, Value::ident(self.frequency.as_str()));
            if self.interval > 1 {
                fields.set(key::INTERVAL, self.interval);
            }
        }
        fields.set_some(key::ORD, self.nth_of_first_weekday().map(position_value));
        fields.set_some(
            key::DAY,
            one_or_list(days.weekdays.iter().map(|weekday| weekday.day.into()).collect()),
        );

        let mut date = Record::EMPTY;
        date.set_some(key::MONTH, days.months.first().copied());
        date.set_some(key::DAY, one_or_list(days.month_days.iter().copied().map(position_value).collect()));
        if !date.is_empty() {
            fields.set(key::DATE, Value::Record(date).to_literal_or_clone());
        }
        fields
    }

    fn nth_of_first_weekday(&self) -> Option<i32> {
        self.days.weekdays.first()?.nth
    }

    /// Whether starting weeks on Monday, and not on WKST, would group the chosen days differently.
    fn depends_on_week_start(&self) -> bool {
        let is_before_week_start =
            |weekday: &NthDay| weekday.day.num_days_from_monday() < self.week_start.num_days_from_monday();
        let weekdays = &self.days.weekdays;
        let has_days_on_both_sides =
            weekdays.iter().any(is_before_week_start) && !weekdays.iter().all(is_before_week_start);
        self.frequency == Frequency::Weekly && self.interval > 1 && has_days_on_both_sides
    }
}

fn position_value(position: i32) -> Value {
    if position == -1 { Value::ident("last") } else { position.into() }
}

fn one_or_list(mut values: Vec<Value>) -> Option<Value> {
    if values.len() > 1 { Some(Value::list(values)) } else { values.pop() }
}
