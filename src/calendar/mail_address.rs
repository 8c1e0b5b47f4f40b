//! A mail address that is safe in a header and in a command's arguments. Enter at [`MailAddress::parse`].

use std::fmt;

/// In lower case and without `mailto:`, so that two spellings of one address are equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct MailAddress(String);

impl MailAddress {
    /// Takes `local@domain`, with or without `mailto:`. Quoted local parts (RFC 5322, 3.4.1) are refused, and
    /// so is a leading dash, which a mail program would take for an option.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let lower_case = text.trim().to_lowercase();
        let address = lower_case.strip_prefix("mailto:").unwrap_or(&lower_case);
        let (local, domain) = address.split_once('@')?;
        let is_special = |c: char| c.is_whitespace() || c.is_control() || "()<>[]:;@\\,\"".contains(c);
        let is_plain = |part: &str| !part.is_empty() && !part.contains(is_special);
        (is_plain(local) && is_plain(domain) && !local.starts_with('-')).then(|| Self(address.to_owned()))
    }

    pub(crate) fn domain(&self) -> &str {
        self.0.split_once('@').map_or("", |(_, domain)| domain)
    }
}

impl fmt::Display for MailAddress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}
