//! A rule as the fields of a `recurs` record.

use chrono::Weekday;

use super::{Frequency, Rule, RuleEnd};
use crate::syntax::{Record, Value, key};

impl Rule {
    /// `freq` and its companions if they can say it, else `rule`. The rule must be explicit.
    pub(crate) fn to_fields(&self) -> Record {
        self.plain_fields()
            .unwrap_or_else(|| Record::EMPTY.with(key::RULE, Value::text(&self.spell(RuleEnd::Never))))
    }

    fn plain_fields(&self) -> Option<Record> {
        let days = &self.days;
        let nth = days.weekdays.first().and_then(|day| day.nth);
        let is_plain = !self.sets_times()
            && self.weeks.is_empty()
            && self.positions.is_empty()
            && days.year_days.is_empty()
            && days.weekdays.iter().all(|day| day.nth == nth)
            && nth.is_none_or(|nth| nth.abs() <= 5)
            && days.months.len() == usize::from(self.frequency == Frequency::Yearly)
            && (days.month_days.is_empty() || self.frequency >= Frequency::Monthly)
            && !self.depends_on_week_start();
        if !is_plain {
            return None;
        }
        let is_biweekly = self.frequency == Frequency::Weekly && self.interval == 2;
        let mut fields = Record::EMPTY
            .with(key::FREQ, Value::ident(if is_biweekly { "biweekly" } else { self.frequency.as_str() }));
        fields.set_some(key::INTERVAL, (self.interval > 1 && !is_biweekly).then_some(self.interval));
        let from_end = |number: i32| if number == -1 { Value::ident("last") } else { number.into() };
        fields.set_some(key::ORD, nth.map(from_end));
        fields.set_some(key::DAY, one_or_list(days.weekdays.iter().map(|day| day.day.into()).collect()));
        let mut date = Record::EMPTY;
        date.set_some(key::MONTH, days.months.first().copied());
        date.set_some(key::DAY, one_or_list(days.month_days.iter().copied().map(from_end).collect()));
        fields.set_some(key::DATE, (!date.is_empty()).then(|| Value::Record(date).folded()));
        Some(fields)
    }

    /// Whether starting weeks on Monday would group the chosen days differently.
    fn depends_on_week_start(&self) -> bool {
        let is_before_start =
            |day: Weekday| day.num_days_from_monday() < self.week_start.num_days_from_monday();
        let mut sides = self.days.weekdays.iter().map(|day| is_before_start(day.day));
        let first = sides.next();
        self.frequency == Frequency::Weekly && self.interval > 1 && sides.any(|side| Some(side) != first)
    }
}

fn one_or_list(mut values: Vec<Value>) -> Option<Value> {
    if values.len() > 1 { Some(Value::list(values)) } else { values.pop() }
}
