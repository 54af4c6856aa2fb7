/// Why some data is not a supervisor, or a supervisor cannot be run on a clock.
///
/// ```
/// let error = timeveil_runtime::Supervisor::from_json(r#"{"format": "csv"}"#).unwrap_err();
/// assert_eq!(error.line(), Some(1));
/// assert_eq!(error.to_string(), "line 1: the format is `csv`, not `timeveil-supervisor`");
/// ```
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
pub struct Error {
    pub(crate) cause: Cause,
    pub(crate) line: Option<usize>,
}

impl Error {
    /// The line of the file at fault, counted from 1, if the supervisor came from a file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

/// Shows the message, since this is what `unwrap` and a failing `main` print.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Error").field(&self.to_string()).finish()
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { cause, line: None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Cause {
    #[error("a supervisor needs at least one state")]
    NoStates,
    #[error("the initial state is {initial}, but the states are 0 to {last}")]
    BadInitial { initial: usize, last: usize },
    #[error("state {state} goes to state {target} on `{symbol}`, but the states are 0 to {last}")]
    BadTarget { state: usize, symbol: String, target: u32, last: usize },
    #[error("state {state} has more than one next state for `{symbol}`")]
    DuplicateSymbol { state: usize, symbol: String },
    #[error("state {state} uses name number {index}, which is not in the list of names")]
    BadName { state: usize, index: u32 },
    #[error("the supervisor does not see ticks under a name of their own, so it cannot keep time")]
    NoTick,
    #[error("a tick must be longer than zero")]
    EmptyTick,
    #[error("a tick must be shorter than 584 years")]
    LongTick,
    #[error("a tick must be a whole number of nanoseconds, and `{0}` is not")]
    FineTick(String),
    #[error("`{0}` is not a length of time: write a number and ns, us, ms, s or min, as in `1ms`")]
    BadTickLength(String),
    #[error(
        "the supervisor does not record how long a tick is: declare it in the model, as in \
         `tick 1ms;`, or give the pacer a `default_tick_length`"
    )]
    NoTickLength,
    #[error("a pacer needs the name of at least one reply")]
    NoReply,
    #[error("the reply `{0}` is named twice")]
    RepeatedReply(String),
    #[error("`{0}` is named both as the input and as a reply")]
    InputAsReply(String),
    #[error("the reply `{name}` is no action of the supervisor, which has {known}")]
    UnknownReply { name: String, known: String },
    #[error("the input `{name}` is no action of the supervisor, which has {known}")]
    UnknownInput { name: String, known: String },
    #[error("the supervisor never lets any of the replies go, so every request would fail")]
    NeverReplies,
    #[error("the supervisor sees no symbol `{0}`, other than for the tick")]
    UnknownSymbol(String),
    #[error("the supervisor does not see `{0}` under a name of its own: say what it is seen as")]
    NoOwnName(String),
    #[error("the supervisor's own name for `{0}` also stands for another action or for the tick")]
    Misnamed(String),
    #[error("the supervisor does not accept `{0}` in its initial state")]
    InputNotAccepted(String),
    #[error("no reply can follow the supervisor's initial state: name the input that comes first")]
    NoInput,
    #[error("{0}")]
    File(String),
}
