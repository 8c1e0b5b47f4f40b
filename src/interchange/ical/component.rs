//! Parsing content lines into a tree of components (RFC 5545 §3.4 and §3.6), even if their BEGIN and END
//! lines do not pair up. Enter at [`parse_components`].

use super::property::Property;
use crate::syntax::NESTING_LIMIT;

/// No real file within the size limit has more, and a crafted one would take gigabytes of memory.
const MAX_LINES: usize = 4_000_000;
const MAX_COMPONENTS: usize = 500_000;

/// A file is refused only if it exceeds a limit. Any other damage is repaired or skipped.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ComponentLimitError {
    #[error("an iCalendar file is limited to 4,000,000 lines and 500,000 components")]
    TooLarge,
    #[error("line {line} is nested deeper than the nesting limit of {NESTING_LIMIT}")]
    TooDeep { line: usize },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Component<'a> {
    /// In upper case.
    pub(crate) name: String,
    /// The number of its BEGIN line in the file.
    pub(crate) line: usize,
    pub(crate) properties: Vec<Property<'a>>,
    pub(crate) children: Vec<Component<'a>>,
    /// The file ended before this component did, so its last properties may be missing.
    pub(crate) is_cut_short: bool,
    /// How many of its lines were not content lines, and were skipped.
    pub(crate) stray_lines: usize,
}

impl<'a> Component<'a> {
    /// The properties of this name, apart from those whose value is blank.
    pub(crate) fn all<'s>(&'s self, name: &str) -> impl Iterator<Item = &'s Property<'a>> {
        self.properties
            .iter()
            .filter(move |property| property.name == name && !property.value.trim().is_empty())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Property<'a>> {
        self.all(name).next()
    }

    /// Whether the first property of this name has this value, in any letter case.
    pub(crate) fn has_value(&self, name: &str, value: &str) -> bool {
        self.get(name).is_some_and(|property| property.is(value))
    }
}

const CALENDAR_DEPTH: usize = 0;
const CALENDAR_CHILD_DEPTH: usize = 1;
const SUBCOMPONENT_DEPTH: usize = 2;

/// How many components enclose one of this name in a valid file. `None` for a name that may be anywhere.
fn standard_depth(name: &str) -> Option<usize> {
    match name {
        "VCALENDAR" => Some(CALENDAR_DEPTH),
        "VEVENT" | "VTODO" | "VJOURNAL" | "VFREEBUSY" | "VTIMEZONE" | "VAVAILABILITY" => {
            Some(CALENDAR_CHILD_DEPTH)
        }
        "VALARM" | "STANDARD" | "DAYLIGHT" => Some(SUBCOMPONENT_DEPTH),
        _ => None,
    }
}

/// Returns the VCALENDARs of a file, given its logical lines with their numbers.
pub(crate) fn parse_components<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Vec<Component<'a>>, ComponentLimitError> {
    let mut builder = TreeBuilder::default();
    for (index, (line_number, line)) in lines.enumerate() {
        if index >= MAX_LINES || builder.component_count > MAX_COMPONENTS {
            return Err(ComponentLimitError::TooLarge);
        }
        match Property::parse(line) {
            Some(property) if property.name == "BEGIN" => {
                builder.begin(property.value.trim().to_ascii_uppercase(), line_number)?;
            }
            Some(property) if property.name == "END" => builder.end(property.value.trim()),
            Some(property) => builder.add_property(property),
            None => builder.add_malformed_line(line),
        }
    }
    Ok(builder.finish())
}

#[derive(Default)]
struct TreeBuilder<'a> {
    calendars: Vec<Component<'a>>,
    /// The components that have begun and not ended, outermost first.
    open: Vec<Component<'a>>,
    component_count: usize,
}

impl<'a> TreeBuilder<'a> {
    fn begin(&mut self, name: String, line: usize) -> Result<(), ComponentLimitError> {
        let depth = standard_depth(&name);
        // A VEVENT cannot be inside another, so the END of the one before it must be missing.
        if let Some(depth) = depth {
            self.close_to(depth);
        }
        if self.open.is_empty() {
            match depth {
                Some(CALENDAR_DEPTH) => {}
                // An entry outside any VCALENDAR gets one.
                Some(CALENDAR_CHILD_DEPTH) => {
                    self.open.push(Component { name: "VCALENDAR".to_owned(), line, ..Component::default() });
                }
                _ => return Ok(()),
            }
        }
        if self.open.len() >= NESTING_LIMIT {
            return Err(ComponentLimitError::TooDeep { line });
        }
        self.component_count += 1;
        self.open.push(Component { name, line, ..Component::default() });
        Ok(())
    }

    /// Also ends whatever is still open inside the component. An END without a BEGIN is ignored.
    fn end(&mut self, name: &str) {
        if let Some(depth) = self.open.iter().rposition(|open| open.name.eq_ignore_ascii_case(name)) {
            self.close_to(depth);
        }
    }

    fn add_property(&mut self, property: Property<'a>) {
        if let Some(current) = self.open.last_mut() {
            current.properties.push(property);
        }
    }

    fn add_malformed_line(&mut self, line: &str) {
        let Some(current) = self.open.last_mut() else { return };
        match current.properties.last_mut() {
            // Some programs do not escape the line breaks in a description.
            Some(last) if last.name == "DESCRIPTION" => last.value.to_mut().extend(["\\n", line]),
            _ => current.stray_lines += 1,
        }
    }

    /// Ends the innermost components until only `depth` are open.
    fn close_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(closed) = self.open.pop()
        {
            match self.open.last_mut() {
                Some(parent) => parent.children.push(closed),
                None => self.calendars.push(closed),
            }
        }
    }

    fn finish(mut self) -> Vec<Component<'a>> {
        for component in &mut self.open {
            component.is_cut_short = true;
        }
        self.close_to(0);
        self.calendars
    }
}
