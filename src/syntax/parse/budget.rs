//! Limits on what one file holds. Its size alone would let a few megabytes of `x` take gigabytes of memory.

use super::input::State;

const MOST_DECLARATIONS: usize = 1_000_000;
const MOST_VALUES: usize = 4_000_000;
const MOST_PROBLEMS: usize = 250_000;

#[derive(Debug, Default)]
pub(super) struct Counts {
    pub(super) declarations: usize,
    /// Those in records and lists.
    pub(super) values: usize,
}

impl State<'_> {
    /// What to say if the file has reached a limit.
    pub(super) fn reached_limit(&self) -> Option<&'static str> {
        if self.counts.declarations > MOST_DECLARATIONS {
            Some("a file is limited to 1,000,000 declarations, so the rest of this one is not read")
        } else if self.counts.values > MOST_VALUES {
            Some("a file is limited to 4,000,000 values, so the rest of this one is not read")
        } else if self.problems.len() >= MOST_PROBLEMS {
            Some("a file is limited to 250,000 errors, so the rest of this one is not read")
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Counts, MOST_DECLARATIONS, MOST_VALUES};
    use crate::syntax::parse::{Parsed, Parser};

    /// How many declarations are sound, and the last problem.
    fn read(text: &str, counts: Counts) -> (usize, String) {
        let mut parser = Parser::new(text);
        parser.input.state.counts = counts;
        let sound = parser.by_ref().filter(|parsed| matches!(parsed, Parsed::Sound(_))).count();
        (sound, parser.into_problems().pop().unwrap().message)
    }

    #[test]
    fn reading_stops_at_a_limit_and_names_it() {
        let text = "todo \"A\" { x: 1 }\ntodo \"B\" { x: [1, 2] }\ntodo \"C\"\n";
        let cases = [
            (text, Counts { declarations: MOST_DECLARATIONS - 2, values: 0 }, 2, "1,000,000 declarations"),
            (text, Counts { declarations: 0, values: MOST_VALUES - 2 }, 1, "4,000,000 values"),
            (
                &format!("todo \"A\" {{ x: [{}] }}\n{text}", "9:00 ".repeat(250_001)),
                Counts::default(),
                0,
                "250,000 errors",
            ),
        ];
        for (text, counts, sound, limit) in cases {
            let found = read(text, counts);
            assert!(found.0 == sound && found.1.contains(limit), "{found:?}");
        }
    }
}
