//! Arithmetic on date-times that follows the clock changes of their zones. A floating time has none.

use crate::time::{CalendarDuration, DateExt, IcalDateTime, Zone};

pub(super) fn elapsed_seconds(start: IcalDateTime, end: IcalDateTime) -> i64 {
    let instant = |value: IcalDateTime| value.zone().unwrap_or(Zone::UTC).instant(value.wall());
    instant(end).since(instant(start))
}

/// Adds days on the wall clock, and then the rest as elapsed time (RFC 5545, 3.3.6). A date stays a date if
/// only days are added.
pub(super) fn add_duration(start: IcalDateTime, duration: CalendarDuration) -> IcalDateTime {
    if let IcalDateTime::Date(day) = start
        && duration.elapsed_seconds() == 0
    {
        return IcalDateTime::Date(day.plus_days(duration.calendar_days()));
    }
    let zone = start.zone().unwrap_or(Zone::UTC);
    IcalDateTime::DateTime(zone.wall(zone.after(start.wall(), duration)), start.zone())
}
