//! Checks for text, booleans, names, numbers, zones, lists and records, and for unknown fields.

use compact_str::CompactString;

use super::checker::{Checker, wrong_type};
use crate::diagnostic::{Diagnostic, DiagnosticKind, Span, closest, excerpt};
use crate::syntax::key::RecordSchema;
use crate::syntax::{Field, Node, Record, Value, is_identifier, key, parse_literal};
use crate::time::Zone;

impl Checker<'_> {
    /// Reports a value of the wrong type. If it would have the right type without its quotes, that is the fix.
    pub(super) fn reject_type<T>(
        &mut self,
        key: &str,
        node: &Node,
        expected: &str,
        has_right_type: fn(&Value) -> bool,
    ) -> Option<T> {
        let problem = wrong_type(key, node, expected);
        match node.value.as_str().and_then(parse_literal) {
            Some(unquoted) if has_right_type(&unquoted) => {
                self.reject(problem.suggest_and_fix(unquoted.to_string()))
            }
            _ => self.reject(problem),
        }
    }

    pub(in crate::calendar) fn text(&mut self, key: &str, node: Node) -> Option<CompactString> {
        match node.value {
            Value::Text(text) | Value::Ident(text) => Some(text),
            Value::List(_) | Value::Record(_) => self.reject(wrong_type(key, &node, "text")),
            _ => {
                let quoted = Value::text(&node.value.to_string());
                self.reject(wrong_type(key, &node, "text").suggest(quoted.to_string()))
            }
        }
    }

    pub(super) fn boolean(&mut self, key: &str, node: &Node) -> Option<bool> {
        if let Value::Bool(boolean) = node.value {
            return Some(boolean);
        }
        let problem = wrong_type(key, node, "`true` or `false`");
        match node.value.display_text().to_lowercase().as_str() {
            "true" | "yes" | "1" => self.reject(problem.suggest_and_fix("true")),
            "false" | "no" | "0" => self.reject(problem.suggest_and_fix("false")),
            _ => self.reject(problem),
        }
    }

    /// A name, which is returned without its `@`.
    pub(super) fn name(&mut self, key: &str, node: Node) -> Option<CompactString> {
        match node.value {
            Value::Name(name) => Some(name),
            Value::Ident(ref word) | Value::Text(ref word) if is_identifier(word) => {
                self.reject(wrong_type(key, &node, "a name").suggest(format!("@{word}")))
            }
            _ => self.reject(wrong_type(key, &node, "a name such as `@standup`")),
        }
    }

    pub(super) fn name_or_text(&mut self, key: &str, node: Node) -> Option<CompactString> {
        match node.value {
            Value::Text(text) => Some(text),
            _ => self.name(key, node),
        }
    }

    /// One of the words, written bare.
    pub(super) fn choice(&mut self, key: &str, node: &Node, words: &[&'static str]) -> Option<&'static str> {
        if let Value::Ident(written) = &node.value
            && let Some(&word) = words.iter().find(|&&word| word == written)
        {
            return Some(word);
        }
        let message =
            format!("`{key}` is one of `{}`, not `{}`", words.join("`, `"), excerpt(&node.value.to_string()));
        let problem = Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message);
        let written = node.value.display_text();
        let is_abbreviated =
            |word: &&str| written.len() > 1 && word.to_lowercase().starts_with(&written.to_lowercase());
        let meant =
            words.iter().copied().find(is_abbreviated).or_else(|| closest(&written, words.iter().copied()));
        match meant {
            Some(word) if word.eq_ignore_ascii_case(&written) => self.reject(problem.suggest_and_fix(word)),
            _ => self.reject(problem.did_you_mean(meant)),
        }
    }

    /// Unlike the other checks, this also returns `None` for a valid value: `local` and `undefined` make times float.
    pub(in crate::calendar) fn zone(&mut self, node: &Node) -> Option<Zone> {
        if node.value == Value::Undefined {
            return None;
        }
        let Some(name) = node.value.as_str() else {
            return self.reject(wrong_type(key::TZ, node, "a zone such as `Europe/Zurich`, or `local`"));
        };
        if name.eq_ignore_ascii_case("local") {
            return None;
        }
        match Zone::parse(name) {
            Ok(zone) => Some(zone),
            Err(unknown) => self.reject(
                Diagnostic::error(DiagnosticKind::UnknownZone, node.span, unknown.cause())
                    .with_help(unknown.help()),
            ),
        }
    }

    /// A whole number from 1 to `max`.
    pub(super) fn positive<T: TryFrom<i128>>(&mut self, key: &str, node: &Node, max: u64) -> Option<T> {
        let Value::Int(number) = node.value else {
            return self.reject_type(key, node, "a number", |value| matches!(value, Value::Int(_)));
        };
        let message = if number < 1 {
            format!("`{key}` must be at least 1")
        } else if number > max.into() {
            format!("`{key}` must be at most {max}")
        } else {
            return T::try_from(number).ok();
        };
        self.reject(Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message))
    }

    /// A position counted from the start or, if it is negative or `last`, from the end.
    pub(super) fn position(&mut self, key: &str, node: &Node, max: i32) -> Option<i32> {
        match node.value {
            Value::Ident(ref word) if word == "last" => Some(-1),
            Value::Int(number) if (1..=i128::from(max)).contains(&number.abs()) => number.try_into().ok(),
            _ => self.reject(Diagnostic::error(
                DiagnosticKind::InvalidValue,
                node.span,
                format!(
                    "`{key}` is a number from 1 to {max}, `last`, or a negative number to count from the end"
                ),
            )),
        }
    }

    /// The items of a list that pass `check_item`. A list needs its brackets even around one item.
    pub(super) fn list<T>(
        &mut self,
        key: &str,
        node: Node,
        mut check_item: impl FnMut(&mut Self, Node) -> Option<T>,
    ) -> Vec<T> {
        let Value::List(items) = node.value else {
            self.report(
                wrong_type(key, &node, "a list in brackets").suggest_and_fix(format!("[{}]", node.value)),
            );
            return Vec::new();
        };
        items.into_iter().filter_map(|item| check_item(self, item)).collect()
    }

    /// Like [`Checker::list`], but a single item needs no brackets, and the list must not be empty.
    pub(super) fn one_or_list<T>(
        &mut self,
        key: &str,
        node: &Node,
        mut check_item: impl FnMut(&mut Self, &Node) -> Option<T>,
    ) -> Vec<T> {
        let Value::List(items) = &node.value else {
            return check_item(self, node).into_iter().collect();
        };
        if items.is_empty() {
            let message = format!("`{key}` needs at least one value");
            self.report(Diagnostic::error(DiagnosticKind::InvalidValue, node.span, message));
        }
        items.iter().filter_map(|item| check_item(self, item)).collect()
    }

    /// Checks only that the value is a record. Its fields are left to the caller.
    pub(super) fn record(&mut self, key: &str, node: Node, schema: &RecordSchema) -> Option<Record> {
        match node.value {
            Value::Record(record) => Some(record),
            _ => self.reject(wrong_type(key, &node, &format!("a record such as `{}`", schema.example))),
        }
    }

    /// Unknown fields are allowed, but one that looks like a mistake for a known field earns a warning.
    /// An inherited field has had its warning where it is written.
    pub(in crate::calendar) fn unknown_field(&mut self, field: &Field, schema: &RecordSchema) {
        let is_inherited = field.key_span == Span::NONE;
        if !is_inherited && let Some(meant) = schema.likely_meant(&field.key) {
            let problem = Diagnostic::warning(
                DiagnosticKind::UnknownField,
                field.key_span,
                format!("`{}` is not a known field, and is kept as it is", field.key),
            );
            self.report(problem.did_you_mean(Some(meant)));
        }
    }
}
