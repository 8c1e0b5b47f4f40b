//! Which calendars of a ZIP archive an import takes. Enter at [`chosen_documents`].

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::arguments::ImportInput;
use super::{Failure, output};
use crate::diagnostic::excerpt;
use crate::interchange::{Charset, Contents, Document, PackedCalendar};
use crate::store::gather;

/// Reads the input. Where an archive has several calendars and no flag chooses, the user is asked.
pub(super) fn chosen_documents(input: &ImportInput) -> Result<Vec<Document>, Failure> {
    let files = gather(&input.paths, input.encoding.unwrap_or(Charset::Unknown))?;
    require_known(&input.only, &files)?;
    let mut documents = Vec::new();
    for (path, contents) in files {
        let chosen = match contents {
            Contents::Calendars(mut calendars) if !input.only.is_empty() => {
                calendars.retain(|calendar| input.only.iter().any(|name| calendar.is_called(name)));
                Contents::Calendars(calendars)
            }
            Contents::Calendars(calendars) if calendars.len() > 1 && !input.all => {
                Contents::Calendars(ask(&path, calendars)?)
            }
            whole => whole,
        };
        documents.extend(chosen.into_documents());
    }
    Ok(documents)
}

fn require_known(names: &[String], files: &[(PathBuf, Contents)]) -> Result<(), Failure> {
    let archives = || {
        files.iter().filter_map(|(path, contents)| match contents {
            Contents::Calendars(calendars) => Some((path, calendars)),
            Contents::Documents(_) => None,
        })
    };
    let is_known =
        |name: &str| archives().flat_map(|(_, calendars)| calendars).any(|calendar| calendar.is_called(name));
    let Some(unknown) = names.iter().find(|name| !is_known(name)) else { return Ok(()) };
    if archives().next().is_none() {
        return Err(Failure::Message(
            "--only chooses among the calendars of a ZIP archive, and none is given".to_owned(),
        ));
    }
    archives().for_each(|(path, calendars)| list(path, calendars));
    Err(Failure::Message(format!("none of these calendars is called `{}`", excerpt(unknown))))
}

fn list(path: &Path, calendars: &[PackedCalendar]) {
    output::remark(&format!("The calendars in {}:", path.display()));
    for (calendar, number) in calendars.iter().zip(1..) {
        output::remark(&format!("{number:3}  {calendar}"));
    }
}

fn ask(path: &Path, calendars: Vec<PackedCalendar>) -> Result<Vec<PackedCalendar>, Failure> {
    list(path, &calendars);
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
        if let Some(numbers) = numbers_in(answer.trim(), &calendars) {
            let chosen = calendars.into_iter().zip(1..).filter(|(_, number)| numbers.contains(number));
            return Ok(chosen.map(|(calendar, _)| calendar).collect());
        }
        output::remark(&format!("The numbers are 1 to {}.", calendars.len()));
    }
}

/// `1 3`, `1,3`, `all`, or one calendar's name.
fn numbers_in(answer: &str, calendars: &[PackedCalendar]) -> Option<Vec<usize>> {
    let known = 1..=calendars.len();
    if answer.eq_ignore_ascii_case("all") {
        return Some(known.collect());
    }
    let words = answer.split([' ', ',']).filter(|word| !word.is_empty());
    let numbers: Option<Vec<usize>> =
        words.map(|word| word.parse().ok().filter(|number| known.contains(number))).collect();
    let by_name =
        || calendars.iter().position(|calendar| calendar.is_called(answer)).map(|index| vec![index + 1]);
    numbers.filter(|numbers| !numbers.is_empty()).or_else(by_name)
}
