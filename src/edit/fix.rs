//! Applies the fixes that diagnostics carry. Enter at [`fix`].

use super::draft::{Draft, Outcome};
use super::refusal::Refusal;
use crate::calendar::Calendar;
use crate::diagnostic::{Problem, Span};

/// One fix can uncover the next problem: a file must be converted to UTF-8 before its `9:00` becomes `09:00`.
const MAX_ROUNDS: usize = 8;

/// Applies every correction that has only one reading, and also returns the problems that it corrected.
///
/// The result is not checked for new errors, because a corrected line may well show its next mistake.
pub(crate) fn fix(calendar: &Calendar) -> Result<(Outcome, Vec<Problem>), Refusal> {
    let mut draft = Draft::new(calendar);
    let mut corrected = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let round = queue_fixes(&mut draft);
        if round.is_empty() {
            break;
        }
        corrected.extend(round);
        draft.apply_unchecked()?;
    }
    Ok((draft.finish_unchecked(), corrected))
}

/// Queues the fixes that can be made together, and returns their problems.
fn queue_fixes(draft: &mut Draft<'_>) -> Vec<Problem> {
    let mut queued: Vec<Problem> = Vec::new();
    let calendar = draft.calendar();
    let (far_reaching, mut problems): (Vec<_>, Vec<_>) = calendar
        .problems()
        .into_iter()
        .filter(|problem| problem.diagnostic.fix.is_some())
        .partition(|problem| problem.diagnostic.fix.as_ref().is_some_and(|fix| !fix.further.is_empty()));
    // A fix with edits in several places could overlap any other, so it waits for a round without those.
    if problems.is_empty() {
        problems = far_reaching;
    }
    for problem in problems {
        let Some(fix) = &problem.diagnostic.fix else { continue };
        let overlaps_previous = queued.last().is_some_and(|previous| {
            previous.source.name == problem.source.name && previous.diagnostic.span.end() > fix.span.start()
        });
        // The only fix allowed in a file that is not UTF-8 is its conversion, which has no span.
        let awaits_conversion = problem.source.read_problem.is_some() && fix.span != Span::NONE;
        if !overlaps_previous && !awaits_conversion {
            draft.replace_unreported(&problem.source, fix.span, &fix.text);
            for edit in &fix.further {
                if let Some(source) = calendar.source(&edit.file) {
                    draft.replace_unreported(source, edit.span, &edit.text);
                }
            }
            queued.push(problem);
        }
    }
    queued
}
