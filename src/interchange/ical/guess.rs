//! Which legacy encoding some text is in. Enter at [`guess`].
//!
//! The detector is made for whole web pages. A calendar may give it one word, so where the evidence is
//! scant, the spelling of the likeliest readings is checked too.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_8859_5, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252, WINDOWS_1255};

/// So many bytes beyond ASCII are enough for the detector alone.
const ENOUGH: usize = 16;
const LARGEST_SAMPLE: usize = 1 << 20;

/// The letters beyond ASCII of French, German, Spanish, Portuguese, Italian and the Nordic languages.
const WESTERN_ALPHABETS: [&str; 6] =
    ["àâæçéèêëîïôœùûü", "äöüßé", "áéíóúñüºª", "àáâãçéêíóôõúºª", "àèéìòù", "åæøäöé"];

pub(super) fn guess(lines: impl Iterator<Item = Vec<u8>>) -> &'static Encoding {
    let sample: Vec<u8> = lines.flatten().take(LARGEST_SAMPLE).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    let detected = detector.guess(None, Utf8Detection::Deny);
    if sample.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH {
        return detected;
    }
    let reads_well = |encoding: &'static Encoding, is_plausible: fn(&str) -> bool| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&sample);
        text.is_some_and(|text| is_plausible(&text))
    };
    if reads_well(WINDOWS_1252, seems_western) {
        WINDOWS_1252
    } else if [WINDOWS_1252, WINDOWS_1255, ISO_8859_5].contains(&detected)
        && reads_well(WINDOWS_1251, seems_cyrillic)
    {
        WINDOWS_1251
    } else if detected == WINDOWS_1252 && reads_well(SHIFT_JIS, has_kana) {
        SHIFT_JIS
    } else {
        detected
    }
}

/// The words that are not all ASCII, with any signs beyond ASCII that touch them.
fn foreign_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).filter(|word| !word.is_ascii())
}

fn seems_western(text: &str) -> bool {
    let lower = text.to_lowercase();
    let letters = || lower.chars().filter(|c| !c.is_ascii() && c.is_alphabetic());
    let is_one_language = WESTERN_ALPHABETS.iter().any(|alphabet| letters().all(|c| alphabet.contains(c)));
    is_one_language && foreign_words(&lower).all(is_western_word)
}

/// Other scripts come out as runs of accented letters, and other Latin alphabets with signs inside words.
fn is_western_word(word: &str) -> bool {
    const NOT_IN_WORDS: &str = "£¥¹³¼½¾±¶¦¨¯¸¬¤×÷‰‹›†‡˜‚";
    let accented = |run: &str| run.chars().filter(|c| c.is_alphabetic()).count();
    let longest_run = word.split(|c: char| c.is_ascii()).map(accented).max().unwrap_or(0);
    if !word.contains(|c: char| c.is_ascii()) {
        let length = word.chars().count();
        return length == 1 || (length == 2 && longest_run == 0);
    }
    // These end a word. Inside one, they are the Czech ě and ů.
    let has_inner_grave = word.trim_end_matches(['ì', 'ù']).contains(['ì', 'ù']);
    // French has it only before these. Elsewhere it is the Polish ś.
    let has_odd_ligature = word.split('œ').skip(1).any(|rest| !rest.starts_with(['u', 'i']));
    longest_run <= 2
        && !has_odd_ligature
        && !has_inner_grave
        && !word.contains(|c: char| c.is_control() || NOT_IN_WORDS.contains(c))
}

/// A capital tells it from Hebrew, whose letters have the bytes of the small ones.
fn seems_cyrillic(text: &str) -> bool {
    let is_word = |word: &str| {
        let has_vowel = word.to_lowercase().contains(|c| "аеёиоуыэюяіїєъ".contains(c));
        let has_inner_capital = word.chars().skip(1).any(char::is_uppercase);
        word.chars().all(|c| ('\u{400}'..='\u{4ff}').contains(&c))
            && (has_vowel || word.chars().count() <= 2)
            && (!has_inner_capital || word.chars().all(char::is_uppercase))
    };
    foreign_words(text).all(is_word) && foreign_words(text).any(|word| word.starts_with(char::is_uppercase))
}

fn has_kana(text: &str) -> bool {
    text.contains(|c| ('\u{3041}'..='\u{30ff}').contains(&c))
}
