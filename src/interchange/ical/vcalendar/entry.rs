//! Translating one vCalendar event or todo (§2.3), property by property. Enter at [`translate_entry`].

use chrono::{NaiveDate, NaiveTime};

use super::alarm::{AlarmAnchor, valarm_lines};
use super::all_day::{AllDay, is_flagged_all_day};
use super::attendee::attendee_line;
use super::rule::VcalendarRule;
use super::syntax::{
    NumberedLine, is_begin, name_and_parameters, parse_date_time, properties_named, split_fields,
};
use super::zone::LocalZone;
use crate::diagnostic::excerpt;
use crate::interchange::ical::property::Property;
use crate::interchange::ical::unfolded::Unfolded;
use crate::time::{DateExt, IcalDateTime};

/// `lines` run from the entry's BEGIN to its END. They are read twice: first for the facts that several
/// properties depend on, and then to translate each.
pub(super) fn translate_entry(lines: &[NumberedLine<'_>], file_zone: &LocalZone, output: &mut Unfolded) {
    let Some(begin) = lines.first() else { return };
    let time_of = |name| {
        let (_, property) = properties_named(lines, name).next()?;
        parse_date_time(&property.value)
    };
    let is_todo = is_begin(begin.text, &["VTODO"]);
    let due = time_of("DUE");
    let start = time_of("DTSTART").or(due);
    let is_series = properties_named(lines, "RRULE").any(|(_, rule)| !rule.value.trim().is_empty());

    let all_day = match start {
        Some(start) if !is_todo => AllDay::of(lines, start, time_of("DTEND").unwrap_or(start), file_zone),
        _ => None,
    };
    if all_day.is_some() && !is_flagged_all_day(lines) {
        output.note(begin.number, "this event begins and ends at midnight, and is read as an all-day event");
    }

    let substitute_zone = match start {
        Some(start) if is_series && all_day.is_none() => file_zone.substitute_for_series(start),
        _ => None,
    };
    if let Some(zone) = &substitute_zone {
        let consequence = match zone {
            LocalZone::Iana(_) => "this series keeps that of its start",
            _ => "this series is left as it is written",
        };
        output.note(begin.number, format!("no real zone has the file's offsets; {consequence}"));
    }

    let alarm_anchor = match (all_day, due) {
        (Some(days), _) => Some(AlarmAnchor::Start(IcalDateTime::Date(days.first))),
        (None, Some(due)) if is_todo => Some(AlarmAnchor::Due(due)),
        _ => start.map(AlarmAnchor::Start),
    };
    let zone = substitute_zone.as_ref().unwrap_or(file_zone);
    let mut translator = EntryTranslator {
        zone,
        output,
        is_todo,
        is_series,
        start,
        alarm_anchor,
        all_day,
        line_number: begin.number,
    };
    for line in lines {
        translator.line_number = line.number;
        match Property::parse(line.text) {
            Some(property) if !property.value.trim().is_empty() => translator.property(&property, line.text),
            _ => translator.write(line.text),
        }
    }
}

/// Each method that is named after a kind of property writes its translation to `output`.
struct EntryTranslator<'a> {
    zone: &'a LocalZone,
    output: &'a mut Unfolded,
    is_todo: bool,
    is_series: bool,
    /// DTSTART, or else DUE.
    start: Option<IcalDateTime>,
    alarm_anchor: Option<AlarmAnchor>,
    all_day: Option<AllDay>,
    /// The number of the line that is being translated.
    line_number: usize,
}

