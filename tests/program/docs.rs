//! The examples in the README and the manual are run.

use crate::sandbox::{Sandbox, items};

const PAGES: &[&str] = &[
    include_str!("../../README.md"),
    include_str!("../../docs/language.md"),
    include_str!("../../docs/commands.md"),
    include_str!("../../docs/details.md"),
    include_str!("../../docs/format.md"),
    include_str!("../../docs/undo.md"),
    include_str!("../../docs/moving.md"),
    include_str!("../../docs/sync.md"),
    include_str!("../../docs/conflicts.md"),
    include_str!("../../docs/feeds.md"),
    include_str!("../../docs/git.md"),
    include_str!("../../docs/meetings.md"),
];

/// Each fenced block's label and text.
fn blocks() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES
        .iter()
        .flat_map(|page| page.split("```").skip(1).step_by(2))
        .filter_map(|block| block.split_once('\n'))
        .map(|(label, text)| (label.trim(), text))
}

/// A `console` block runs against the `sundial` block before it, and must print what it shows.
#[test]
fn every_example_loads_and_prints_what_it_shows() {
    let (mut sandbox, mut counts) = (Sandbox::new(), [0; 3]);
    for (label, text) in blocks() {
        match label {
            "sundial" => {
                sandbox = if text.contains("calendar \"") {
                    Sandbox::bare().with("calendar.cal", text)
                } else {
                    items(text)
                };
                sandbox.is_clean();
                counts[0] += 1;
            }
            "sundial wrong" => sandbox = items(text),
            "console" => {
                for (command, shown) in
                    text.split("$ sundial-tui ").skip(1).filter_map(|part| part.split_once('\n'))
                {
                    let words = shell_words::split(command).unwrap();
                    let output = sandbox.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
                    assert_eq!(
                        (output.out + &output.err).replace("cal\\", "cal/"),
                        shown.replace("\r\n", "\n"),
                        "{command}"
                    );
                    counts[1] += 1;
                }
            }
            "toml" => {
                sandbox.put("config.toml", text);
                Sandbox::new().ok(&["--config", sandbox.path("config.toml").to_str().unwrap(), "check"]);
                counts[2] += 1;
            }
            _ => {}
        }
    }
    assert!(counts.iter().all(|&count| count > 0), "{counts:?}");
}
