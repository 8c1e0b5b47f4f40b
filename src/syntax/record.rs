//! Reading and changing the fields of a [`Record`].

use super::{Field, Node, Record, Value, key};
use crate::diagnostic::Span;

impl Field {
    #[inline]
    pub(crate) fn new(key: &str, node: Node) -> Self {
        Self { key: key.into(), key_span: node.span, node, replaces: false, is_dotted: false }
    }

    pub(crate) fn value(&self) -> &Value {
        &self.node.value
    }

    /// The span from the key to the end of the value.
    pub(crate) fn span(&self) -> Span {
        self.key_span.to(self.node.span)
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |a: &Field, b: &Field| a.key == b.key && a.replaces == b.replaces && a.node == b.node;
        if self.fields.len() != other.fields.len() {
            return false;
        }
        // Equal records usually have the same order, so the field at the same index is tried first.
        self.fields.iter().zip(&other.fields).all(|(field, at_same_index)| {
            is_same(field, at_same_index)
                || other.field(&field.key).is_some_and(|found| is_same(field, found))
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

    /// Whether the key has a value other than `undefined`.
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

    /// Sets the field, or removes it if there is no value.
    pub(crate) fn set_some(&mut self, key: &str, value: Option<impl Into<Value>>) {
        match value {
            Some(value) => self.set(key, value),
            None => drop(self.remove(key)),
        }
    }

    /// Sets the field so that it inherits nothing: a record is marked with `=`, and no value becomes `undefined`.
    pub(crate) fn set_exactly(&mut self, key: &str, value: Option<Value>) {
        let replaces = matches!(value, Some(Value::Record(_)));
        self.put(Field { replaces, ..Field::new(key, value.unwrap_or(Value::Undefined).into()) });
    }

    /// Writes one tag as `tag` and several as `tags`, and removes whichever field is not needed.
    pub(crate) fn set_tags(&mut self, tags: &[impl AsRef<str>]) {
        let (single, list) = match tags {
            [] => (None, None),
            [tag] => (Some(Value::word(tag.as_ref())), None),
            _ => (None, Some(Value::list(tags.iter().map(|tag| Value::word(tag.as_ref()))))),
        };
        self.set_some(key::TAG, single);
        self.set_some(key::TAGS, list);
    }

    /// Replaces the field with the same key where it stands, or else appends the field.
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
