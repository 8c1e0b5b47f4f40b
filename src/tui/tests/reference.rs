use crate::tui::Keymap;
use crate::tui::command::{COMMANDS, Section};
use crate::tui::keymap::Key;
use crate::workspace::Config;

#[test]
fn the_key_reference_is_the_command_table() {
    let keymap = Keymap::new(&Config::default()).unwrap();
    let table = |section: Section| {
        let rows = COMMANDS.iter().filter(|spec| spec.section == section).map(|spec| {
            format!(
                "| `{}` | {} | `{}` |\n",
                keymap.keys(spec.command).collect::<Vec<_>>().join("`, `"),
                spec.help,
                spec.name
            )
        });
        format!(
            "## {}\n\n| Keys | Action | Name |\n|---|---|---|\n{}",
            section.title(),
            rows.collect::<String>()
        )
    };
    let tables = Section::ALL.map(table).join("\n");
    assert!(
        include_str!("../../../docs/keys.md").replace("\r\n", "\n").contains(&tables),
        "docs/keys.md should have:\n{tables}"
    );
}

#[test]
fn every_default_key_runs_its_own_command() {
    let keymap = Keymap::new(&Config::default()).unwrap();
    for (spec, key) in
        COMMANDS.iter().flat_map(|spec| spec.default_keys.split(' ').map(move |key| (spec, key)))
    {
        assert_eq!(Key::parse(key).and_then(|key| keymap.command(key)), Some(spec.command), "{key}");
    }
}
