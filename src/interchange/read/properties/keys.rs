//! Chooses the key for a property or parameter that has no field of its own.

use compact_str::CompactString;

use crate::syntax::{is_identifier, key};

/// The property's name in lower case. It gets an `x-` if it would be taken for a known field, or for a typo
/// of one.
pub(super) fn property_key(name: &str) -> CompactString {
    let name = name.to_ascii_lowercase();
    let is_usable = name.starts_with("x-")
        || (is_identifier(&name) && key::schema::ENTRY.likely_meant(&name).is_none() && name != key::BEGINS);
    if is_usable { name.into() } else { format!("x-{name}").into() }
}

/// The name as a key that starts with `x-`, which an export writes as an `X-` property (RFC 5545, 3.8.8.2).
pub(crate) fn extension_key(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace('_', "-");
    if name.starts_with("x-") { name } else { format!("x-{name}") }
}
