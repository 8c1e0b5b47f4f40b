//! One vCalendar event or todo (§2.3), property by property. Enter at [`Entry::translate`].

use chrono::{NaiveDate, NaiveDateTime, NaiveTime, Timelike};

use super::alarm::{self, Anchor};
use super::clock::{Clock, read_stamp, wall_of};
use super::rule::Recurrence;
use super::{Line, attendee, fields, is_mark, named};
use crate::diagnostic::excerpt;
use crate::interchange::ical::{Property, Unfolded};
use crate::time::{DateExt, IcalDateTime};

/// How phones and their servers say that an event takes whole days.
const ALL_DAY_MARKS: [(&str, &str); 6] = [
    ("X-EPOCAGENDAENTRYTYPE", "EVENT"),
    ("X-EPOCAGENDAENTRYTYPE", "ANNIVERSARY"),
    ("X-FUNAMBOL-ALLDAY", "1"),
    ("X-ALLDAY", "1"),
    ("X-ALLDAY", "TRUE"),
    ("X-MICROSOFT-CDO-ALLDAYEVENT", "TRUE"),
];

pub(super) struct Entry<'a> {
    clock: &'a Clock,
    output: &'a mut Unfolded,
    is_todo: bool,
    repeats: bool,
    start: Option<IcalDateTime>,
    anchor: Option<Anchor>,
    /// Of an all-day event: its first day, and the one after its last.
    days: Option<(NaiveDate, NaiveDate)>,
    /// The number of the line that is being translated.
    number: usize,
}

