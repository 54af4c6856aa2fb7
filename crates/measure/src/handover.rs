//! A plan as a supervisor, and the measured service as a model.

use std::collections::HashSet;
use std::fmt::Write;

use timeveil_runtime::{Supervisor, SupervisorBuilder, TickLength};

use crate::decimal::grouped;
use crate::error::{TICK_LENGTH, UNIT, listed, quoted};
use crate::{Analysis, Error, Warning};

/// The supervisor has a state for each tick.
const MOST_TICKS: u64 = 1_000_000;
const ACTIONS: [&str; 3] = [Handover::REQUEST, Handover::REPLY, "t"];
/// The words of the model language that are no action, or that start another kind of term.
const RESERVED: [&str; 7] = ["tau", "mu", "if", "else", "sum", "par", "for"];

/// What a service needs to follow a plan: a supervisor for its gate, and a model to verify that by.
///
/// Neither has the overruns, which are left to the gate's policy for late work.
///
/// ```
/// use timeveil_measure::{Handover, Options, Samples, Unit};
/// let mut samples = Samples::new(Some(Unit::Milliseconds));
/// samples.add("known", [185.0, 215.0])?;
/// samples.add("no such user", [25.0, 55.0])?;
/// let handover = samples.analyze(&Options::new())?.handover()?;
/// assert!(handover.model().contains("no_such_user.t^(25..55).reply.Service"));
///
/// let supervisor = handover.supervisor();
/// let working = supervisor.next(supervisor.initial(), Handover::REQUEST).unwrap();
/// assert!(supervisor.withheld(working).eq([Handover::REPLY]));
/// # Ok::<(), timeveil_measure::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Handover {
    supervisor: Supervisor,
    model: String,
    warning: Option<Warning>,
}

impl Handover {
    /// The action that starts the count of ticks.
    pub const REQUEST: &str = "request";
    /// The action that is held until a moment.
    pub const REPLY: &str = "reply";

    pub(crate) fn new(analysis: &Analysis) -> Result<Self, Error> {
        let (scale, moments) = (analysis.scale(), analysis.plan().moments());
        let tick = scale.tick_length().ok_or_else(|| {
            Error::new(format!(
                "a supervisor or a model needs the times' unit: give it with {UNIT}"
            ))
        })?;
        let last = moments.last().copied().unwrap_or(0);
        if last > MOST_TICKS {
            return Err(Error::new(format!(
                "the last moment has {} ticks of {tick}, and a supervisor or a model takes at \
                 most {}: take a longer {TICK_LENGTH}",
                grouped(last),
                grouped(MOST_TICKS)
            )));
        }

        let (mut cases, mut left_out) = (Vec::new(), Vec::new());
        let mut taken = ACTIONS.iter().chain(&RESERVED).map(|&word| word.to_owned()).collect();
        for class in analysis.classes() {
            match class.count_within(scale.time_of(last)) {
                0 => left_out.push(quoted(class.name())),
                covered => cases.push(Case {
                    class: class.name(),
                    action: action_for(class.name(), &mut taken),
                    ticks: [0, covered - 1].map(|rank| scale.ticks_for(class.time_at(rank))),
                }),
            }
        }
        let warning = (!left_out.is_empty()).then(|| {
            let names = listed(left_out);
            Warning::new(format!("the model leaves out {names}, since every sample overruns"))
        });
        let model = model(analysis, tick, &cases);
        Ok(Self { supervisor: supervisor(moments, last, tick)?, model, warning })
    }

    /// Holds [`REPLY`](Self::REPLY) after each [`REQUEST`](Self::REQUEST), except at the moments.
    pub fn supervisor(&self) -> &Supervisor {
        &self.supervisor
    }

    /// A `.tpa` model under exact time, in which each class takes from its fastest covered sample to
    /// its slowest. The supervisor is valid for its one problem.
    pub fn model(&self) -> &str {
        &self.model
    }

    /// Set if a class has no covered sample, and so is not in the model.
    pub fn warning(&self) -> Option<&Warning> {
        self.warning.as_ref()
    }
}

/// One branch of the model.
struct Case<'a> {
    class: &'a str,
    action: String,
    ticks: [u64; 2],
}

/// State 0 is idle, and state `1 + n` has counted n ticks since the request.
fn supervisor(moments: &[u64], last: u64, length: TickLength) -> Result<Supervisor, Error> {
    let [request, reply, tick] = [0, 1, 2];
    let mut builder = SupervisorBuilder::new(ACTIONS.map(str::to_owned).into());
    builder.add_state([], [(request, 1), (tick, 0)]);
    for counted in 0..=last {
        let waiting = (counted < last).then_some((tick, counted as u32 + 2));
        if moments.binary_search(&counted).is_ok() {
            builder.add_state([], waiting.into_iter().chain([(reply, 0)]));
        } else {
            builder.add_state([reply], waiting);
        }
    }
    let supervisor = builder.build(0).map_err(|error| Error::new(error.to_string()))?;
    Ok(supervisor.with_tick_length(length))
}

/// A plain action that resembles the name of the class, and that is not yet taken.
fn action_for(class: &str, taken: &mut HashSet<String>) -> String {
    let words = class.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("_").to_ascii_lowercase();
    if !stem.starts_with(|it: char| it.is_ascii_lowercase()) {
        stem = format!("class_{stem}").trim_end_matches('_').to_owned();
    }
    let (mut action, mut number) = (stem.clone(), 1);
    while !taken.insert(action.clone()) {
        // The count of those taken keeps many equal stems from trying the same numbers.
        number = if number < 10 { number + 1 } else { taken.len().max(number + 1) };
        action = format!("{stem}_{number}");
    }
    action
}

fn model(analysis: &Analysis, tick: TickLength, cases: &[Case]) -> String {
    let [request, reply, _] = ACTIONS;
    let mut branches = String::new();
    for (index, Case { class, action, ticks: [least, most] }) in cases.iter().enumerate() {
        let sign = if index == 0 { ' ' } else { '+' };
        _ = write!(branches, "  {sign} {action}.t^({least}..{most}).{reply}.Service");
        if action != class {
            _ = write!(branches, "  // {}", quoted(class));
        }
        branches.push('\n');
    }
    let hidden = cases.iter().map(|case| case.action.as_str()).collect::<Vec<_>>().join(", ");
    let (plan, tick) = (analysis.plan(), tick.to_string().replace(' ', "").replace('µ', "u"));
    format!(
        "// Each class takes from its fastest sample to its slowest, overruns aside.
// The plan: {policy}.
tick {tick};

Service = {request}.(
{branches});

observer Client {{ hide {hidden}; }}

problem padding {{
  plant Service;
  attacker Client;
  supervisor Client;
  exact_time;
  input {request};
  buckets {buckets};
  delay {reply};
}}
",
        policy = plan.policy(),
        buckets = plan.buckets(),
    )
}
