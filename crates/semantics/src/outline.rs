//! A problem's fields, checked, with names resolved but no automaton built.

use rustc_hash::FxHashMap;
use timeveil_automata::Notion;
use timeveil_syntax::tree::{
    self, ActionSet, Definition, Expectation, Field, FieldValue, Scope, Word,
};
use timeveil_syntax::{Reporter, Span};

use crate::declarations::Declarations;
use crate::names::{Use, report_repeat};
use crate::{actions, observer};

/// The numbers are those of declarations. They mean nothing if an error was reported.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub plant: usize,
    pub secrets: Vec<usize>,
    /// Whether the complement of each secret is protected too.
    pub both_sides: bool,
    /// The high actions, which stand for the secret and the attacker.
    pub snni: Option<ActionSet>,
    pub attacker: Option<usize>,
    pub supervisor: Option<usize>,
    pub control: Option<ActionSet>,
    pub delay: Option<ActionSet>,
    pub max_delay: Option<u32>,
    pub aware: bool,
    pub persistent: bool,
    pub notion: Notion,
    pub goal: Option<usize>,
    pub expectations: Vec<Expectation>,
}

impl Outline {
    pub fn check(
        problem: Definition<Vec<Field>>,
        known: &Declarations,
        reporter: &mut Reporter,
    ) -> Self {
        let mut outline = Self::default();
        let mut given = FxHashMap::default();
        for field in problem.body {
            let keyword = field.value.keyword();
            let first = *given.entry(keyword).or_insert(field.span);
            if first != field.span {
                report_repeat(
                    reporter,
                    format_args!("`{keyword}` is already given"),
                    first,
                    field.span,
                );
            }
            outline.set(field.value, known, reporter);
        }
        check_combination(&problem.name, &given, reporter);
        outline
    }

    /// The actions that are written in `control`, `delay` and `snni`.
    pub fn actions(&self) -> Vec<&Word> {
        self.control.iter().chain(&self.delay).chain(&self.snni).flat_map(actions::words).collect()
    }

    fn set(&mut self, value: FieldValue, known: &Declarations, reporter: &mut Reporter) {
        match value {
            FieldValue::Plant(name) => {
                self.plant = known.processes.resolve(&name, reporter).unwrap_or(0)
            }
            FieldValue::Secrets(names) => self.secrets = secrets(&names, known, reporter),
            FieldValue::BothSides(names) => {
                (self.secrets, self.both_sides) = (secrets(&names, known, reporter), true);
                for name in &names {
                    require_traces(name, "stand after `both`", known, reporter);
                }
            }
            FieldValue::Snni(high) => {
                for action in actions::words(&high) {
                    actions::check_in_trace(action, reporter);
                }
                self.snni = Some(high);
            }
            FieldValue::Attacker(name) => self.attacker = known.observers.resolve(&name, reporter),
            FieldValue::Supervisor(name) => self.supervisor = supervisor(&name, known, reporter),
            FieldValue::Control(set) => self.control = Some(withheld(set, reporter)),
            FieldValue::Delay(set) => self.delay = Some(withheld(set, reporter)),
            FieldValue::MaxDelay(ticks) => self.max_delay = Some(ticks),
            FieldValue::Aware => self.aware = true,
            FieldValue::Persistent => self.persistent = true,
            FieldValue::Notion(written) => self.notion = notion(written),
            FieldValue::Goal(name) => self.goal = known.secrets.names.resolve(&name, reporter),
            FieldValue::Expect(expectations) => self.expectations = expectations,
            _ => crate::newer_syntax(),
        }
    }
}

/// Reports the fields that are missing, and those that exclude each other.
fn check_combination(problem: &Word, given: &FxHashMap<&str, Span>, reporter: &mut Reporter) {
    let needed =
        if given.contains_key("snni") { &["plant"][..] } else { &["plant", "secret", "attacker"] };
    for field in needed.iter().filter(|field| !given.contains_key(*field)) {
        let Word { text, span, .. } = problem;
        reporter.error(*span, format_args!("the problem `{text}` has no `{field}`"));
    }
    for (field, other) in [("secret", "snni"), ("attacker", "snni"), ("notion", "persistent")] {
        if let (Some(&span), true) = (given.get(field), given.contains_key(other)) {
            reporter.error(span, format_args!("`{field}` cannot be combined with `{other}`"));
        }
    }
}

fn require_traces(secret: &Word, purpose: &str, known: &Declarations, reporter: &mut Reporter) {
    if let Some(target) = known.secrets.names.get(&secret.text) {
        known.secrets.require_traces(Use { target, span: secret.span }, purpose, reporter);
    }
}

fn notion(written: tree::Notion) -> Notion {
    match written {
        tree::Notion::CurrentState => Notion::CurrentState,
        tree::Notion::InitialState => Notion::InitialState,
        tree::Notion::KStep { k, strong } => Notion::KStep { k: k.into(), strong },
        tree::Notion::InfiniteStep { strong } => Notion::InfiniteStep { strong },
        _ => crate::newer_syntax(),
    }
}

fn secrets(names: &[Word], known: &Declarations, reporter: &mut Reporter) -> Vec<usize> {
    let mut listed = rustc_hash::FxHashSet::default();
    for name in names.iter().filter(|name| !listed.insert(&name.text)) {
        reporter.error(name.span, format_args!("the secret `{}` is listed twice", name.text));
    }
    names.iter().filter_map(|name| known.secrets.names.resolve(name, reporter)).collect()
}

fn supervisor(name: &Word, known: &Declarations, reporter: &mut Reporter) -> Option<usize> {
    let number = known.observers.resolve(name, reporter)?;
    if let Some(ahead) = observer::conditions(observer::rules(&known.views[number]))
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

fn withheld(set: ActionSet, reporter: &mut Reporter) -> ActionSet {
    for action in actions::words(&set) {
        match (&set, action.text.as_str()) {
            (ActionSet::Only(_), name @ ("t" | "tau")) => {
                reporter
                    .error(action.span, format_args!("a supervisor can never withhold `{name}`"));
            }
            _ => _ = actions::check_in_trace(action, reporter),
        }
    }
    set
}
