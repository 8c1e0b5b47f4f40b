//! Hiding secrets in a text that an error quotes. Stars replace them byte for byte, so offsets stay the same.

use std::ops::Range;

/// For the configuration: logins, what follows the host of an address, and passwords and tokens.
pub(super) fn mask_secrets(text: &str) -> String {
    mask(text, |line| {
        let mut secrets = address_secrets(line);
        secrets.extend(bare_address_secret(line));
        secrets.extend(login_or_password(line));
        secrets
    })
}

/// Leaves only the scheme and the host of each URL.
pub(crate) fn mask_addresses(text: &str) -> String {
    mask(text, address_secrets)
}

fn mask(text: &str, secrets_in: impl Fn(&str) -> Vec<Range<usize>>) -> String {
    let mut masked = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let secrets = secrets_in(line);
        for (offset, character) in line.char_indices() {
            if secrets.iter().any(|secret| secret.contains(&offset)) {
                masked.push_str(&"*".repeat(character.len_utf8()));
            } else {
                masked.push(character);
            }
        }
    }
    masked
}

fn address_secrets(line: &str) -> Vec<Range<usize>> {
    let mut secrets = Vec::new();
    for (separator, _) in line.match_indices("://") {
        let (start, end) = (separator + "://".len(), end_of_value(line, separator));
        let address = &line[start..end];
        let authority = &address[..address.find(['/', '?', '#']).unwrap_or(address.len())];
        // What follows a colon and is no port is a password, though it may have a slash in it.
        let has_odd_port = authority.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_err());
        let login_end = authority.rfind('@').or_else(|| address.rfind('@').filter(|_| has_odd_port));
        secrets.extend(login_end.map(|login_end| start..start + login_end));
        secrets.push(start + authority.len() + 1..end);
    }
    secrets
}

/// A `url` whose scheme has been left out.
fn bare_address_secret(line: &str) -> Option<Range<usize>> {
    let key = line.find("url").filter(|_| !line.contains("://"))?;
    let slash = key + line[key..].find(['/', '?'])?;
    Some(slash + 1..end_of_value(line, slash))
}

/// The last quote like the one before this offset, or else the end of the line. It errs towards too much.
fn end_of_value(line: &str, offset: usize) -> usize {
    let quote = line[..offset].chars().rfind(|character| matches!(character, '"' | '\'' | '`'));
    let closing = quote.and_then(|quote| line[offset..].rfind(quote));
    closing.map_or(line.trim_end().len(), |closing| offset + closing)
}

/// The login in a URL, or the value of a key that is meant for a password or token.
fn login_or_password(line: &str) -> Vec<Range<usize>> {
    let after = |needle: &str| line.find(needle).map(|start| start + needle.len());
    let value_after = |key_end: usize| Some(key_end + line[key_end..].find('=')? + 1);
    let login = after("://").or_else(|| value_after(after("url")?)).zip(line.rfind('@'));
    let key_end = [after("pass"), after("token")].into_iter().flatten().min();
    let value = key_end.and_then(value_after).map(|start| start..line.trim_end().len());
    login.map(|(start, end)| start..end).into_iter().chain(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_host_of_an_address_is_left() {
        for (line, expected) in [
            ("url = \"https://a.org/é/x?k=1\" # mine", "url = \"https://a.org/********\" # mine"),
            ("url = 'webcal://me:pw@a.org:8?k'", "url = 'webcal://*****@a.org:8?*'"),
            ("url = \"https://a.org/it's mine", "url = \"https://a.org/*********"),
            ("url = \"a.org/secret\"\npath = \"~/cal\"", "url = \"a.org/******\"\npath = \"~/cal\""),
        ] {
            assert_eq!(mask_secrets(line), expected);
        }
        assert_eq!(mask_addresses("found 'https://me:p/w@a.org/x'"), "found 'https://**************'");
    }
}