impl Entry<'_> {
    /// `lines` run from its BEGIN to its END.
    pub(super) fn translate(lines: &[Line<'_>], clock: &Clock, output: &mut Unfolded) {
        let (number, begin) = lines[0];
        let stamp = |name| named(lines, name).next().and_then(|(_, property)| read_stamp(&property.value));
        let (is_todo, due) = (is_mark(begin, "BEGIN", &["VTODO"]), stamp("DUE"));
        let start = stamp("DTSTART").or(due);
        let repeats = named(lines, "RRULE").any(|(_, rule)| !rule.value.trim().is_empty());
        let is_marked =
            ALL_DAY_MARKS.iter().any(|&(name, value)| named(lines, name).any(|(_, mark)| mark.is(value)));
        let is_icalendar = named(lines, "DURATION").next().is_some()
            || named(lines, "DTSTART").any(|(_, start)| start.parameter("TZID").is_some());
        let days = start
            .filter(|_| !is_todo && !is_icalendar)
            .and_then(|start| whole_days(start, stamp("DTEND"), is_marked, clock));
        if days.is_some() && !is_marked {
            output.note(number, "this event begins and ends at midnight, and is read as an all-day event");
        }
        let series_clock =
            start.filter(|_| repeats && days.is_none()).and_then(|start| clock.for_series(start));
        match series_clock {
            Some(Clock::Real(_)) => output
                .note(number, "no real zone has the file's offsets; this series keeps that of its start"),
            Some(_) => output
                .note(number, "no real zone has the file's offsets; this series is left as it is written"),
            None => {}
        }
        let anchor = match days {
            Some((first, _)) => Some(Anchor::Start(IcalDateTime::Date(first))),
            None => due.filter(|_| is_todo).map(Anchor::Due).or(start.map(Anchor::Start)),
        };
        let clock = series_clock.as_ref().unwrap_or(clock);
        let mut entry = Entry { clock, output, is_todo, repeats, start, anchor, days, number };
        for &(number, line) in lines {
            entry.number = number;
            match Property::parse(line) {
                Some(property) if !property.value.trim().is_empty() => entry.property(&property, line),
                _ => entry.write(line),
            }
        }
    }

    fn property(&mut self, property: &Property<'_>, line: &str) {
        let value = property.value.trim();
        match property.name.as_ref() {
            "DTSTART" | "DTEND" | "DUE" | "EXDATE" | "RDATE" => self.dates(property),
            "DCREATED" => self.timestamp("CREATED", value),
            name @ ("COMPLETED" | "LAST-MODIFIED") => self.timestamp(name, value),
            name @ ("RRULE" | "EXRULE") if !value.contains('=') => self.rule(name, value),
            "DALARM" | "AALARM" | "MALARM" => self.alarm(property),
            "PALARM" => self.keep_aside("PALARM", value, "would run a program"),
            "ATTENDEE" => self.write(&attendee::line_of(property)),
            "STATUS" => self.status(value),
            "TRANSP" => self.transparency(value),
            "CATEGORIES" | "RESOURCES" if fields(value).len() > 1 => {
                let escape = |item: &&str| item.replace("\\,", ",").replace(',', "\\,");
                let items: Vec<String> = fields(value).iter().map(escape).collect();
                self.write(&format!("{}:{}", head_of(property), items.join(",")));
            }
            _ if property.parameters().is_empty() => self.write(line),
            _ => self.write(&format!("{}:{}", head_of(property), property.value)),
        }
    }

    fn write(&mut self, line: &str) {
        self.output.push(self.number, line);
    }

    /// For what iCalendar cannot say.
    fn keep_aside(&mut self, name: &str, value: &str, reason: &str) {
        self.write(&format!("X-VCALENDAR-{name}:{value}"));
        let field = format!("x-vcalendar-{}", name.to_ascii_lowercase());
        let text =
            format!("{name} `{}` {reason}; it has no effect, and is kept as `{field}`", excerpt(value));
        self.output.note(self.number, text);
    }

    /// One line for each date, since one may be local and the next in UTC.
    fn dates(&mut self, property: &Property<'_>) {
        let is_settled = property.parameter("TZID").is_some() || property.has_parameter("VALUE", "DATE");
        for text in property.value.split([';', ',']).map(str::trim).filter(|text| !text.is_empty()) {
            let line = match read_stamp(text) {
                Some(stamp) if !is_settled => self.date_line(&property.name, stamp),
                _ => format!("{}:{text}", head_of(property)),
            };
            self.write(&line);
        }
    }

    fn date_line(&self, name: &str, stamp: IcalDateTime) -> String {
        if let Some((first, end)) = self.days {
            let day = match name {
                "DTSTART" => first,
                "DTEND" => end,
                _ => self.local_day(stamp),
            };
            return format!("{name};VALUE=DATE:{}", IcalDateTime::Date(day));
        }
        match (stamp, self.clock, self.clock.instant(stamp)) {
            (IcalDateTime::Date(_), ..) => format!("{name};VALUE=DATE:{stamp}"),
            // Midnight is how some phones write the day of an exception.
            (IcalDateTime::DateTime(at, None), ..) if name == "EXDATE" && at.time() == NaiveTime::MIN => {
                format!("{name}:{stamp}")
            }
            (IcalDateTime::DateTime(_, None), Clock::Real(zone), _) => format!("{name};TZID={zone}:{stamp}"),
            // A rule's weekdays are local, and its times follow the local clock.
            (IcalDateTime::DateTime(_, Some(_)), Clock::Real(zone), Some(instant))
                if self.repeats
                    && let Some(wall) = zone.unambiguous_wall(instant) =>
            {
                format!("{name};TZID={zone}:{}", IcalDateTime::DateTime(wall, None))
            }
            (_, _, Some(instant)) => format!("{name}:{}", IcalDateTime::utc(instant.utc())),
            (_, _, None) => format!("{name}:{stamp}"),
        }
    }

    fn local_day(&self, stamp: IcalDateTime) -> NaiveDate {
        match (self.clock.wall(stamp), self.start, self.days) {
            (Some(wall), ..) => wall.date(),
            // An all-day event in UTC shows by its start how far off its writer's midnight is.
            (None, Some(start), Some((first, _))) => wall_of(stamp)
                .checked_add_signed(first.midnight() - wall_of(start))
                .unwrap_or(wall_of(stamp))
                .date(),
            _ => wall_of(stamp).date(),
        }
    }

    /// iCalendar has these in UTC.
    fn timestamp(&mut self, name: &str, value: &str) {
        match read_stamp(value).and_then(|stamp| self.clock.instant(stamp)) {
            Some(instant) => self.write(&format!("{name}:{}", IcalDateTime::utc(instant.utc()))),
            None => self.write(&format!("{name}:{value}")),
        }
    }

    fn rule(&mut self, name: &str, text: &str) {
        let Some(start) = self.start else {
            return self.keep_aside(name, text, "has no start to count from");
        };
        let mut rule = match Recurrence::parse(text, self.local_day(start)) {
            Ok(rule) => rule,
            Err(reason) => return self.keep_aside(name, text, &reason.to_string()),
        };
        if self.days.is_some() {
            rule.until = rule.until.map(|until| IcalDateTime::Date(self.local_day(until)));
        }
        if let Some(doubt) = rule.doubt() {
            self.output.note(self.number, format!("{name} `{}` {doubt}", excerpt(text)));
        }
        self.write(&format!("{name}:{}", rule.spell()));
    }

    fn alarm(&mut self, property: &Property<'_>) {
        match alarm::lines_of(property, self.anchor, self.clock) {
            Some(lines) => lines.iter().for_each(|line| self.write(line)),
            // Phones write an empty alarm for none.
            None if fields(&property.value).iter().all(|field| field.is_empty()) => {}
            None => self.keep_aside(&property.name, &property.value, "has no readable time"),
        }
    }

    fn status(&mut self, value: &str) {
        let status = value.to_ascii_uppercase().replace(' ', "-");
        match (status.as_str(), self.is_todo) {
            // The default, which says nothing.
            ("NEEDS-ACTION", _) => {}
            ("ACCEPTED" | "CONFIRMED", false) => self.write("STATUS:CONFIRMED"),
            ("CANCELLED", _) | ("TENTATIVE", false) | ("COMPLETED" | "IN-PROCESS", true) => {
                self.write(&format!("STATUS:{status}"))
            }
            _ => self.keep_aside("STATUS", value, "has no counterpart in iCalendar"),
        }
    }

    fn transparency(&mut self, value: &str) {
        match value.parse::<u32>() {
            Ok(0) => self.write("TRANSP:OPAQUE"),
            Ok(1) => self.write("TRANSP:TRANSPARENT"),
            Ok(_) => self.keep_aside("TRANSP", value, "means something only to the program that wrote it"),
            Err(_) => self.write(&format!("TRANSP:{value}")),
        }
    }
}

