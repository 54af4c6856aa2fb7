use std::fmt;

use serde::Serialize;
use timeveil::Verdict;
use timeveil::automata::{Alphabet, Symbol};
use timeveil::opacity::Leak;

use super::check::Witness;
use super::{Report, Status, line, listed, tick_of, timeline, word};

/// Whether the supervisor can become sure of one action. `None` if a limit left that open.
#[derive(Serialize)]
pub struct Detection<'a> {
    action: &'a str,
    detectable: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<Witness<'a>>,
}

impl<'a> Detection<'a> {
    pub fn new(action: &'a str, verdict: &'a Verdict) -> Self {
        let (detectable, witness) = match verdict {
            Verdict::Leak(leak) => (Some(true), Some(Witness::new(leak))),
            Verdict::Opaque(_) => (Some(false), None),
            Verdict::Unknown(_) => (None, None),
        };
        Self { action, detectable, witness }
    }
}

#[derive(Serialize)]
pub struct DetectableReport<'a> {
    witness: Witness<'a>,
    actions: Vec<Detection<'a>>,
    #[serde(skip)]
    tick: Option<&'a str>,
}

impl<'a> DetectableReport<'a> {
    pub fn new(leak: &'a Leak, actions: Vec<Detection<'a>>, alphabet: &'a Alphabet) -> Self {
        Self { witness: Witness::new(leak), actions, tick: tick_of(alphabet) }
    }
}

impl Report for DetectableReport<'_> {
    const VERDICT: &'static str = "detectable";
    const STATUS: Status = Status::Good;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let any = any_of(&self.actions);
        line(f, format!("After this trace, the supervisor is sure that {any} happened:"))?;
        timeline::write(f, self.witness.steps, self.tick)?;
        if self.actions.len() == 1 {
            return Ok(());
        }
        writeln!(f)?;
        self.actions.iter().try_for_each(|Detection { action, detectable, witness }| {
            line(
                f,
                match (witness, detectable) {
                    (Some(it), _) => format!(
                        "It is sure of `{action}` on seeing {}.",
                        word(&it.observation, self.tick)
                    ),
                    (None, Some(_)) => format!("It is never sure of `{action}`."),
                    (None, None) => format!("A limit stopped the check for `{action}`."),
                },
            )
        })
    }
}

#[derive(Serialize)]
pub struct UndetectableReport<'a> {
    actions: Vec<Detection<'a>>,
}

impl<'a> UndetectableReport<'a> {
    pub fn new(actions: &[Symbol], alphabet: &'a Alphabet) -> Self {
        let never =
            |&it| Detection { action: alphabet.name(it), detectable: Some(false), witness: None };
        Self { actions: actions.iter().map(never).collect() }
    }
}

impl Report for UndetectableReport<'_> {
    const VERDICT: &'static str = "undetectable";
    const STATUS: Status = Status::Bad;

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        line(f, format!("The supervisor is never sure that {} happened.", any_of(&self.actions)))
    }
}

fn any_of(actions: &[Detection]) -> String {
    let names = listed(actions.iter().map(|it| it.action));
    if actions.len() == 1 { names } else { format!("one of {names}") }
}
