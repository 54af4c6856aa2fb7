//! What a run shows, and its exit code. Commands print through this alone.

use std::cell::RefCell;
use std::fmt::Display;

use crate::Answer;
use crate::automata::Stop;
use crate::report::Status;
use anstyle::AnsiColor;

use crate::program::failure::Failure;
use crate::program::page::PageFile;
use crate::program::stream::Stream;
use crate::program::vocabulary::FLAGS;

/// How a run went, from the mildest to the gravest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Answered(Status),
    ClosedPipe,
    Error,
}

pub struct Console {
    json: bool,
    has_reported: bool,
    is_output_reserved: bool,
    is_table: bool,
    is_cut_short: bool,
    gravest: Ending,
    /// What `--report` will write. It is told all that is printed.
    page: RefCell<Option<PageFile>>,
}

impl Console {
    pub fn new(json: bool) -> Self {
        Self {
            json,
            has_reported: false,
            is_output_reserved: false,
            is_table: false,
            is_cut_short: false,
            gravest: Ending::Answered(Status::Good),
            page: RefCell::default(),
        }
    }

    /// Shows an answer after its warnings, and counts it towards the exit code.
    pub fn show(&mut self, mut answer: Answer) -> Result<(), Failure> {
        self.gravest = self.gravest.max(Ending::Answered(answer.status()));
        self.record(&mut answer);
        self.print_answer(&answer)
    }

    pub fn show_unknown(&mut self, name: &str, stop: &Stop) -> Result<(), Failure> {
        self.show(Answer::unknown(name, stop).with_vocabulary(&FLAGS))
    }

    /// Shows a person what led to the next answer. It does not count towards the exit code.
    pub fn show_background(&mut self, mut answer: Answer) -> Result<(), Failure> {
        self.record(&mut answer);
        if self.json { Ok(()) } else { self.print_answer(&answer) }
    }

    /// Gives an answer's warnings, and puts it on the page.
    fn record(&mut self, answer: &mut Answer) {
        self.warn_all(answer.take_warnings());
        if let Some(file) = self.page.get_mut() {
            file.add(answer);
        }
    }

    fn print_answer(&mut self, answer: &Answer) -> Result<(), Failure> {
        if self.json {
            return self.print_json(&(answer.to_json() + "\n"));
        }
        let stream = if self.is_output_reserved { Stream::Error } else { Stream::Output };
        let text = if self.is_table {
            answer.to_row(stream.style())
        } else {
            let gap = if self.has_reported { "\n" } else { "" };
            format!("{gap}{}", answer.to_text(stream.style()))
        };
        self.has_reported = true;
        let sent = stream.send_styled(&text);
        if self.is_output_reserved { Ok(()) } else { sent }
    }

    pub fn set_page(&mut self, page: Option<PageFile>) {
        self.page = page.into();
    }

    /// A page that lacks the problems after a closed pipe would mislead.
    pub fn write_page(&mut self) {
        let page = self.page.take().filter(|_| !self.is_cut_short);
        if let Some(error) = page.and_then(|page| page.write().err()) {
            self.fail(&error.into());
        }
    }

    /// Keeps standard output for the data of a filter: reports for a person go to standard error.
    pub fn reserve_output(&mut self) {
        self.is_output_reserved = true;
    }

    /// Shows a person each report as a row, with its verdict first.
    pub fn tabulate(&mut self) {
        self.is_table = true;
    }

    /// Writes text without colours to standard output at once.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.print_data(text.as_bytes())
    }

    pub fn print_json(&self, lines: &str) -> Result<(), Failure> {
        Stream::Output.send_json(lines)
    }

    /// Guides someone at a prompt, and keeps out of the way of JSON.
    pub fn hint(&self, text: &str) -> Result<(), Failure> {
        if self.json { Stream::Error.send_data(text.as_bytes()) } else { self.print(text) }
    }

    /// Writes the content of a file to standard output.
    pub fn print_data(&self, bytes: &[u8]) -> Result<(), Failure> {
        Stream::Output.send_data(bytes)
    }

    /// Whether the output is for a person, who may be told more than the one answer.
    pub fn is_for_person(&self) -> bool {
        !self.json
    }

    pub fn warn(&self, message: impl Display) {
        let message = message.to_string();
        if let Some(file) = &mut *self.page.borrow_mut() {
            file.page.add_warning(&message);
        }
        complain("warning", AnsiColor::Yellow, &message);
    }

    pub fn warn_all(&self, messages: impl IntoIterator<Item = impl Display>) {
        messages.into_iter().for_each(|message| self.warn(message));
    }

    pub fn fail(&mut self, failure: &Failure) {
        let ending = match failure {
            Failure::Errors(messages) => {
                messages.iter().for_each(|message| complain("error", AnsiColor::Red, message));
                if let Some(file) = self.page.get_mut() {
                    file.page.add_error(&messages.join("\n"));
                }
                Ending::Error
            }
            Failure::Stopped(name, stop) => match self.show_unknown(name, stop) {
                Ok(()) => return,
                Err(failure) => return self.fail(&failure),
            },
            Failure::ClosedPipe => {
                self.is_cut_short = true;
                Ending::ClosedPipe
            }
        };
        self.gravest = self.gravest.max(ending);
    }

    pub fn exit_code(&self) -> u8 {
        match self.gravest {
            Ending::Answered(Status::Good) => 0,
            Ending::Answered(Status::Bad) => 1,
            Ending::Error => 2,
            Ending::Answered(Status::Unknown) => 3,
            // What a shell reports for SIGPIPE. Work was cut short, so no verdict would be true.
            Ending::ClosedPipe => 141,
        }
    }
}

fn complain(label: &str, colour: AnsiColor, message: &str) {
    let style = Stream::Error.style();
    let label = style.paint(colour.on_default().bold(), label);
    let lines: Vec<String> = message.lines().map(|line| style.admit(line)).collect();
    // If standard error is gone too, only the exit code is left to speak.
    let _ = Stream::Error.send_styled(&format!("{label}: {}\n", lines.join("\n")));
}
