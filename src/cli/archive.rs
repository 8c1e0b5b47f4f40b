//! Which calendars of a ZIP archive an import takes. Enter at [`chosen_documents`].

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::ImportInput;
use super::failure::Failure;
use super::output;
use crate::diagnostic::excerpt;
use crate::interchange::{Charset, Contents, Document, PackedCalendar};
use crate::store::read_import_files;

/// Reads the input. Where an archive has several calendars and no flag chooses, the user is asked.
pub(super) fn chosen_documents(input: &ImportInput) -> Result<Vec<Document>, Failure> {
    let files = read_import_files(&input.paths, input.encoding.unwrap_or(Charset::Unknown))?;
    require_known_names(&input.only, &files)?;
    let mut documents = Vec::new();
    for (path, contents) in files {
        let chosen = match contents {
            Contents::Calendars(mut calendars) if !input.only.is_empty() => {
                calendars.retain(|calendar| input.only.iter().any(|name| calendar.is_called(name)));
                Contents::Calendars(calendars)
            }
            Contents::Calendars(calendars) if calendars.len() > 1 && !input.all => {
                Contents::Calendars(ask_user(&path, calendars)?)
            }
            everything => everything,
        };
        documents.extend(chosen.into_documents());
    }
    Ok(documents)
}

/// Fails if a name that was given with `--only` is in none of the archives.
fn require_known_names(names: &[String], files: &[(PathBuf, Contents)]) -> Result<(), Failure> {
    let mut archives = Vec::new();
    for (path, contents) in files {
        if let Contents::Calendars(calendars) = contents {
            archives.push((path, calendars));
        }
    }
    let is_known = |name: &str| {
        archives.iter().any(|(_, calendars)| calendars.iter().any(|calendar| calendar.is_called(name)))
    };
    let Some(unknown) = names.iter().find(|name| !is_known(name)) else { return Ok(()) };
    if archives.is_empty() {
        return Err(Failure::Message(
            "--only chooses among the calendars of a ZIP archive, and none is given".to_owned(),
        ));
    }
    for (path, calendars) in archives {
        print_numbered(path, calendars);
    }
    Err(Failure::Message(format!("none of these calendars is called `{}`", excerpt(unknown))))
}

fn print_numbered(path: &Path, calendars: &[PackedCalendar]) {
    output::remark(&format!("The calendars in {}:", path.display()));
    for (calendar, number) in calendars.iter().zip(1..) {
        output::remark(&format!("{number:3}  {calendar}"));
    }
}

fn ask_user(path: &Path, calendars: Vec<PackedCalendar>) -> Result<Vec<PackedCalendar>, Failure> {
    print_numbered(path, &calendars);
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        let example = shell_words::quote(&calendars[0].name);
        return Err(Failure::Message(format!(
            "nothing is imported; choose with --only NAME, such as --only {example}, or take them all with --all"
        )));
    }
    loop {
        write!(io::stderr(), "Import which? Numbers, `all`, or Enter for none: ")?;
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer).is_err() || answer.trim().is_empty() {
            return Err(Failure::Message("nothing is imported".to_owned()));
        }
        if let Some(numbers) = parse_choice(answer.trim(), &calendars) {
            let chosen = calendars.into_iter().zip(1..).filter(|(_, number)| numbers.contains(number));
            return Ok(chosen.map(|(calendar, _)| calendar).collect());
        }
        output::remark(&format!("The numbers are 1 to {}.", calendars.len()));
    }
}

/// Reads `1 3`, `1,3`, `all` or one calendar's name, and returns the chosen numbers, which count from 1.
fn parse_choice(answer: &str, calendars: &[PackedCalendar]) -> Option<Vec<usize>> {
    let valid = 1..=calendars.len();
    if answer.eq_ignore_ascii_case("all") {
        return Some(valid.collect());
    }
    let words = answer.split([' ', ',']).filter(|word| !word.is_empty());
    if let Ok(numbers) = words.map(str::parse).collect::<Result<Vec<usize>, _>>()
        && !numbers.is_empty()
        && numbers.iter().all(|number| valid.contains(number))
    {
        return Some(numbers);
    }
    let index = calendars.iter().position(|calendar| calendar.is_called(answer))?;
    Some(vec![index + 1])
}
