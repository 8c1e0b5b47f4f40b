//! The `completions` and `man` commands, which are generated from the clap declarations.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::failure::Failure;
use super::output;

/// Leaves room for the indentation that `man` adds on a terminal of 80 columns.
const HELP_WIDTH: usize = 72;

pub(super) fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // `generate` panics on a closed pipe, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sundial-tui", &mut script);
    Ok(output::raw(|out| out.write_all(&script))?)
}

pub(super) fn man() -> Result<(), Failure> {
    Ok(output::raw(write_man_page)?)
}

/// All commands are on one page, because `cargo install` installs no pages that it could refer to.
fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let program = Arguments::command();
    let page = Man::new(program.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    page.render_options_section(out)?;
    writeln!(out, ".SH COMMANDS")?;
    for command in program.get_subcommands() {
        let help = command
            .clone()
            .bin_name(format!("sundial-tui {}", command.get_name()))
            .disable_help_flag(true)
            .term_width(HELP_WIDTH)
            .render_help();
        writeln!(out, ".SS {}", command.get_name())?;
        write_preformatted(out, &help.to_string())?;
    }
    writeln!(out, ".SH EXAMPLES")?;
    let examples = program.get_after_help().map(ToString::to_string).unwrap_or_default();
    write_preformatted(out, examples.trim_start_matches("Examples:\n"))
}

/// Writes roff that shows the text as it is. `\&` keeps a leading dot from being read as a request.
fn write_preformatted(out: &mut dyn Write, text: &str) -> io::Result<()> {
    writeln!(out, ".nf")?;
    for line in text.lines() {
        let escaped = line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
        writeln!(out, "\\&{escaped}")?;
    }
    writeln!(out, ".fi")
}
