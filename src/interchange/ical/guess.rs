//! Guessing which legacy encoding some text is in. Enter at [`guess_encoding`].
//!
//! The detector is made for whole web pages, but a calendar may have a single word beyond ASCII. For so
//! short a sample, the likeliest encodings are also tried, to see which gives plausible words.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_8859_5, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1255};

/// With this many bytes beyond ASCII, the detector is trusted alone.
const RELIABLE_SAMPLE_BYTES: usize = 16;
const MAX_SAMPLE_BYTES: usize = 1 << 20;

/// The letters beyond ASCII of French, German, Spanish, Portuguese, Italian and the Nordic languages.
const WESTERN_ALPHABETS: [&str; 6] =
    ["àâæçéèêëîïôœùûü", "äöüßé", "áéíóúñüºª", "àáâãçéêíóôõúºª", "àèéìòù", "åæøäöé"];

pub(super) fn guess_encoding(lines: impl Iterator<Item = Vec<u8>>) -> &'static Encoding {
    let sample: Vec<u8> = lines.flatten().take(MAX_SAMPLE_BYTES).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let detected = detector.guess(None, Utf8Detection::Deny);
    if sample.iter().filter(|byte| !byte.is_ascii()).count() >= RELIABLE_SAMPLE_BYTES {
        return detected;
    }
    let decodes_plausibly = |encoding: &'static Encoding, is_plausible: fn(&str) -> bool| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&sample);
        text.is_some_and(|text| is_plausible(&text))
    };
    if decodes_plausibly(WINDOWS_1252, seems_western) {
        WINDOWS_1252
    } else if [WINDOWS_1252, WINDOWS_1255, ISO_8859_5].contains(&detected)
        && decodes_plausibly(WINDOWS_1251, seems_cyrillic)
    {
        WINDOWS_1251
    } else if detected == WINDOWS_1252 && decodes_plausibly(SHIFT_JIS, has_kana) {
        SHIFT_JIS
    } else {
        detected
    }
}

/// The words that are not all ASCII. A symbol beyond ASCII counts as part of the word that it touches.
fn non_ascii_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).filter(|word| !word.is_ascii())
}

fn seems_western(text: &str) -> bool {
    let lower = text.to_lowercase();
    let letters = || lower.chars().filter(|c| !c.is_ascii() && c.is_alphabetic());
    let is_one_language = WESTERN_ALPHABETS.iter().any(|alphabet| letters().all(|c| alphabet.contains(c)));
    is_one_language && non_ascii_words(&lower).all(is_western_word)
}

/// Read as windows-1252, another script gives runs of accented letters, and another Latin alphabet gives
/// symbols inside words.
fn is_western_word(word: &str) -> bool {
    const NOT_IN_WORDS: &str = "£¥¹³¼½¾±¶¦¨¯¸¬¤×÷‰‹›†‡˜‚";
    let letter_count = |run: &str| run.chars().filter(|c| c.is_alphabetic()).count();
    let longest_accented_run = word.split(|c: char| c.is_ascii()).map(letter_count).max().unwrap_or(0);
    if !word.contains(|c: char| c.is_ascii()) {
        // Without any ASCII letter, only a word such as `à` or a pair of symbols is plausible.
        let length = word.chars().count();
        return length == 1 || (length == 2 && longest_accented_run == 0);
    }
    // Western languages have these at the end of a word. Elsewhere they are a misread Czech ě or ů.
    let has_inner_grave = word.trim_end_matches(['ì', 'ù']).contains(['ì', 'ù']);
    // French has œ only before these letters. Elsewhere it is a misread Polish ś.
    let has_odd_ligature = word.split('œ').skip(1).any(|rest| !rest.starts_with(['u', 'i']));
    longest_accented_run <= 2
        && !has_odd_ligature
        && !has_inner_grave
        && !word.contains(|c: char| c.is_control() || NOT_IN_WORDS.contains(c))
}

/// A capital letter is required, because Hebrew letters have the same bytes as the small Cyrillic ones.
fn seems_cyrillic(text: &str) -> bool {
    let is_word = |word: &str| {
        let has_vowel = word.to_lowercase().contains(|c| "аеёиоуыэюяіїєъ".contains(c));
        let has_inner_capital = word.chars().skip(1).any(char::is_uppercase);
        word.chars().all(|c| ('\u{400}'..='\u{4ff}').contains(&c))
            && (has_vowel || word.chars().count() <= 2)
            && (!has_inner_capital || word.chars().all(char::is_uppercase))
    };
    non_ascii_words(text).all(is_word)
        && non_ascii_words(text).any(|word| word.starts_with(char::is_uppercase))
}

/// Whether the text has hiragana or katakana.
fn has_kana(text: &str) -> bool {
    text.contains(|c| ('\u{3041}'..='\u{30ff}').contains(&c))
}
