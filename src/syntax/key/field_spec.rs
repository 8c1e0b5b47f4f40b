//! The types in which the [table of known fields](super::schema) is written.

use crate::diagnostic::one_typo_from;

/// What a field holds. Wherever a date, time or duration is wanted, its record may stand for the literal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ValueType {
    /// A string or a bare word.
    Text,
    Boolean,
    /// Such as `@standup`.
    Name,
    NameOrText,
    Uuid,
    Date,
    Time,
    DateTime,
    DateOrDateTime,
    /// A date, a time, or both.
    DateOrTime,
    Duration,
    /// An IANA name, or `local`.
    Zone,
    Weekday,
    /// One of these bare words.
    Choice(&'static [&'static str]),
    /// A whole number from 1 to `max`.
    Positive {
        max: u64,
    },
    /// A number from 1 to `max`. A negative one, or `last` for -1, counts from the end.
    Position {
        max: i32,
    },
    /// The text of an RRULE (RFC 5545, 3.3.10).
    Rule,
    /// An address as text, or a record with `name` and `email`.
    Person,
    /// `whole`, or a record that an import has written.
    OriginPart,
    Record(&'static RecordSchema),
    List(&'static ValueType),
    /// A list, whose brackets may be left out around a single item.
    OneOrList(&'static ValueType),
}

impl ValueType {
    /// As Markdown, for the manual and for an editor.
    pub(crate) fn in_words(self) -> String {
        match self {
            Self::Text => "text".into(),
            Self::Boolean => "`true` or `false`".into(),
            Self::Name => "name".into(),
            Self::NameOrText => "name or text".into(),
            Self::Uuid => "UUID".into(),
            Self::Date => "date".into(),
            Self::Time => "time".into(),
            Self::DateTime => "date with a time".into(),
            Self::DateOrDateTime => "date, with or without a time".into(),
            Self::DateOrTime => "date, time or both".into(),
            Self::Duration => "length".into(),
            Self::Zone => "zone".into(),
            Self::Weekday => "weekday".into(),
            Self::Choice(words) => as_code(words),
            Self::Positive { max } if max >= u32::MAX.into() => "number from 1".into(),
            Self::Positive { max } => format!("1 to {max}"),
            Self::Position { max } => format!("1 to {max}, `last`, or -1 to -{max}"),
            Self::Rule => "RFC 5545 rule, as text".into(),
            Self::Person => "address, or record with `name` and `email`".into(),
            Self::OriginPart => "`whole` or a record".into(),
            Self::Record(_) => "record".into(),
            Self::List(item) => format!("list: {}", item.in_words()),
            Self::OneOrList(item) => format!("one or a list: {}", item.in_words()),
        }
    }
}

pub(super) fn as_code(words: &[&str]) -> String {
    words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

/// One row of the table of known fields.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FieldSpec {
    pub(crate) name: &'static str,
    pub(crate) value_type: ValueType,
    /// One line of Markdown.
    pub(crate) doc: &'static str,
    /// Other words for the field. Files may use them for fields of their own, so they earn no warning.
    pub(crate) synonyms: &'static [&'static str],
    /// Other words for the field that are most likely a mistake, and earn a "did you mean".
    pub(crate) misnomers: &'static [&'static str],
    /// The same, but written one level too high: `until` on an entry means `recurs.until`.
    pub(crate) misnomers_in_parent: &'static [&'static str],
    pub(crate) can_be_default: bool,
    pub(crate) can_be_overridden: bool,
    /// Whether an entry would be shown at a wrong time if the field were ignored.
    pub(crate) decides_timing: bool,
}

impl FieldSpec {
    pub(super) const fn new(name: &'static str, value_type: ValueType, doc: &'static str) -> Self {
        Self {
            name,
            value_type,
            doc,
            synonyms: &[],
            misnomers: &[],
            misnomers_in_parent: &[],
            can_be_default: true,
            can_be_overridden: true,
            decides_timing: false,
        }
    }

    pub(super) const fn synonyms(mut self, words: &'static [&'static str]) -> Self {
        self.synonyms = words;
        self
    }

    pub(super) const fn misnomers(mut self, words: &'static [&'static str]) -> Self {
        self.misnomers = words;
        self
    }

    pub(super) const fn misnomers_in_parent(mut self, words: &'static [&'static str]) -> Self {
        self.misnomers_in_parent = words;
        self
    }

    pub(super) const fn never_default(mut self) -> Self {
        self.can_be_default = false;
        self
    }

    pub(super) const fn never_overridden(mut self) -> Self {
        self.can_be_overridden = false;
        self
    }

    pub(super) const fn deciding_timing(mut self) -> Self {
        self.decides_timing = true;
        self
    }
}

/// The known fields of one kind of record.
#[derive(Debug)]
pub(crate) struct RecordSchema {
    /// The fields that are checked, in the order in which the program writes them.
    pub(crate) fields: &'static [FieldSpec],
    /// The names of `fields`.
    pub(crate) names: &'static [&'static str],
    /// Fields that have a meaning if they hold their type, and are otherwise kept like unknown ones.
    pub(crate) unchecked_fields: &'static [FieldSpec],
    /// A valid record, for messages.
    pub(crate) example: &'static str,
}

impl RecordSchema {
    /// The checked field with this name. Loading calls this for every field of every entry.
    #[inline]
    pub(crate) fn field(&self, name: &str) -> Option<&'static FieldSpec> {
        self.fields.iter().find(|spec| spec.name == name)
    }

    /// The path of the field that `name` misspells or is a misnomer of: `tz` for `timezone`, `recurs.rule`
    /// for `rrule`. A known name stands for itself.
    pub(crate) fn likely_meant(&self, name: &str) -> Option<String> {
        for spec in self.fields {
            if spec.misnomers.iter().any(|word| word.eq_ignore_ascii_case(name)) {
                return Some(spec.name.to_owned());
            }
            if let ValueType::Record(nested) = spec.value_type
                && let Some(inner) =
                    nested.fields.iter().find(|inner| inner.misnomers_in_parent.contains(&name))
            {
                return Some(format!("{}.{}", spec.name, inner.name));
            }
        }
        one_typo_from(name, self.names).map(str::to_owned)
    }
}

/// The names of all `N` fields.
pub(super) const fn names_of<const N: usize>(fields: &[FieldSpec]) -> [&'static str; N] {
    let mut names = [""; N];
    let mut index = 0;
    while index < N {
        names[index] = fields[index].name;
        index += 1;
    }
    names
}
