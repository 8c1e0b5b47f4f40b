//! Measuring a command.

use std::fmt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Result;

pub(crate) struct Figures {
    time: Duration,
    peak_bytes: u64,
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} | {}", milliseconds(self.time), megabytes(self.peak_bytes))
    }
}

pub(crate) fn milliseconds(time: Duration) -> String {
    let count = time.as_secs_f64() * 1000.0;
    format!("{count:.*} ms", usize::from(count < 20.0))
}

pub(crate) fn megabytes(bytes: u64) -> String {
    format!("{} MB", bytes.div_ceil(1_000_000))
}

pub(crate) fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times.get(times.len() / 2).copied().unwrap_or_default()
}

/// The median time and the highest peak of memory. Every run must end with the given status.
pub(crate) fn measure(
    runs: usize,
    status: i32,
    mut prepare: impl FnMut() -> Result<Command>,
) -> Result<Figures> {
    let (mut times, mut peak_bytes) = (Vec::new(), 0);
    for _ in 0..runs {
        let mut command = prepare()?;
        let began = Instant::now();
        let ended = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        times.push(began.elapsed());
        peak_bytes = peak_bytes.max(ended.rusage.maxrss);
        if ended.status.code() != Some(status) {
            return Err(format!("{command:?} ended with {}", ended.status).into());
        }
    }
    Ok(Figures { time: median(times), peak_bytes })
}