/// vCalendar has no dates without a time. An all-day event runs from midnight to midnight, or to 23:59.
fn whole_days(
    start: IcalDateTime,
    end: Option<IcalDateTime>,
    is_marked: bool,
    clock: &Clock,
) -> Option<(NaiveDate, NaiveDate)> {
    if matches!(start, IcalDateTime::Date(_)) {
        return None;
    }
    let end = end.unwrap_or(start);
    let is_last_minute = |time: NaiveTime| (time.hour(), time.minute()) == (23, 59);
    let between = |start: NaiveDateTime, end: NaiveDateTime| {
        let after = if is_last_minute(end.time()) { end.date().plus_days(1) } else { end.date() };
        let is_whole =
            start.time() == NaiveTime::MIN && (end.time() == NaiveTime::MIN || is_last_minute(end.time()));
        (is_whole && end >= start).then(|| (start.date(), after.max(start.date().plus_days(1))))
    };
    let (written_start, written_end) = (wall_of(start), wall_of(end));
    let local = clock.wall(start).zip(clock.wall(end)).and_then(|(start, end)| between(start, end));
    // Some phones put a Z after their own midnight.
    let as_written =
        between(written_start, written_end).filter(|_| is_marked || is_last_minute(written_end.time()));
    local.or(as_written).or_else(|| {
        let nearest_midnight = |at: NaiveDateTime| at.date().plus_days(i64::from(at.hour() >= 12));
        let first = clock.wall(start).map_or(nearest_midnight(written_start), |wall| wall.date());
        let count = ((written_end - written_start).num_hours() + 12) / 24;
        is_marked.then(|| (first, first.plus_days(count.max(1))))
    })
}

/// The name and the parameters. vCalendar lets those go without their names.
fn head_of(property: &Property<'_>) -> String {
    let mut head = property.name.to_string();
    for (name, value) in property.parameters() {
        let word = name.to_ascii_uppercase();
        let (name, value) = match (word.as_str(), value.as_str()) {
            ("INLINE", "") => continue,
            ("URL", "") | ("VALUE", "URL") => ("VALUE", "URI"),
            ("CONTENT-ID" | "CID", "") => ("VALUE", "CONTENT-ID"),
            ("BASE64" | "QUOTED-PRINTABLE", "") => ("ENCODING", name),
            (_, "") => ("TYPE", name),
            (_, value) => (name, value),
        };
        head.push_str(&spell_parameter(name, value));
    }
    head
}

/// With the semicolon before it, and escaped as RFC 6868 says.
pub(super) fn spell_parameter(name: &str, value: &str) -> String {
    format!(";{name}=\"{}\"", value.replace('^', "^^").replace('\n', "^n").replace('"', "^'"))
}
