//! Standard output, standard error and the exit code. Nothing else prints.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};

use crate::failure::Failure;
use crate::html::Page;
use crate::report::{Report, Status, UnknownReport, paint, printable, to_json, to_row, to_text};
use crate::{interrupt, progress};

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

pub struct Console {
    json: bool,
    has_reported: bool,
    is_output_reserved: bool,
    is_table: bool,
    is_cut_short: bool,
    gravest: Status,
    /// What `--report` will write. It is told all that is printed.
    page: RefCell<Option<Page>>,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self {
            json,
            has_reported: false,
            is_output_reserved: false,
            is_table: false,
            is_cut_short: false,
            gravest: Status::Good,
            page: RefCell::default(),
        }
    }

    pub fn report<R: Report>(&mut self, problem: &str, report: &R) -> Result<(), Failure> {
        self.gravest = self.gravest.max(R::STATUS);
        self.page().into_iter().for_each(|page| page.add(problem, report));
        let text = if self.json {
            to_json(problem, report).map_err(Failure::new)? + "\n"
        } else if self.is_table {
            to_row(problem, report)
        } else {
            let gap = if self.has_reported { "\n" } else { "" };
            format!("{gap}{}", to_text(problem, report))
        };
        self.has_reported = true;
        if self.is_output_reserved && !self.json {
            let _ = send(anstream::stderr(), text.as_bytes());
            return Ok(());
        }
        self.print(&text)
    }

    pub fn set_page(&mut self, page: Option<Page>) {
        self.page = page.into();
    }

    pub fn page(&mut self) -> Option<&mut Page> {
        self.page.get_mut().as_mut()
    }

    /// A page that lacks the problems after a closed pipe would mislead.
    pub fn write_page(&mut self) {
        let page = self.page.take().filter(|_| !self.is_cut_short);
        page.and_then(|page| page.write().err()).iter().for_each(|failure| self.fail(failure));
    }

    /// Keeps standard output for the data of a filter: reports for a person go to standard error.
    pub fn reserve_output(&mut self) {
        self.is_output_reserved = true;
    }

    /// Shows a person each report as a row, with its verdict first.
    pub fn tabulate(&mut self) {
        self.is_table = true;
    }

    /// Writes to standard output at once.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        // This stream drops colours unless it is a terminal that wants them.
        send(anstream::stdout().lock(), text.as_bytes())
    }

    /// Guides someone at a prompt, and keeps out of the way of JSON.
    pub fn hint(&self, text: &str) -> Result<(), Failure> {
        if self.json { send(anstream::stderr(), text.as_bytes()) } else { self.print(text) }
    }

    /// Writes the content of a file to standard output, as it is.
    pub fn print_data(&self, bytes: &[u8]) -> Result<(), Failure> {
        send(std::io::stdout().lock(), bytes)
    }

    /// Whether the output is for a person, who may be told more than the one answer.
    pub fn is_for_person(&self) -> bool {
        !self.json
    }

    /// Shows a person what led to the next report. It does not count towards the exit code.
    pub fn background<R: Report>(&mut self, problem: &str, report: &R) -> Result<(), Failure> {
        if self.json {
            self.page().into_iter().for_each(|page| page.add(problem, report));
            return Ok(());
        }
        let gravest = self.gravest;
        let shown = self.report(problem, report);
        self.gravest = gravest;
        shown
    }

    pub fn warn(&self, message: impl Display) {
        let message = message.to_string();
        self.page.borrow_mut().iter_mut().for_each(|page| page.complain(Status::Unknown, &message));
        complain(paint(WARNING, "warning"), &message);
    }

    pub fn fail(&mut self, failure: &Failure) {
        let status = match failure {
            Failure::Errors(messages) => {
                messages.iter().for_each(|message| complain(paint(ERROR, "error"), message));
                let text = messages.join("\n");
                self.page().into_iter().for_each(|page| page.complain(Status::Error, &text));
                Status::Error
            }
            Failure::Stopped(name, stop) => match self.report(name, &UnknownReport::new(stop)) {
                Ok(()) => return,
                Err(failure) => return self.fail(&failure),
            },
            Failure::ClosedPipe => {
                self.is_cut_short = true;
                Status::ClosedPipe
            }
        };
        self.gravest = self.gravest.max(status);
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self.gravest {
            Status::Good => 0,
            Status::Bad => 1,
            Status::Error => 2,
            Status::Unknown => 3,
            // What a shell reports for SIGPIPE. Work was cut short, so no verdict would be true.
            Status::ClosedPipe => 141,
        })
    }
}

fn send(mut out: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    progress::clear();
    let sent = interrupt::fatal_during(|| out.write_all(bytes).and_then(|()| out.flush()));
    sent.map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::new(format!("cannot write the output: {error}")),
    })
}

fn complain(label: impl Display, message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    // If standard error is gone too, only the exit code is left to speak.
    let _ = send(anstream::stderr(), format!("{label}: {}\n", lines.join("\n")).as_bytes());
}
