//! Fields that hold text, truth, words and lists.

use compact_str::CompactString;

use super::Reader;
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest, excerpt, one_typo_from};
use crate::syntax::{Field, Node, Record, Value, is_identifier, key, parse_literal};
use crate::time::Zone;

impl Reader<'_> {
    /// Reports a value of the wrong type. If it would be right without its quotes, says so.
    pub(crate) fn mismatch<T>(
        &mut self,
        key: &str,
        node: &Node,
        wanted: &str,
        fits: fn(&Value) -> bool,
    ) -> Option<T> {
        let problem = wrong_type(key, node, wanted);
        self.reject(match node.value.as_str().and_then(parse_literal).filter(fits) {
            Some(unquoted) => problem.correct(unquoted.to_string()),
            None => problem,
        })
    }

    pub(crate) fn text(&mut self, key: &str, node: Node) -> Option<CompactString> {
        match node.value {
            Value::Text(text) | Value::Ident(text) => Some(text),
            Value::List(_) | Value::Record(_) => self.reject(wrong_type(key, &node, "text")),
            _ => self.reject(
                wrong_type(key, &node, "text").suggest(Value::text(&node.value.to_string()).to_string()),
            ),
        }
    }

    pub(super) fn truth(&mut self, key: &str, node: &Node) -> Option<bool> {
        let problem = || wrong_type(key, node, "`true` or `false`");
        match (&node.value, node.value.plain().to_lowercase().as_str()) {
            (Value::Bool(truth), _) => Some(*truth),
            (_, "true" | "yes" | "1") => self.reject(problem().correct("true")),
            (_, "false" | "no" | "0") => self.reject(problem().correct("false")),
            _ => self.reject(problem()),
        }
    }

    pub(super) fn name(&mut self, key: &str, node: Node) -> Option<CompactString> {
        match node.value {
            Value::Name(name) => Some(name),
            Value::Ident(ref word) | Value::Text(ref word) if is_identifier(word) => {
                self.reject(wrong_type(key, &node, "a name").suggest(format!("@{word}")))
            }
            _ => self.reject(wrong_type(key, &node, "a name such as `@standup`")),
        }
    }

    /// One of a few bare words.
    pub(super) fn choice<T: Copy>(
        &mut self,
        key: &str,
        node: &Node,
        all: &[T],
        word: fn(T) -> &'static str,
    ) -> Option<T> {
        if let Value::Ident(written) = &node.value
            && let Some(&choice) = all.iter().find(|&&choice| word(choice) == written)
        {
            return Some(choice);
        }
        let (written, words) =
            (node.value.plain(), all.iter().map(|&choice| word(choice)).collect::<Vec<_>>());
        let message =
            format!("`{key}` is one of `{}`, not `{}`", words.join("`, `"), excerpt(&node.value.to_string()));
        let abbreviated = words
            .iter()
            .copied()
            .find(|word| written.len() > 1 && word.to_lowercase().starts_with(&written.to_lowercase()));
        self.reject(match abbreviated.or_else(|| closest(&written, words)) {
            Some(word) if word.eq_ignore_ascii_case(&written) => {
                Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message).correct(word)
            }
            word => Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message).did_you_mean(word),
        })
    }

    /// `Some(None)` is floating time.
    pub(crate) fn zone(&mut self, node: &Node) -> Option<Option<Zone>> {
        match node.value.as_str() {
            None if node.value == Value::Undefined => Some(None),
            None => self.reject(wrong_type("tz", node, "a zone such as `Europe/Zurich`, or `local`")),
            Some(name) if name.eq_ignore_ascii_case("local") => Some(None),
            Some(name) => match Zone::parse(name) {
                Ok(zone) => Some(Some(zone)),
                Err(unknown) => self.reject(
                    Diagnostic::error(DiagnosticKind::UnknownZone, node.span, unknown.cause())
                        .with_help(unknown.help()),
                ),
            },
        }
    }

    /// The items that can be read. A list needs its brackets even around one item.
    pub(super) fn list<T>(
        &mut self,
        key: &str,
        node: Node,
        mut read: impl FnMut(&mut Self, Node) -> Option<T>,
    ) -> Vec<T> {
        match node.value {
            Value::List(items) => items.into_iter().filter_map(|item| read(self, item)).collect(),
            _ => {
                self.report(
                    wrong_type(key, &node, "a list in brackets").correct(format!("[{}]", node.value)),
                );
                Vec::new()
            }
        }
    }

    /// For the few fields that take one value or a list of them.
    pub(super) fn one_or_list<T>(
        &mut self,
        key: &str,
        node: &Node,
        mut read: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Vec<T> {
        match &node.value {
            Value::List(items) if items.is_empty() => self
                .reject(Diagnostic::error(
                    DiagnosticKind::InvalidValue,
                    node.span,
                    format!("`{key}` needs at least one value"),
                ))
                .unwrap_or_default(),
            Value::List(items) => items.iter().filter_map(|item| read(self, item)).collect(),
            _ => read(self, node).into_iter().collect(),
        }
    }

    pub(super) fn record(&mut self, key: &str, node: Node, example: &str) -> Option<Record> {
        match node.value {
            Value::Record(record) => Some(record),
            _ => self.reject(wrong_type(key, &node, &format!("a record such as `{example}`"))),
        }
    }

    pub(super) fn positive(&mut self, key: &str, node: &Node, most: u64) -> Option<u64> {
        match node.value {
            Value::Int(number) => {
                u64::try_from(number).ok().filter(|number| (1..=most).contains(number)).or_else(|| {
                    let range = if number < 1 { "at least 1".to_owned() } else { format!("at most {most}") };
                    self.reject(Diagnostic::error(
                        DiagnosticKind::InvalidValue,
                        node.span,
                        format!("`{key}` must be {range}"),
                    ))
                })
            }
            _ => self.mismatch(key, node, "a number", |value| matches!(value, Value::Int(_))),
        }
    }

    /// An unknown field is fine, unless it looks like a slip for a known one.
    pub(crate) fn unknown(&mut self, field: &Field, known: &[&str]) {
        if field.key_span != Span::NONE
            && let Some(meant) = likely_meant(&field.key, known)
        {
            let problem = Diagnostic::warning(
                DiagnosticKind::UnknownField,
                field.key_span,
                format!("`{}` is not a known field, and is kept as it is", field.key),
            );
            self.report(problem.did_you_mean(Some(meant)));
        }
    }
}

/// The known field of which this is a misspelling; or, for an entry, what people call it elsewhere.
pub(crate) fn likely_meant<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let is_entry = known.contains(&key::RECURS);
    match name {
        "timezone" | "time_zone" | "time-zone" | "tzid" if known.contains(&key::TZ) => Some(key::TZ),
        "repeat" | "repeats" | "recurrence" if is_entry => Some(key::RECURS),
        "rrule" if is_entry => Some("recurs.rule"),
        "until" if is_entry => Some("recurs.until"),
        "except" if is_entry => Some("recurs.except"),
        _ => one_typo_from(name, known),
    }
}

pub(super) fn wrong_type(key: &str, node: &Node, wanted: &str) -> Diagnostic {
    Diagnostic::error(
        DiagnosticKind::WrongType,
        node.span,
        format!("`{key}` takes {wanted}, not {}", node.value.describe()),
    )
}
