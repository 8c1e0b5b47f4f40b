use super::session::Session;
use super::{Failure, output};
use crate::diagnostic::{counted, printable};

pub(super) fn run(session: &mut Session, is_strict: bool, is_fixing: bool) -> Result<(), Failure> {
    if is_fixing {
        (0..session.workspace.members.len()).try_for_each(|member| fix(session, member))?;
    }
    let problems = session.workspace.problems();
    if problems.is_empty() {
        return Ok(());
    }
    output::problems(&problems, usize::MAX);
    let errors = problems.iter().filter(|problem| problem.is_error()).count();
    let fixable = problems.iter().filter(|problem| problem.diagnostic.fix.is_some()).count();
    let advice = if fixable > 0 && !is_fixing {
        format!("; `sundial-tui check --fix` corrects {fixable}")
    } else {
        String::new()
    };
    let counts =
        [(errors, "error"), (problems.len() - errors, "warning")].into_iter().filter(|&(count, _)| count > 0);
    output::remark(&format!(
        "{}{advice}",
        counts.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(", ")
    ));
    if errors > 0 || is_strict { Err(Failure::Reported) } else { Ok(()) }
}

fn fix(session: &mut Session, member: usize) -> Result<(), Failure> {
    let (store, mut corrected) = (&mut session.workspace.members[member].store, Vec::new());
    if store.is_read_only() || store.problems().iter().all(|problem| problem.diagnostic.fix.is_none()) {
        return Ok(());
    }
    store.commit(|calendar| {
        let (outcome, problems) = crate::edit::fix(calendar)?;
        corrected = problems;
        Ok(outcome)
    })?;
    if store.problems().iter().all(|problem| !problem.is_error()) {
        session.publish(member);
    }
    Ok(output::raw(|out| {
        corrected.iter().try_for_each(|problem| {
            let line = format!(
                "{}:{}: corrected: {}",
                problem.source.path.display(),
                problem.line(),
                problem.diagnostic.message
            );
            writeln!(out, "{}", printable(&line))
        })
    })?)
}
