//! How a front end names its options.
//!
//! Some sentences tell the user what to set next. The libraries know an option by the name of its
//! builder without the `with_`, such as `max_states`, and the front end spells that its own way.

/// The words of one front end for what its user can ask for.
#[derive(Debug)]
#[doc(hidden)]
pub struct Vocabulary {
    /// Spells an option.
    pub option: fn(&str) -> String,
    /// Spells an option with one value, ready to paste.
    pub assignment: fn(&str, &str) -> String,
    /// Spells an option with any number of values, as the pieces to paste.
    pub list: fn(&str, &[String]) -> Vec<String>,
    /// Spells the choice of a process, given the file and the process.
    pub process: fn(&str, &str) -> String,
    /// What gives an answer in full, where its text leaves something out.
    pub json: &'static str,
    /// What draws a whole supervisor.
    pub drawing: &'static str,
}

impl Vocabulary {
    /// The words of the Rust library.
    pub const RUST: Self = Self {
        option: |name| format!("`with_{name}`"),
        assignment: builder_call,
        list: |name, values| values.iter().map(|it| builder_call(name, it)).collect(),
        process: |_, process| format!(".with_process({process:?})"),
        json: "`to_json`",
        drawing: "`Supervisor::to_dot`",
    };

    pub fn option(&self, name: &str) -> String {
        (self.option)(name)
    }
}

fn builder_call(option: &str, value: &str) -> String {
    format!(".with_{option}({value:?})")
}
