//! One long line of JSON, told as stretches of another and the text between them. Enter at [`Delta::between`].

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A shorter part is too common to show where the texts agree again.
const SHORTEST_ANCHOR: usize = 32;

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Delta(Vec<Piece>);

#[derive(Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Piece {
    /// The start and end in the other text.
    Copied(usize, usize),
    Text(String),
}

/// Any way to cut would be correct. JSON has a comma after each value.
fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(',')
}

impl Delta {
    pub(super) fn between(from: &str, to: &str) -> Self {
        let (mut anchors, mut offset) = (FxHashMap::default(), 0);
        for part in parts(from) {
            if part.len() >= SHORTEST_ANCHOR {
                anchors.insert(part, offset);
            }
            offset += part.len();
        }
        let mut pieces = Vec::new();
        for part in parts(to) {
            if let Some(Piece::Copied(_, end)) = pieces.last_mut()
                && from[*end..].starts_with(part)
            {
                *end += part.len();
            } else if let Some(&start) = anchors.get(part) {
                pieces.push(Piece::Copied(start, start + part.len()));
            } else if let Some(Piece::Text(text)) = pieces.last_mut() {
                text.push_str(part);
            } else {
                pieces.push(Piece::Text(part.to_owned()));
            }
        }
        Self(pieces)
    }

    /// `None` if it was not made from this text.
    pub(super) fn apply(&self, from: &str) -> Option<String> {
        let texts = self.0.iter().map(|piece| match piece {
            Piece::Copied(start, end) => from.get(*start..*end),
            Piece::Text(text) => Some(text.as_str()),
        });
        texts.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Delta;

    #[test]
    fn changes_far_apart_take_little_room() {
        let from: String = (0..1000)
            .map(|number| format!("é,\"the text of the event with the number {number}\","))
            .collect();
        let to = from.replace("number 3\"", "numéro 3\"").replace("number 990\",", "x\",y,");
        let json = serde_json::to_string(&Delta::between(&from, &to)).unwrap();
        assert!(json.len() < 200, "{json}");
        assert_eq!(serde_json::from_str::<Delta>(&json).unwrap().apply(&from), Some(to));
    }
}