impl EntryTranslator<'_> {
    fn property(&mut self, property: &Property<'_>, line: &str) {
        let value = property.value.trim();
        match property.name.as_ref() {
            "DTSTART" | "DTEND" | "DUE" | "EXDATE" | "RDATE" => self.dates(property),
            "DCREATED" => self.timestamp("CREATED", value),
            name @ ("COMPLETED" | "LAST-MODIFIED") => self.timestamp(name, value),
            // A rule with `=` in it is iCalendar's.
            name @ ("RRULE" | "EXRULE") if !value.contains('=') => self.rule(name, value),
            "DALARM" | "AALARM" | "MALARM" => self.alarm(property),
            "PALARM" => self.keep_as_extension("PALARM", value, "would run a program"),
            "ATTENDEE" => self.write(&attendee_line(property)),
            "STATUS" => self.status(value),
            "TRANSP" => self.transparency(value),
            "CATEGORIES" | "RESOURCES" if split_fields(value).len() > 1 => self.list(property),
            _ if property.parameters().is_empty() => self.write(line),
            _ => self.write(&format!("{}:{}", name_and_parameters(property), property.value)),
        }
    }

    fn write(&mut self, line: &str) {
        self.output.push(self.line_number, line);
    }

    /// Keeps what iCalendar cannot express in an `X-VCALENDAR-` property, and tells the user.
    fn keep_as_extension(&mut self, name: &str, value: &str, reason: &str) {
        self.write(&format!("X-VCALENDAR-{name}:{value}"));
        let field = format!("x-vcalendar-{}", name.to_ascii_lowercase());
        let note =
            format!("{name} `{}` {reason}; it has no effect, and is kept as `{field}`", excerpt(value));
        self.output.note(self.line_number, note);
    }

    /// vCalendar separates a list by semicolons, and iCalendar by commas.
    fn list(&mut self, property: &Property<'_>) {
        let escape_commas = |element: &str| element.replace("\\,", ",").replace(',', "\\,");
        let elements: Vec<String> = split_fields(&property.value).into_iter().map(escape_commas).collect();
        self.write(&format!("{}:{}", name_and_parameters(property), elements.join(",")));
    }

    /// Each date of a list gets a line of its own, because one may be local and the next in UTC.
    fn dates(&mut self, property: &Property<'_>) {
        let has_icalendar_form =
            property.parameter("TZID").is_some() || property.has_parameter("VALUE", "DATE");
        for text in property.value.split([';', ',']).map(str::trim).filter(|text| !text.is_empty()) {
            let line = match parse_date_time(text) {
                Some(time) if !has_icalendar_form => self.date_line(&property.name, time),
                _ => format!("{}:{text}", name_and_parameters(property)),
            };
            self.write(&line);
        }
    }

    fn date_line(&self, name: &str, time: IcalDateTime) -> String {
        if let Some(days) = self.all_day {
            let day = match name {
                "DTSTART" => days.first,
                "DTEND" => days.end,
                _ => self.local_day(time),
            };
            return format!("{name};VALUE=DATE:{}", IcalDateTime::Date(day));
        }
        let IcalDateTime::DateTime(wall, own_zone) = time else { return format!("{name};VALUE=DATE:{time}") };
        // Some phones write local midnight for the whole day of an exclusion, so it gets no zone.
        if name == "EXDATE" && own_zone.is_none() && wall.time() == NaiveTime::MIN {
            return format!("{name}:{time}");
        }
        if let LocalZone::Iana(zone) = self.zone {
            let local = match own_zone {
                None => Some(wall),
                // A series is moved into the local zone, because its weekdays and times follow that clock.
                Some(own_zone) if self.is_series => zone.unambiguous_wall(own_zone.instant(wall)),
                Some(_) => None,
            };
            if let Some(local) = local {
                return format!("{name};TZID={zone}:{}", IcalDateTime::DateTime(local, None));
            }
        }
        match self.zone.instant(time) {
            Some(instant) => format!("{name}:{}", IcalDateTime::utc(instant.utc())),
            None => format!("{name}:{time}"),
        }
    }

    /// The day on which a time falls for the file's author.
    fn local_day(&self, time: IcalDateTime) -> NaiveDate {
        if let Some(local) = self.zone.wall(time) {
            return local.date();
        }
        // The time is in UTC and the file gives no offset. But an all-day event starts at local midnight,
        // so its start shows what the offset is.
        if let (Some(start), Some(days)) = (self.start, self.all_day)
            && let Some(local) = time.wall().checked_add_signed(days.first.midnight() - start.wall())
        {
            return local.date();
        }
        time.wall().date()
    }

    /// iCalendar requires these in UTC.
    fn timestamp(&mut self, name: &str, value: &str) {
        match parse_date_time(value).and_then(|time| self.zone.instant(time)) {
            Some(instant) => self.write(&format!("{name}:{}", IcalDateTime::utc(instant.utc()))),
            None => self.write(&format!("{name}:{value}")),
        }
    }

    fn rule(&mut self, name: &str, text: &str) {
        let Some(start) = self.start else {
            return self.keep_as_extension(name, text, "has no start to count from");
        };
        let mut rule = match VcalendarRule::parse(text, self.local_day(start)) {
            Ok(rule) => rule,
            Err(reason) => return self.keep_as_extension(name, text, &reason.to_string()),
        };
        // UNTIL must have the value type of DTSTART (RFC 5545 §3.3.10).
        if self.all_day.is_some() {
            rule.until = rule.until.map(|until| IcalDateTime::Date(self.local_day(until)));
        }
        if let Some(caveat) = rule.caveat() {
            self.output.note(self.line_number, format!("{name} `{}` {caveat}", excerpt(text)));
        }
        self.write(&format!("{name}:{}", rule.to_recur()));
    }

    fn alarm(&mut self, property: &Property<'_>) {
        match valarm_lines(property, self.alarm_anchor, self.zone) {
            Some(lines) => {
                for line in lines {
                    self.write(&line);
                }
            }
            // Phones write an alarm with empty fields when there is none.
            None if split_fields(&property.value).iter().all(|field| field.is_empty()) => {}
            None => self.keep_as_extension(&property.name, &property.value, "has no readable time"),
        }
    }

    fn status(&mut self, value: &str) {
        let status = value.to_ascii_uppercase().replace(' ', "-");
        match (status.as_str(), self.is_todo) {
            // This is vCalendar's default, so it carries no information.
            ("NEEDS-ACTION", _) => {}
            ("ACCEPTED" | "CONFIRMED", false) => self.write("STATUS:CONFIRMED"),
            ("CANCELLED", _) | ("TENTATIVE", false) | ("COMPLETED" | "IN-PROCESS", true) => {
                self.write(&format!("STATUS:{status}"))
            }
            _ => self.keep_as_extension("STATUS", value, "has no counterpart in iCalendar"),
        }
    }

    fn transparency(&mut self, value: &str) {
        match value.parse::<u32>() {
            Ok(0) => self.write("TRANSP:OPAQUE"),
            Ok(1) => self.write("TRANSP:TRANSPARENT"),
            Ok(_) => {
                self.keep_as_extension("TRANSP", value, "means something only to the program that wrote it")
            }
            Err(_) => self.write(&format!("TRANSP:{value}")),
        }
    }
}
