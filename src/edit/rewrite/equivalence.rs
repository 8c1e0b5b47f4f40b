//! Tells whether a written value already means the wanted one, and so can stay as the user spelled it.

use crate::syntax::Value;
use crate::time::weekday_named;

/// Whether the values differ at most in spelling, like `monday` and `Monday`, or `{ hour: 9 }` and `09:00`.
pub(super) fn is_equivalent(written: &Value, wanted: &Value) -> bool {
    match (written, wanted) {
        (Value::Ident(written), Value::Ident(wanted)) if weekday_named(written).is_some() => {
            written.eq_ignore_ascii_case(wanted)
        }
        (Value::Record(written), Value::Record(wanted)) => {
            let mut normalized = written.clone();
            normalized.normalize(&mut Vec::new());
            normalized == *wanted
        }
        (Value::List(written), Value::List(wanted)) => {
            written.len() == wanted.len()
                && written
                    .iter()
                    .zip(wanted)
                    .all(|(written, wanted)| is_equivalent(&written.value, &wanted.value))
        }
        _ => written == wanted || written.as_literal().as_ref() == Some(wanted),
    }
}
