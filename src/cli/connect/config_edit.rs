//! Adding a connection or a feed to the text of the configuration, and changing nothing else.
//! Enter at [`with_connection`] or [`with_feed`].

use std::path::Path;

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

use super::error::ConnectError;
use super::place::{ConfigPosition, abbreviated};
use crate::workspace::{Credentials, ExternalCommand, SyncConfig};

/// The keys that `connect` decides. Others, such as `interval`, are the user's.
const KEYS: [&str; 7] =
    ["url", "user", "password_command", "password_file", "token_command", "ca_file", "allow_http"];

pub(super) type Fields = Vec<(&'static str, Value)>;

/// `file` is only for errors.
pub(super) fn with_connection(
    file: &Path,
    text: &str,
    slot: &ConfigPosition<'_>,
    sync: &SyncConfig,
) -> Result<String, ConnectError> {
    let uneditable = || ConnectError::Uneditable(file.to_owned());
    let mut document: DocumentMut = without_mark(text).parse().map_err(|_| uneditable())?;
    let edited = match *slot {
        ConfigPosition::Listed { index } => {
            let entry = document.get_mut("calendars").and_then(|calendars| calendars.get_mut(index));
            set_sync(entry.ok_or_else(uneditable)?, fields(sync)?);
            document.to_string()
        }
        ConfigPosition::New { directory, after } => {
            let mut entries = ArrayOfTables::new();
            if let Some(path) = after {
                entries.push(Table::from_iter([("path", path_value(path)?)]));
            }
            let mut entry = Table::from_iter([("path", path_value(directory)?)]);
            entry.insert("sync", Item::Table(sync_table(fields(sync)?)));
            entries.push(entry);
            append(document, without_mark(text), entries)
        }
    };
    Ok(in_style_of(text, &edited))
}

/// Sets the fields in the entry at `position`, or else in a new one. `None` if the text cannot be edited.
pub(super) fn with_feed(text: &str, position: Option<usize>, fields: Fields) -> Option<String> {
    let mut document: DocumentMut = without_mark(text).parse().ok()?;
    let Some(index) = position else {
        let entries = ArrayOfTables::from_iter([Table::from_iter(fields)]);
        return Some(in_style_of(text, &append(document, without_mark(text), entries)));
    };
    let table = document.get_mut("calendars")?.get_mut(index)?.as_table_like_mut()?;
    for (key, value) in fields {
        let key = if key == "color" && table.contains_key("colour") { "colour" } else { key };
        set(table, key, value);
    }
    Some(in_style_of(text, &document.to_string()))
}

fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

/// With the original's byte order mark and line endings. toml_edit writes LF.
fn in_style_of(original: &str, edited: &str) -> String {
    let byte_order_mark = &original[..original.len() - without_mark(original).len()];
    if original.contains("\r\n") {
        return format!("{byte_order_mark}{}", edited.replace("\r\n", "\n").replace('\n', "\r\n"));
    }
    format!("{byte_order_mark}{edited}")
}

fn append(mut document: DocumentMut, text: &str, entries: ArrayOfTables) -> String {
    if let Some(inline) = document.get_mut("calendars").and_then(Item::as_array_mut) {
        inline.extend(entries.into_array());
        return document.to_string();
    }
    // As text, because toml_edit would put the tables above any comments that end the file.
    let mut addition = DocumentMut::new();
    addition.insert("calendars", Item::ArrayOfTables(entries));
    let gap = match text {
        "" => "",
        _ if text.ends_with('\n') => "\n",
        _ => "\n\n",
    };
    format!("{text}{gap}{addition}")
}

fn set_sync(entry: &mut Item, fields: Fields) {
    let Some(entry) = entry.as_table_like_mut() else { return };
    match entry.get_mut("sync").and_then(Item::as_table_like_mut) {
        Some(table) => update(table, fields),
        None => {
            entry.insert("sync", Item::Table(sync_table(fields)));
        }
    }
}

fn update(table: &mut dyn TableLike, fields: Fields) {
    for key in KEYS.into_iter().filter(|key| fields.iter().all(|(own, _)| own != key)) {
        table.remove(key);
    }
    for (key, value) in fields {
        set(table, key, value);
    }
}

/// A value that is replaced keeps its comments, and an equal string keeps its quotes too.
fn set(table: &mut dyn TableLike, key: &str, mut value: Value) {
    match table.get_mut(key).and_then(Item::as_value_mut) {
        Some(old) if old.is_str() && old.as_str() == value.as_str() => {}
        Some(old) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        None => {
            table.insert(key, Item::Value(value));
        }
    }
}

fn sync_table(fields: Fields) -> Table {
    let mut table = Table::from_iter(fields);
    table.decor_mut().set_prefix("");
    table
}

fn fields(sync: &SyncConfig) -> Result<Fields, ConnectError> {
    let mut fields = vec![("url", sync.url.to_string().into())];
    match &sync.credentials {
        Credentials::None | Credentials::Given(_) => {}
        Credentials::PasswordCommand { user, command } => {
            fields.extend([("user", user.into()), ("password_command", command_value(command)?)]);
        }
        Credentials::PasswordFile { user, path } => {
            fields.extend([("user", user.into()), ("password_file", path_value(path)?)]);
        }
        Credentials::TokenCommand(command) => fields.push(("token_command", command_value(command)?)),
    }
    if let Some(path) = &sync.ca_file {
        fields.push(("ca_file", path_value(path)?));
    }
    if sync.allow_http {
        fields.push(("allow_http", true.into()));
    }
    Ok(fields)
}

fn command_value(command: &ExternalCommand) -> Result<Value, ConnectError> {
    let mut words = Array::from_iter([path_value(&command.program)?]);
    words.extend(&command.arguments);
    Ok(words.into())
}

pub(super) fn path_value(path: &Path) -> Result<Value, ConnectError> {
    abbreviated(path).to_str().map(Value::from).ok_or_else(|| ConnectError::NotUnicode(path.to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::caldav::Url;

    fn edited(text: &str, slot: &ConfigPosition<'_>) -> String {
        let sync = SyncConfig::new(Url::parse("https://example.org/c/").unwrap(), Credentials::None);
        with_connection(Path::new("config.toml"), text, slot, &sync).unwrap()
    }

    #[test]
    fn a_new_entry_follows_the_last_comment_and_keeps_the_line_endings() {
        let slot = ConfigPosition::New { directory: Path::new("b"), after: Some(Path::new("a")) };
        let expected = "# mine\n\n[[calendars]]\npath = \"a\"\n\n[[calendars]]\npath = \"b\"\n\
                        [calendars.sync]\nurl = \"https://example.org/c/\"\n";
        assert_eq!(edited("# mine\r\n", &slot), expected.replace('\n', "\r\n"));
    }

    #[test]
    fn a_listed_calendar_gets_its_table_before_the_next_one() {
        let (first, second) = ("[[calendars]]\npath = 'a' # one\n", "\n# two\n[[calendars]]\npath = 'b'\n");
        assert_eq!(
            edited(&format!("{first}{second}"), &ConfigPosition::Listed { index: 0 }),
            format!("{first}[calendars.sync]\nurl = \"https://example.org/c/\"\n{second}")
        );
    }

    #[test]
    fn connecting_again_keeps_the_interval_and_the_comments() {
        let text = "[[calendars]]\npath = 'a'\n[calendars.sync]\n# work\nurl = 'x' # old\ntoken_command = 't'\ninterval = '1h'\n";
        let expected = text.replace("'x'", "\"https://example.org/c/\"").replace("token_command = 't'\n", "");
        assert_eq!(edited(text, &ConfigPosition::Listed { index: 0 }), expected);
    }

    #[test]
    fn inline_lists_stay_inline() {
        let text = "calendars = [{ path = 'a' }]\n";
        for (slot, index) in [
            (ConfigPosition::Listed { index: 0 }, 0),
            (ConfigPosition::New { directory: Path::new("b"), after: None }, 1),
        ] {
            let document: DocumentMut = edited(text, &slot).parse().unwrap();
            assert!(document["calendars"].is_array());
            assert_eq!(document["calendars"][index]["sync"]["url"].as_str(), Some("https://example.org/c/"));
        }
    }
}
