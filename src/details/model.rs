//! What the details say, and in which order. Enter at [`Details::of`].

use chrono::NaiveDate;

use super::layout::{LongLinks, Row, Wrapping};
use super::line::{Line, Tone};
use super::people::People;
use super::{conflict, fields, when};
use crate::calendar::Attendance;
use crate::notes::{EntryLinks, LabelledLink, Link, Notes, url_ranges};
use crate::schedule::Occurrence;
use crate::time::{HourCycle, Zone};

/// What the wording of dates and times depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader {
    pub(crate) today: NaiveDate,
    pub(crate) zone: Zone,
    pub(crate) hours: HourCycle,
}

/// The parts that are shown only on request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Disclosure {
    pub(crate) guests: bool,
    pub(crate) bookkeeping: bool,
}

#[derive(Debug)]
pub(crate) struct Details {
    pub(crate) meeting_link: Option<Link>,
    /// Whether another link may as well be the meeting's.
    pub(crate) has_rival_meetings: bool,
    /// All that can be opened, with the meeting's first.
    pub(crate) links: Vec<LabelledLink>,
    when: Vec<Line>,
    place: Option<Line>,
    /// The user's answer. `show` replaces that of a message with the one that the calendar has.
    pub(crate) answer: Option<Attendance>,
    people: People,
    fields: Vec<Line>,
    bookkeeping: Vec<Line>,
    notes: Vec<Line>,
}

impl Details {
    pub(crate) fn of(occurrence: &Occurrence<'_>, reader: Reader) -> Self {
        let entry = occurrence.entry;
        let notes = Notes::of(entry);
        let EntryLinks { meeting: meeting_link, has_rival_meetings, all: links } =
            EntryLinks::of(entry, &notes);
        let bookkeeping = fields::bookkeeping(occurrence, &notes);
        let Notes { lines, is_cut, .. } = notes;
        let mut notes: Vec<Line> = lines.into_iter().map(|text| Line::new(text, Tone::Plain)).collect();
        if is_cut {
            notes.push(Line::new("… the rest is too long to show, and is in the file", Tone::Faint));
        }
        if notes.is_empty() && Notes::of_alternative(entry).is_some_and(|copy| !copy.lines.is_empty()) {
            notes
                .push(Line::new("The bookkeeping has notes in HTML, which may be out of date.", Tone::Faint));
        }
        let is_meeting_link = |text: &str| meeting_link.is_some() && Link::parse(text) == meeting_link;
        let place = entry.details().location.as_deref().filter(|place| !is_meeting_link(place));
        Self {
            when: when::lines(occurrence, reader).into_iter().chain(conflict::line(occurrence)).collect(),
            place: place.map(|place| Line::labelled("place", place.lines().collect::<Vec<_>>().join(", "))),
            answer: occurrence.own_attendance(),
            people: People::of(occurrence),
            fields: fields::for_everyone(entry, reader, &is_meeting_link),
            bookkeeping,
            notes,
            links,
            meeting_link,
            has_rival_meetings,
        }
    }

    /// Whether there is a list of guests to ask for.
    pub(crate) fn has_guests(&self) -> bool {
        !self.people.list.is_empty()
    }

    /// Whether there is more of it than the UID, which every entry has.
    pub(crate) fn has_bookkeeping(&self) -> bool {
        self.bookkeeping.len() > 1
    }

    /// For a message that names only its sender, whose answer is not that of all guests.
    pub(crate) fn forget_guests(&mut self) {
        self.answer = None;
        self.people.summary.clear();
        self.people.list.clear();
    }

    /// Up to four paragraphs: how to join and when, the table of fields, the bookkeeping, and the notes.
    pub(crate) fn rows(&self, disclosure: Disclosure, wrapping: Wrapping) -> Vec<Row> {
        let join = self.meeting_link.as_ref().map(|link| Line::new(format!("Join {link}"), Tone::Plain));
        let doubt = (join.is_some() && self.has_rival_meetings)
            .then(|| Line::new("or another: it has several meeting links", Tone::Warning));
        let answer = self.answer.map(answer_line);
        let guests = if disclosure.guests { &self.people.list[..] } else { &[] };
        let people = self.people.organizer.iter().chain(&self.people.summary).chain(guests);
        let mut paragraphs = vec![
            wrapping.paragraph(join.iter().chain(&doubt).chain(&self.when)),
            wrapping.table(self.place.iter().chain(&answer).chain(people).chain(&self.fields)),
            if disclosure.bookkeeping { wrapping.table(&self.bookkeeping) } else { Vec::new() },
            self.notes_rows(wrapping),
        ];
        paragraphs.retain(|rows| !rows.is_empty());
        paragraphs.join(&Row::default())
    }

    /// Where links are left whole, a meeting's link that is wider than a row is not repeated.
    fn notes_rows(&self, wrapping: Wrapping) -> Vec<Row> {
        let is_long =
            |link: &&Link| wrapping.long_links == LongLinks::Overflow && link.as_str().len() > wrapping.width;
        match self.meeting_link.as_ref().filter(is_long) {
            Some(link) => {
                wrapping.paragraph(&Vec::from_iter(self.notes.iter().map(|line| referring_to(link, line))))
            }
            None => wrapping.paragraph(&self.notes),
        }
    }
}

fn referring_to(meeting_link: &Link, line: &Line) -> Line {
    let mut text = String::new();
    let mut copied = 0;
    for url in url_ranges(&line.text) {
        if Link::parse(&line.text[url.clone()]).as_ref() == Some(meeting_link) {
            text.extend([&line.text[copied..url.start], "the Join link above"]);
            copied = url.end;
        }
    }
    Line::new(text + &line.text[copied..], line.tone)
}

fn answer_line(answer: Attendance) -> Line {
    match answer {
        Attendance::Waiting => Line::labelled("my answer", "none yet").in_tone(Tone::Strong),
        given => Line::labelled("my answer", given.in_a_word()),
    }
}
