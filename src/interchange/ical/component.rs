//! Content lines to components, however their BEGINs and ENDs are paired.

use super::Property;
use crate::syntax::NESTING_LIMIT;

/// No real file within the size limit has more, and a made-up one would take gigabytes of memory.
const MOST_LINES: usize = 4_000_000;
const MOST_COMPONENTS: usize = 500_000;

#[derive(Clone, Debug, Default)]
pub(crate) struct Component<'a> {
    /// In upper case.
    pub(crate) name: String,
    pub(crate) line: usize,
    pub(crate) properties: Vec<Property<'a>>,
    pub(crate) children: Vec<Component<'a>>,
    /// The file stopped before this did, so that its last properties may be missing.
    pub(crate) is_cut_short: bool,
    /// Lines that are no content lines.
    pub(crate) stray_lines: usize,
}

impl<'a> Component<'a> {
    pub(crate) fn all<'s>(&'s self, name: &str) -> impl Iterator<Item = &'s Property<'a>> {
        self.properties
            .iter()
            .filter(move |property| property.name == name && !property.value.trim().is_empty())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Property<'a>> {
        self.all(name).next()
    }

    pub(crate) fn says(&self, name: &str, value: &str) -> bool {
        self.get(name).is_some_and(|property| property.is(value))
    }
}

/// How deep a component belongs. A BEGIN closes whatever is open at its own depth.
fn depth_of(name: &str) -> Option<usize> {
    match name {
        "VCALENDAR" => Some(0),
        "VEVENT" | "VTODO" | "VJOURNAL" | "VFREEBUSY" | "VTIMEZONE" | "VAVAILABILITY" => Some(1),
        "VALARM" | "STANDARD" | "DAYLIGHT" => Some(2),
        _ => None,
    }
}

/// The VCALENDARs of a file. Components outside any get one of their own.
pub(crate) fn parse_components<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Vec<Component<'a>>, String> {
    let mut tree = Tree::default();
    for (count, (number, line)) in lines.enumerate() {
        if count >= MOST_LINES || tree.begun > MOST_COMPONENTS {
            return Err("an iCalendar file is limited to 4,000,000 lines and 500,000 components".to_owned());
        }
        match (Property::parse(line), tree.open.last_mut()) {
            (Some(property), _) if property.name == "BEGIN" => {
                tree.begin(property.value.trim().to_ascii_uppercase(), number)?
            }
            (Some(property), _) if property.name == "END" => {
                let depth = tree.open.iter().rposition(|open| property.is(&open.name));
                tree.close_to(depth.unwrap_or(usize::MAX));
            }
            (Some(property), Some(current)) => current.properties.push(property),
            (None, Some(current)) => match current.properties.last_mut() {
                // Some programs write a description's line breaks as they are.
                Some(last) if last.name == "DESCRIPTION" => last.value.to_mut().extend(["\\n", line]),
                _ => current.stray_lines += 1,
            },
            (_, None) => {}
        }
    }
    tree.open.iter_mut().for_each(|open| open.is_cut_short = true);
    tree.close_to(0);
    Ok(tree.calendars)
}

#[derive(Default)]
struct Tree<'a> {
    calendars: Vec<Component<'a>>,
    open: Vec<Component<'a>>,
    begun: usize,
}

impl Tree<'_> {
    fn begin(&mut self, name: String, line: usize) -> Result<(), String> {
        let depth = depth_of(&name);
        self.close_to(depth.unwrap_or(usize::MAX));
        if self.open.is_empty() && depth != Some(0) {
            if depth != Some(1) {
                return Ok(());
            }
            self.open.push(Component { name: "VCALENDAR".to_owned(), line, ..Component::default() });
        }
        if self.open.len() >= NESTING_LIMIT {
            return Err(format!("line {line} is nested deeper than the nesting limit of {NESTING_LIMIT}"));
        }
        self.begun += 1;
        self.open.push(Component { name, line, ..Component::default() });
        Ok(())
    }

    fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(closed) = self.open.pop()
        {
            self.open.last_mut().map_or(&mut self.calendars, |parent| &mut parent.children).push(closed);
        }
    }
}
