//! What a caller can say about a file before it is read.

use timeveil_automata::Budget;

use crate::Format;

/// How to [`read`](crate::read) a file.
///
/// ```
/// use timeveil_formats::{Format, ReadOptions, read};
///
/// let file = "des (0, 3, 2)\n(0, log, 1)\n(1, tau, 0)\n(1, tock, 1)";
/// let options = ReadOptions::new()
///     .with_format(Format::Aut)
///     .with_silent_labels(["log", "tau"])
///     .with_tick("tock");
/// let automaton = read(file.as_bytes(), &options)?;
/// assert_eq!(automaton.alphabet().len(), 1);
/// assert_eq!(automaton.alphabet().tick(), automaton.alphabet().symbol("tock"));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) component: Option<String>,
    pub(super) silent_labels: Vec<String>,
    pub(super) wants_bare_graph: bool,
    pub(super) tick: Option<String>,
    pub(super) budget: Budget,
}

impl ReadOptions {
    /// Tells the format by the content, and takes no event for the tick.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the content looks like.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Reads only the automaton of this name, from a file of Supremica's. Other files are refused.
    #[must_use]
    pub fn with_component(mut self, name: impl Into<String>) -> Self {
        self.component = Some(name.into());
        self
    }

    /// Names the silent label. That of a `.aut` file is otherwise `tau`, or `i` in a file that has
    /// an unquoted `i` and no `tau`, and a warning says which.
    #[must_use]
    pub fn with_silent_label(self, label: impl Into<String>) -> Self {
        self.with_silent_labels([label])
    }

    /// Names the silent labels, in place of any named before. A warning says so if that leaves the
    /// usual one of a `.aut` file visible.
    #[must_use]
    pub fn with_silent_labels(mut self, labels: impl IntoIterator<Item: Into<String>>) -> Self {
        self.silent_labels = labels.into_iter().map(Into::into).collect();
        self
    }

    /// Whether to leave out the clocks, guards and unknown sections of a `.gen` file, with a
    /// warning. Such a file is otherwise refused: its graph is good to count or to draw, but a
    /// verdict on it could be wrong.
    #[must_use]
    pub fn with_bare_graph(mut self, is_wanted: bool) -> Self {
        self.wants_bare_graph = is_wanted;
        self
    }

    /// Names the event that stands for the passing of time. A file without it gets a warning.
    #[must_use]
    pub fn with_tick(mut self, event: impl Into<String>) -> Self {
        self.tick = Some(event.into());
        self
    }

    /// Holds the reading to a budget.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget;
        self
    }
}
