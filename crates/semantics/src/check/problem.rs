//! A problem's fields, checked, with names resolved but no automaton built.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::Notion;
use timeveil_syntax::tree::{
    self, ActionSet, Definition, Expectation, Field, FieldValueView, NotionView, Observer, Scope,
    Word,
};
use timeveil_syntax::{Reporter, Span};

use crate::naming::{Names, Use, actions, report_repeat};
use crate::observer;
use crate::secret::Secrets;

/// What the fields of a problem can name.
pub(super) struct Namespace<'a> {
    pub processes: &'a Names,
    pub observers: &'a Names,
    pub observer_bodies: &'a [Observer],
    pub secrets: &'a Secrets,
}

/// The numbers are those of declarations. They mean nothing if an error was reported.
#[derive(Debug, Default)]
pub(crate) struct CheckedProblem {
    pub plant: usize,
    /// Where the `plant` field stands.
    pub plant_span: Option<Span>,
    /// Each secret, and the one that it stands against.
    pub secrets: Vec<(usize, Option<usize>)>,
    pub alike: Vec<Vec<usize>>,
    /// Whether the complement of each secret is protected too.
    pub both_sides: bool,
    /// The high actions, which stand for the secret and the attacker.
    pub snni: Option<ActionSet>,
    pub attacker: Option<usize>,
    pub supervisor: Option<usize>,
    pub control: Option<ActionSet>,
    pub delay: Option<ActionSet>,
    pub max_delay: Option<u32>,
    pub exact_time: bool,
    pub inputs: Option<ActionSet>,
    pub buckets: Option<u32>,
    pub aware: bool,
    pub persistent: bool,
    pub notion: Notion,
    pub goal: Option<usize>,
    pub expectations: Vec<Expectation>,
}

impl CheckedProblem {
    pub(super) fn check(
        problem: Definition<Vec<Field>>,
        known: &Namespace<'_>,
        reporter: &mut Reporter,
    ) -> Self {
        let mut checked = Self::default();
        let mut given = FxHashMap::default();
        for field in &problem.body {
            let keyword = field.value.keyword();
            let first = *given.entry(keyword).or_insert(field.span);
            if first != field.span && keyword != "alike" {
                report_repeat(
                    reporter,
                    format_args!("`{keyword}` is already given"),
                    first,
                    field.span,
                );
            }
            checked.set(field, known, reporter);
        }
        check_combination(&problem.name, &given, reporter);
        checked.check_time(&given, reporter);
        checked
    }

    /// The actions that are written in `control`, `delay`, `snni` and `input`.
    pub fn actions(&self) -> Vec<&Word> {
        let sets = [&self.control, &self.delay, &self.snni, &self.inputs];
        sets.into_iter().flatten().flat_map(actions::words).collect()
    }

    /// Each secret that any field names.
    pub fn named_secrets(&self) -> impl Iterator<Item = usize> {
        let listed = self.secrets.iter().flat_map(|&(secret, against)| [Some(secret), against]);
        listed.flatten().chain(self.alike.iter().flatten().copied()).chain(self.goal)
    }

    fn set(&mut self, field: &Field, known: &Namespace<'_>, reporter: &mut Reporter) {
        use FieldValueView as Value;
        match field.value.view() {
            Value::Plant(name) => {
                self.plant = known.processes.resolve(name, reporter).unwrap_or(0);
                self.plant_span = Some(field.span);
            }
            Value::Secrets(names) => self.secrets = secrets(unopposed(names), known, reporter),
            Value::SecretsAgainst(items) => {
                let pairs = items.iter().map(|it| (&it.secret, it.against.as_ref()));
                self.secrets = secrets(pairs, known, reporter);
            }
            Value::BothSides(names) => {
                (self.secrets, self.both_sides) =
                    (secrets(unopposed(names), known, reporter), true);
                for name in names {
                    require_traces(name, "stand after `both`", known, reporter);
                }
            }
            Value::Alike(names) => {
                if names.len() < 2 {
                    reporter.error(field.span, "`alike` needs at least two secrets");
                }
                let group = secrets(unopposed(names), known, reporter);
                self.alike.push(group.into_iter().map(|it| it.0).collect());
            }
            Value::Snni(high) => {
                for action in actions::words(high) {
                    actions::check_in_trace(action, reporter);
                }
                self.snni = Some(high.clone());
            }
            Value::Attacker(name) => self.attacker = known.observers.resolve(name, reporter),
            Value::Supervisor(name) => self.supervisor = supervisor(name, known, reporter),
            Value::Control(set) => self.control = Some(ordinary(set, NEVER_WITHHELD, reporter)),
            Value::Delay(set) => self.delay = Some(ordinary(set, NEVER_WITHHELD, reporter)),
            Value::MaxDelay(&ticks) => self.max_delay = Some(ticks),
            Value::ExactTime => self.exact_time = true,
            Value::Input(set) => self.inputs = Some(ordinary(set, NEVER_INPUT, reporter)),
            Value::Buckets(&buckets) => self.buckets = Some(buckets),
            Value::Aware => self.aware = true,
            Value::Persistent => self.persistent = true,
            Value::Notion(&written) => self.notion = notion(written),
            Value::Goal(name) => self.goal = known.secrets.names.resolve(name, reporter),
            Value::Expect(expectations) => self.expectations.clone_from(expectations),
        }
    }

