use compact_str::CompactString;

use super::{Node, Value};
use crate::diagnostic::Span;

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) key: CompactString,
    /// Where the key is written; for a positional field, where its value is.
    pub(crate) key_span: Span,
    pub(crate) node: Node,
    /// Written with `=`: the value replaces an inherited one instead of merging into it.
    pub(crate) replaces: bool,
    /// Written as `key.inner: value`, so the record that it holds has no braces.
    pub(crate) is_dotted: bool,
}

impl Field {
    #[inline]
    pub(crate) fn new(key: &str, node: Node) -> Self {
        Self { key: key.into(), key_span: node.span, node, replaces: false, is_dotted: false }
    }

    pub(crate) fn value(&self) -> &Value {
        &self.node.value
    }

    pub(crate) fn span(&self) -> Span {
        self.key_span.to(self.node.span)
    }
}

/// Fields in the order in which they were written. Equality ignores order and spelling.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub(crate) fields: Vec<Field>,
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        let same = |a: &Field, b: &Field| a.key == b.key && a.replaces == b.replaces && a.node == b.node;
        self.fields.len() == other.fields.len()
            && self.fields.iter().zip(&other.fields).all(|(field, opposite)| {
                same(field, opposite) || other.field(&field.key).is_some_and(|found| same(field, found))
            })
    }
}

impl Record {
    pub(crate) const EMPTY: Self = Self { fields: Vec::new() };

    pub(crate) fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    pub(crate) fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key == key)
    }

    pub(crate) fn field_mut(&mut self, key: &str) -> Option<&mut Field> {
        self.fields.iter_mut().find(|field| field.key == key)
    }

    /// Whether the key is there at all, even as `undefined`.
    pub(crate) fn mentions(&self, key: &str) -> bool {
        self.field(key).is_some()
    }

    /// The value, unless it is missing or `undefined`.
    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        self.field(key).map(Field::value).filter(|value| !matches!(value, Value::Undefined))
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub(crate) fn record(&self, key: &str) -> Option<&Self> {
        self.get(key)?.as_record()
    }

    pub(crate) fn record_mut(&mut self, key: &str) -> Option<&mut Self> {
        match &mut self.field_mut(key)?.node.value {
            Value::Record(record) => Some(record),
            _ => None,
        }
    }

    pub(crate) fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.put(Field::new(key, value.into().into()));
    }

    pub(crate) fn set_some(&mut self, key: &str, value: Option<impl Into<Value>>) {
        match value {
            Some(value) => self.set(key, value),
            None => drop(self.remove(key)),
        }
    }

    /// Sets the value so that nothing inherited shows through it.
    pub(crate) fn set_exactly(&mut self, key: &str, value: Option<Value>) {
        let replaces = matches!(value, Some(Value::Record(_)));
        self.put(Field { replaces, ..Field::new(key, value.unwrap_or(Value::Undefined).into()) });
    }

    /// One tag goes in `tag`, several in `tags`.
    pub(crate) fn set_tags(&mut self, tags: &[impl AsRef<str>]) {
        let words = || tags.iter().map(|tag| Value::word(tag.as_ref()));
        self.set_some(super::key::TAG, words().next().filter(|_| tags.len() == 1));
        self.set_some(super::key::TAGS, (tags.len() > 1).then(|| Value::list(words())));
    }

    pub(crate) fn put(&mut self, field: Field) {
        match self.field_mut(&field.key) {
            Some(present) => *present = field,
            None => self.fields.push(field),
        }
    }

    pub(crate) fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.set(key, value);
        self
    }

    pub(crate) fn remove(&mut self, key: &str) -> Option<Field> {
        let index = self.fields.iter().position(|field| field.key == key)?;
        Some(self.fields.remove(index))
    }

    pub(crate) fn without(mut self, keys: &[&str]) -> Self {
        self.fields.retain(|field| !keys.contains(&field.key.as_str()));
        self
    }

    /// Puts the listed keys first, in that order.
    pub(crate) fn sort_by_keys(&mut self, order: &[&str]) {
        self.fields
            .sort_by_key(|field| order.iter().position(|&key| field.key == key).unwrap_or(order.len()));
    }

    pub(crate) fn forget_spans(&mut self) {
        for field in &mut self.fields {
            field.key_span = Span::NONE;
            field.node.forget_spans();
        }
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        self.fields.iter().map(|field| (field.key.to_string(), field.value().to_json())).collect()
    }
}
