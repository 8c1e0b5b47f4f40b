//! Keeps the details of the selected occurrence from frame to frame, because long notes are slow to convert and
//! wrap. Enter at [`DetailsCache::rows`].

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use chrono::{NaiveDate, NaiveDateTime};

use crate::calendar::{Calendar, DeclarationIndex};
use crate::details::{Details, Disclosure, LongLinks, Reader, Row, Wrapping};
use crate::schedule::Occurrence;

/// The pane and the page may be on the screen together.
const MAX_LAYOUTS: usize = 2;

#[derive(Default)]
pub(super) struct DetailsCache(RefCell<Option<Cached>>);

struct Cached {
    calendar: Calendar,
    index: DeclarationIndex,
    instance: Option<NaiveDateTime>,
    today: NaiveDate,
    details: Rc<Details>,
    /// The newest first.
    layouts: Vec<Layout>,
}

struct Layout {
    width: usize,
    disclosure: Disclosure,
    rows: Rc<[Row]>,
}

impl Cached {
    fn is_for(&self, occurrence: &Occurrence<'_>, reader: Reader) -> bool {
        let entry_ref = occurrence.entry_ref;
        self.calendar.is_same_version(entry_ref.calendar)
            && (self.index, self.instance, self.today) == (entry_ref.index, occurrence.instance, reader.today)
            && self.calendar.own_addresses() == entry_ref.calendar.own_addresses()
    }
}

impl DetailsCache {
    fn cached(&self, occurrence: &Occurrence<'_>, reader: Reader) -> RefMut<'_, Cached> {
        RefMut::map(self.0.borrow_mut(), |slot| {
            slot.take_if(|cached| !cached.is_for(occurrence, reader));
            slot.get_or_insert_with(|| Cached {
                calendar: occurrence.entry_ref.calendar.clone(),
                index: occurrence.entry_ref.index,
                instance: occurrence.instance,
                today: reader.today,
                details: Rc::new(Details::of(occurrence, reader)),
                layouts: Vec::new(),
            })
        })
    }

    pub(super) fn details(&self, occurrence: &Occurrence<'_>, reader: Reader) -> Rc<Details> {
        Rc::clone(&self.cached(occurrence, reader).details)
    }

    /// Long links are shortened, unless the bookkeeping is asked for.
    pub(super) fn rows(
        &self,
        occurrence: &Occurrence<'_>,
        reader: Reader,
        width: usize,
        disclosure: Disclosure,
    ) -> Rc<[Row]> {
        let mut cached = self.cached(occurrence, reader);
        if let Some(layout) =
            cached.layouts.iter().find(|own| (own.width, own.disclosure) == (width, disclosure))
        {
            return Rc::clone(&layout.rows);
        }
        let long_links = if disclosure.bookkeeping { LongLinks::Break } else { LongLinks::Shorten };
        let rows: Rc<[Row]> = cached.details.rows(disclosure, Wrapping { width, long_links }).into();
        cached.layouts.insert(0, Layout { width, disclosure, rows: Rc::clone(&rows) });
        cached.layouts.truncate(MAX_LAYOUTS);
        rows
    }
}