    /// Reports what needs `exact_time` and lacks it, and what cannot go with it.
    fn check_time(&self, given: &FxHashMap<&str, Span>, reporter: &mut Reporter) {
        let counts_buckets = |it: &Expectation| {
            matches!(it, Expectation::Buckets(_) | Expectation::UnboundedBuckets)
        };
        let mut refuse = |field: &str, message: &str| {
            if let Some(&span) = given.get(field) {
                reporter.error(span, message);
            }
        };
        if !self.exact_time {
            refuse("input", "`input` needs `exact_time`");
            refuse("buckets", "`buckets` needs `exact_time`");
            if self.expectations.iter().any(counts_buckets) {
                refuse("expect", "`expect buckets` needs `exact_time`");
            }
            return;
        }
        refuse("persistent", "`persistent` cannot be combined with `exact_time`");
        refuse("goal", "`goal` cannot be combined with `exact_time`");
        if self.notion != Notion::CurrentState {
            let message =
                "a `notion` other than `current_state` cannot be combined with `exact_time`";
            refuse("notion", message);
        }
        if let (Some(inputs), Some(ActionSet::Only(delayed))) = (&self.inputs, &self.delay) {
            let is_input = actions::membership(inputs);
            for Word { text, span, .. } in delayed.iter().filter(|it| is_input(&it.text)) {
                let advice = "a supervisor can refuse an input, with `control`, but not delay it";
                reporter.error(*span, format_args!("`{text}` is an input; {advice}"));
            }
        }
    }
}

/// Reports the fields that are missing, and those that exclude each other.
fn check_combination(problem: &Word, given: &FxHashMap<&str, Span>, reporter: &mut Reporter) {
    let needed: [&[&str]; 3] =
        [&["plant"], &["secret", "snni", "alike", "buckets"], &["attacker", "snni"]];
    for choices in needed.iter().filter(|it| !it.iter().any(|field| given.contains_key(field))) {
        let field = choices[0];
        let Word { text, span, .. } = problem;
        reporter.error(*span, format_args!("the problem `{text}` has no `{field}`"));
    }
    for (field, other) in [("secret", "snni"), ("attacker", "snni"), ("notion", "persistent")] {
        if let (Some(&span), true) = (given.get(field), given.contains_key(other)) {
            reporter.error(span, format_args!("`{field}` cannot be combined with `{other}`"));
        }
    }
}

fn require_traces(secret: &Word, purpose: &str, known: &Namespace<'_>, reporter: &mut Reporter) {
    if let Some(target) = known.secrets.names.get(&secret.text) {
        known.secrets.require_traces(Use { target, span: secret.span }, purpose, reporter);
    }
}

fn notion(written: tree::Notion) -> Notion {
    match written.view() {
        NotionView::CurrentState => Notion::CurrentState,
        NotionView::InitialState => Notion::InitialState,
        NotionView::KStep { k: &k, strong: &strong } => Notion::KStep { k: k.into(), strong },
        NotionView::InfiniteStep { strong: &strong } => Notion::InfiniteStep { strong },
    }
}

fn unopposed(names: &[Word]) -> impl Iterator<Item = (&Word, Option<&Word>)> {
    names.iter().map(|name| (name, None))
}

/// Resolves each secret, and the one that it stands against.
fn secrets<'a>(
    items: impl Iterator<Item = (&'a Word, Option<&'a Word>)>,
    known: &Namespace<'_>,
    reporter: &mut Reporter,
) -> Vec<(usize, Option<usize>)> {
    let (mut listed, mut resolved) = (FxHashSet::default(), Vec::new());
    for (name, against) in items {
        let Word { text, span, .. } = name;
        if !listed.insert((text, against.map(|it| &it.text))) {
            reporter.error(*span, format_args!("the secret `{text}` is listed twice"));
        }
        let against = against.and_then(|it| known.secrets.names.resolve(it, reporter));
        resolved.extend(known.secrets.names.resolve(name, reporter).map(|it| (it, against)));
    }
    resolved
}

fn supervisor(name: &Word, known: &Namespace<'_>, reporter: &mut Reporter) -> Option<usize> {
    let number = known.observers.resolve(name, reporter)?;
    if let Some(ahead) = observer::conditions(observer::rules(&known.observer_bodies[number]))
        .find(|it| it.scope != Scope::Past)
    {
        let source = reporter.source().clone();
        let keyword = &source.text()[ahead.span.start()..ahead.span.end()];
        let message = std::fmt::from_fn(|f| {
            let (name, line) = (&name.text, source.line(ahead.span));
            write!(
                f,
                "a supervisor cannot look ahead, but `{name}` has a `{keyword}` condition on line {line}"
            )
        });
        reporter.error(name.span, message);
    }
    Some(number)
}

const NEVER_WITHHELD: &str = "a supervisor can never withhold";
const NEVER_INPUT: &str = "an input is an ordinary action, and cannot be";

/// Reports a `t` or a `tau` that `set` lists, with a `refusal` that its name completes.
fn ordinary(set: &ActionSet, refusal: &str, reporter: &mut Reporter) -> ActionSet {
    for action in actions::words(set) {
        match (set, action.text.as_str()) {
            (ActionSet::Only(_), name @ ("t" | "tau")) => {
                reporter.error(action.span, format_args!("{refusal} `{name}`"));
            }
            _ => _ = actions::check_in_trace(action, reporter),
        }
    }
    set.clone()
}
