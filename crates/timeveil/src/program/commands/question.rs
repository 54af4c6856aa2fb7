//! The flags that pose the question of opacity. They stand in for the `problem` that an automaton
//! file does not have, and override that of a model.

use crate::Query;
use crate::automata::Notion;
use crate::program::failure::Failure;
use crate::program::input::with_each;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// The attacker is never sure that the secret holds now
    CurrentState,
    /// ... that it held at the start
    InitialState,
    /// ... that it held at most K observed steps ago
    KStep,
    /// ... that it held any number of steps ago
    InfiniteStep,
}

#[derive(clap::Args)]
pub struct Question {
    /// The kind of opacity [default: the problem's, or else current-state]
    #[arg(long)]
    notion: Option<Kind>,
    /// The number of observed steps, for k-step
    #[arg(long)]
    k: Option<u64>,
    /// For k-step and infinite-step: one innocent run must cover all those steps at once
    #[arg(long)]
    strong: bool,
    #[command(flatten)]
    pub secrecy: Secrecy,
}

/// What is secret and what the attacker sees, whatever the notion.
#[derive(clap::Args)]
pub struct Secrecy {
    /// Every reachable state must be opaque as a plant of its own
    #[arg(long)]
    persistent: bool,
    /// A secret state, or process of a model, in place of the file's secrets; repeat for each
    #[arg(long, value_name = "STATE")]
    secret_state: Vec<String>,
    /// An observable event of an automaton to hide from the attacker; repeat for each
    #[arg(long, value_name = "EVENT")]
    hide: Vec<String>,
    /// An initial state of an automaton, in place of the file's; repeat for each
    #[arg(long, value_name = "STATE")]
    initial: Vec<String>,
}

impl Question {
    /// The notion that the flags name, if they name one.
    pub fn notion(&self) -> Result<Option<Notion>, Failure> {
        let refuse = |message| Err(Failure::new(message));
        match (self.notion, self.k, self.strong) {
            (Some(Kind::InitialState | Kind::KStep | Kind::InfiniteStep), ..)
                if self.secrecy.persistent =>
            {
                refuse("persistence goes with the notion current-state only")
            }
            (Some(Kind::KStep), Some(k), strong) => Ok(Some(Notion::KStep { k, strong })),
            (Some(Kind::KStep), None, _) => refuse("--notion k-step needs --k"),
            (_, Some(_), _) => refuse("--k needs --notion k-step"),
            (Some(Kind::InfiniteStep), None, strong) => Ok(Some(Notion::InfiniteStep { strong })),
            (_, None, true) => refuse("--strong needs --notion k-step or infinite-step"),
            (Some(Kind::InitialState), None, false) => Ok(Some(Notion::InitialState)),
            (Some(Kind::CurrentState), None, false) => Ok(Some(Notion::CurrentState)),
            (None, None, false) => Ok(None),
        }
    }
}

impl Secrecy {
    pub fn is_given(&self) -> bool {
        let lists = [&self.secret_state, &self.hide, &self.initial];
        self.persistent || lists.iter().any(|list| !list.is_empty())
    }

    pub fn apply(&self, query: Query) -> Query {
        let query = with_each(query, &self.secret_state, Query::with_secret_state);
        let query = with_each(query, &self.hide, Query::with_hide);
        with_each(query, &self.initial, Query::with_initial).with_persistent(self.persistent)
    }
}
