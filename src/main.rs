//! The `sundial-tui` program.

fn main() -> std::process::ExitCode {
    sundial_tui::run()
}
