use super::{Draft, Outcome, Refusal};
use crate::calendar::Calendar;
use crate::diagnostic::{Problem, Span};

/// One correction can uncover the next, as converting a file shows its `9:00`.
const MOST_ROUNDS: usize = 8;

/// Applies every correction that has only one reading. Returns the problems that it corrected too.
pub(crate) fn fix(calendar: &Calendar) -> Result<(Outcome, Vec<Problem>), Refusal> {
    let (mut draft, mut corrected) = (Draft::new(calendar), Vec::new());
    for _ in 0..MOST_ROUNDS {
        let known = corrected.len();
        for problem in draft.calendar().problems() {
            let Some(fix) = &problem.diagnostic.fix else { continue };
            let overlaps = corrected[known..].last().is_some_and(|last: &Problem| {
                last.source.name == problem.source.name && last.diagnostic.span.end() > fix.span.start()
            });
            // A file that is not UTF-8 is converted first, or else left alone.
            if !overlaps && (problem.source.flaw.is_none() || fix.span == Span::NONE) {
                draft.splice(&problem.source, fix.span, &fix.text);
                corrected.push(problem);
            }
        }
        if corrected.len() == known {
            break;
        }
        draft.apply_pending()?;
    }
    Ok((draft.finish_unchecked(), corrected))
}
