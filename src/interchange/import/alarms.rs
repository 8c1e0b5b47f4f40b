use super::point::{Point, lenient_stamp, parse_duration};
use super::times::Times;
use crate::calendar::rule::Stamp;
use crate::calendar::{AlarmKind, Kind};
use crate::interchange::ical::Component;
use crate::syntax::{Record, Value, key};
use crate::time::{Instant, Length, SECONDS_PER_DAY, Zone};

/// An alarm with REPEAT becomes so many alarms at most.
const MOST_REPEATS: i64 = 10;

#[derive(Clone, Debug)]
pub(super) struct Reminder {
    time: Time,
    kind: AlarmKind,
    to: Option<String>,
}

#[derive(Clone, Copy, Debug)]
enum Time {
    /// The length, and whether it is before the start.
    Relative(Length, bool),
    Fixed(Point),
}

impl Time {
    fn plus(self, seconds: i64) -> Self {
        match self {
            _ if seconds == 0 => self,
            Self::Fixed(point) => {
                Self::Fixed(Point::At(Instant::from_utc(point.wall()).plus(seconds).utc(), point.zone()))
            }
            Self::Relative(length, is_before) => {
                let total = seconds + length.nominal_seconds() * if is_before { -1 } else { 1 };
                let length = if total % SECONDS_PER_DAY == 0 {
                    Length::of_wall_seconds(total.abs())
                } else {
                    Length::of_seconds(total.abs())
                };
                Self::Relative(length, total <= 0)
            }
        }
    }
}

pub(super) fn reminders(
    component: &Component<'_>,
    kind: Kind,
    times: &Times,
    notes: &mut Vec<String>,
) -> Vec<Reminder> {
    let mut reminders = Vec::new();
    // Apple marks "no alarm" with an alarm.
    for alarm in
        component.children.iter().filter(|child| child.name == "VALARM" && !child.says("ACTION", "NONE"))
    {
        let Some(time) = trigger(alarm, kind, times) else {
            notes.push("an alarm without a readable TRIGGER is left out".to_owned());
            continue;
        };
        let kind =
            AlarmKind::ALL.into_iter().find(|kind| alarm.says("ACTION", kind.as_str())).unwrap_or_default();
        let address = alarm.get("ATTENDEE").filter(|_| kind == AlarmKind::Email).map(|to| to.value.trim());
        let to =
            address.map(|address| address.split_once(':').map_or(address, |(_, email)| email).to_owned());
        let pause = alarm
            .get("DURATION")
            .and_then(|pause| parse_duration(&pause.value))
            .map_or(0, |(pause, _)| pause.nominal_seconds());
        let repeats = alarm
            .get("REPEAT")
            .and_then(|count| count.value.trim().parse().ok())
            .filter(|_| pause > 0)
            .unwrap_or(0_i64);
        reminders.extend((0..=repeats.clamp(0, MOST_REPEATS)).map(|round| Reminder {
            time: time.plus(round * pause),
            kind,
            to: to.clone(),
        }));
    }
    reminders
}

/// Ours count from an event's start or a todo's due date, whichever end the original counts from.
fn trigger(alarm: &Component<'_>, kind: Kind, times: &Times) -> Option<Time> {
    let trigger = alarm.get("TRIGGER")?;
    let Some((length, is_before)) = parse_duration(&trigger.value) else {
        return Some(Time::Fixed(match lenient_stamp(&trigger.value)? {
            Stamp::Utc(at) => Point::At(at, Some(Zone::UTC)),
            Stamp::Wall(at) => Point::At(at, None),
            Stamp::Day(day) => Point::Day(day),
        }));
    };
    let time = Time::Relative(length, is_before || length.is_zero());
    let is_all_day = times.start.is_some_and(|start| start.time().is_none());
    Some(match (kind, trigger.has_parameter("RELATED", "END"), times.begins, times.start) {
        (Kind::Event, true, ..) => {
            time.plus(times.exact_length().nominal_seconds().max(i64::from(is_all_day) * SECONDS_PER_DAY))
        }
        (Kind::Todo, false, Some(begins), Some(due)) => {
            time.plus((begins.wall_in(due.zone()) - due.wall()).num_seconds())
        }
        (Kind::Todo, _, Some(begins), None) => Time::Fixed(Point::At(begins.wall(), begins.zone()))
            .plus(length.nominal_seconds() * if is_before { -1 } else { 1 }),
        _ => time,
    })
}

/// Sets `alarms`. A fixed time is put on the entry's clock, and gives a zone to an entry that has no times.
pub(super) fn set_alarms(fields: &mut Record, reminders: &[Reminder], home: Option<Zone>) {
    let mut alarms: Vec<Value> = Vec::new();
    for reminder in reminders.iter().take(1000) {
        let mut alarm = match reminder.time {
            Time::Relative(length, is_before) => {
                Record::EMPTY.with(if is_before { key::BEFORE } else { key::AFTER }, length)
            }
            Time::Fixed(point) => {
                if !fields.has(key::TZ) {
                    fields.set(key::TZ, Value::zone(home.or(point.zone())));
                }
                let zone = fields.get(key::TZ).and_then(Value::as_str).and_then(Zone::named);
                Record::EMPTY.with(key::AT, point.wall_in(zone.or(home)))
            }
        };
        alarm.set_some(
            key::TYPE,
            (reminder.kind != AlarmKind::Display).then(|| Value::ident(reminder.kind.as_str())),
        );
        alarm.set_some(key::TO, reminder.to.as_deref().map(Value::text));
        let alarm = Value::Record(alarm);
        if !alarms.contains(&alarm) {
            alarms.push(alarm);
        }
    }
    fields.set_some(key::ALARMS, (!alarms.is_empty()).then(|| Value::list(alarms)));
}
