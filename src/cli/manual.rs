//! `completions` and `man`.

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::{Failure, output};

pub(super) fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // It panics on a closed pipe, so it writes to memory first.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sundial-tui", &mut script);
    Ok(output::raw(|out| out.write_all(&script))?)
}

/// One page, with a part for each subcommand, because nothing installs pages of their own.
pub(super) fn man() -> Result<(), Failure> {
    let command = Arguments::command();
    let page = Man::new(command.clone());
    Ok(output::raw(|out| {
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        page.render_options_section(out)?;
        writeln!(out, ".SH COMMANDS")?;
        for subcommand in command.get_subcommands() {
            let help = subcommand
                .clone()
                .bin_name(format!("sundial-tui {}", subcommand.get_name()))
                .disable_help_flag(true)
                .term_width(72)
                .render_help();
            writeln!(out, ".SS {}", subcommand.get_name())?;
            write_verbatim(out, &help.to_string())?;
        }
        writeln!(out, ".SH EXAMPLES")?;
        write_verbatim(
            out,
            command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default()
                .trim_start_matches("Examples:\n"),
        )
    })?)
}

fn write_verbatim(out: &mut dyn std::io::Write, text: &str) -> std::io::Result<()> {
    writeln!(out, ".nf")?;
    text.lines().try_for_each(|line| {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq"))
    })?;
    writeln!(out, ".fi")
}
