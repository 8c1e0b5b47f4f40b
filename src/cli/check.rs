//! The `check` command, which reports every problem and can correct the unambiguous ones.

use super::arguments::CheckArguments;
use super::failure::Failure;
use super::output;
use super::session::Session;
use crate::diagnostic::{Help, Problem, counted};

pub(super) fn run(session: &mut Session, arguments: &CheckArguments) -> Result<(), Failure> {
    if arguments.fix {
        for member in 0..session.workspace.members.len() {
            fix(session, member)?;
        }
    }
    let problems = session.workspace.problems();
    if problems.is_empty() {
        return Ok(());
    }
    output::problems(&problems, usize::MAX);

    let errors = problems.iter().filter(|problem| problem.is_error()).count();
    let mut summary = match (errors, problems.len() - errors) {
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => format!("{}, {}", counted(errors, "error"), counted(warnings, "warning")),
    };
    let fixable = problems.iter().filter(|problem| is_fixable(problem)).count();
    if fixable > 0 && !arguments.fix {
        summary.push_str(&format!("; `sundial-tui check --fix` corrects {fixable}"));
    }
    output::remark(&summary);
    if errors > 0 || arguments.strict { Err(Failure::Reported) } else { Ok(()) }
}

fn is_fixable(problem: &Problem) -> bool {
    problem.diagnostic.fix.is_some()
}

fn fix(session: &mut Session, member: usize) -> Result<(), Failure> {
    let store = &session.workspace.members[member].store;
    if store.is_read_only() || !store.problems().iter().any(is_fixable) {
        return Ok(());
    }
    let mut corrected = Vec::new();
    session.commit_step(member, "Corrected problems", |calendar| {
        let (outcome, problems) = crate::edit::fix(calendar)?;
        corrected = problems;
        Ok(outcome)
    })?;
    if !session.workspace.members[member].store.problems().iter().any(Problem::is_error) {
        session.publish(member);
    }
    for problem in &corrected {
        let path = problem.source.path.display();
        output::line(&format!("{path}:{}: corrected: {}", problem.line(), problem.diagnostic.message))?;
        for caveat in problem.diagnostic.help.iter().filter(|help| matches!(help, Help::Caveat(_))) {
            output::line(&format!("{path}:{}: note: {caveat}", problem.line()))?;
        }
    }
    Ok(())
}
