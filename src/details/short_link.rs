//! A link in fewer columns than it needs. Enter at [`shortened_link`].

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// A link that does not fit loses its `https://`, so that a terminal does not offer the stump for a click. Then
/// it loses the end of its path, and last the start of its host. The end of a host says whose it is, and stays.
pub(crate) fn shortened_link(link: &str, width: usize) -> String {
    if link.width() <= width {
        return link.to_owned();
    }
    let link = link.strip_prefix("https://").or_else(|| link.strip_prefix("http://")).unwrap_or(link);
    if link.width() <= width {
        return link.to_owned();
    }
    let host_start = link.split_once("://").filter(|(scheme, _)| !scheme.contains(['/', '?', '#']));
    let host_start = host_start.map_or(0, |(scheme, _)| scheme.len() + "://".len());
    let host_end = link[host_start..].find(['/', '?', '#']).map_or(link.len(), |at| host_start + at);
    let (site, path) = link.split_at(host_end);
    // The slash shows that the host has ended.
    let stump = path.get(..1).map(|slash| format!("{slash}…")).unwrap_or_default();
    if site.width() + stump.width() <= width {
        return fitting(link.graphemes(true), width.saturating_sub(1)).concat() + "…";
    }
    let room = width.saturating_sub(1 + stump.width());
    let end: String = fitting(site.graphemes(true).rev(), room).into_iter().rev().collect();
    if end.is_empty() { "…".to_owned() } else { format!("…{end}{stump}") }
}

fn fitting<'a>(graphemes: impl Iterator<Item = &'a str>, width: usize) -> Vec<&'a str> {
    let mut used = 0;
    let fits = |grapheme: &&str| {
        used += grapheme.width();
        used <= width
    };
    graphemes.take_while(fits).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_end_of_the_host_is_the_last_to_go() {
        let link = "https://zoom.us.j.other.example/j/12345";
        assert_eq!(
            [31, 28, 25, 24, 16, 2].map(|width| shortened_link(link, width)),
            [
                "zoom.us.j.other.example/j/12345",
                "zoom.us.j.other.example/j/1…",
                "zoom.us.j.other.example/…",
                "…om.us.j.other.example/…",
                "…other.example/…",
                "…"
            ]
        );
        assert_eq!(shortened_link("zoommtg://zoom.us.other.example", 14), "…other.example");
    }
}
