//! The line that shows on a terminal how long work is going.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::Budget;
use crate::automata::Progress;
use console::Term;
use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};

/// Work that is over by then shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(200);

/// There is one terminal, and whatever writes to it has to take the line away first.
static LINE: Mutex<Option<Line>> = Mutex::new(None);

struct Line {
    began: Instant,
    /// The reading from which the next rate is measured.
    sample: (Instant, Progress),
    bar: Option<ProgressBar>,
}

/// Makes work under the budget show its progress, if standard error is a terminal.
pub fn watch(budget: Budget) -> Budget {
    let can_erase =
        io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|it| it != "dumb");
    if can_erase { budget.with_progress(update) } else { budget }
}

/// Takes the line away, until more work has gone on for long.
pub fn clear() {
    if let Some(Line { bar: Some(bar), .. }) = line().take() {
        bar.finish_and_clear();
    }
}

fn line() -> MutexGuard<'static, Option<Line>> {
    LINE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn update(progress: Progress) {
    let (now, mut line) = (Instant::now(), line());
    let line = line.get_or_insert(Line { began: now, sample: (now, progress), bar: None });
    let (then, earlier) = line.sample;
    if now - line.began < PATIENCE || now - then < REDRAW {
        return;
    }
    line.sample = (now, progress);
    let bar = line.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let target = ProgressDrawTarget::term_like(Box::new(Margined(Term::buffered_stderr())));
        ProgressBar::with_draw_target(None, target)
            .with_style(style.expect("the template is well-formed"))
            .with_elapsed(now - line.began)
    });
    bar.set_message(describe(progress, earlier, now - then));
    bar.tick();
}

fn describe(
    Progress { stage, states, memory, .. }: Progress,
    old: Progress,
    age: Duration,
) -> String {
    let mut text = format!("{stage}: ");
    if states > 0 {
        text += &format!("{} states, ", HumanCount(states as u64));
    }
    if old.stage == stage && old.states < states {
        let rate = (states - old.states) as f64 / age.as_secs_f64();
        text += &format!("{}/s, ", HumanCount(rate as u64));
    }
    format!("{text}{}", HumanBytes(memory as u64))
}

/// A terminal with a right margin. The line is padded to the full width, and without room for the
/// `^C` that the terminal echoes, the cursor would drop to the next row and leave the line behind.
#[derive(Debug)]
struct Margined(Term);

impl TermLike for Margined {
    fn width(&self) -> u16 {
        self.0.size().1.saturating_sub("^C^C ".len() as u16).max(1)
    }

    fn move_cursor_up(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_up(n)
    }

    fn move_cursor_down(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_down(n)
    }

    fn move_cursor_right(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_right(n)
    }

    fn move_cursor_left(&self, n: usize) -> io::Result<()> {
        self.0.move_cursor_left(n)
    }

    fn write_line(&self, text: &str) -> io::Result<()> {
        self.0.write_line(text)
    }

    fn write_str(&self, text: &str) -> io::Result<()> {
        self.0.write_str(text)
    }

    fn clear_line(&self) -> io::Result<()> {
        self.0.clear_line()
    }

    fn flush(&self) -> io::Result<()> {
        self.0.flush()
    }
}
