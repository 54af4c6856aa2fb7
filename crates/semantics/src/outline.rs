//! A problem's fields, checked, with names resolved but no automaton built.

use rustc_hash::FxHashMap;
use timeveil_automata::Notion;
use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{
    self, ActionSet, Definition, Expectation, Field, FieldValue, Scope, Word,
};

use crate::declarations::Declarations;
use crate::names::report_repeat;
use crate::{actions, observer};

/// The numbers are those of declarations. They mean nothing if an error was reported.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub plant: usize,
    pub secrets: Vec<usize>,
    pub attacker: usize,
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
        for needed in ["plant", "secret", "attacker"] {
            if !given.contains_key(needed) {
                let Word { text, span, .. } = &problem.name;
                reporter.error(*span, format_args!("the problem `{text}` has no `{needed}`"));
            }
        }
        if let (Some(&span), true) = (given.get("notion"), outline.persistent) {
            reporter.error(span, "`notion` cannot be combined with `persistent`");
        }
        outline
    }

    /// The actions that are written in `control` and `delay`.
    pub fn actions(&self) -> Vec<&Word> {
        self.control.iter().chain(&self.delay).flat_map(actions::words).collect()
    }

    fn set(&mut self, value: FieldValue, known: &Declarations, reporter: &mut Reporter) {
        match value {
            FieldValue::Plant(name) => {
                self.plant = known.processes.resolve(&name, reporter).unwrap_or(0)
            }
            FieldValue::Secrets(names) => self.secrets = secrets(&names, known, reporter),
            FieldValue::Attacker(name) => {
                self.attacker = known.observers.resolve(&name, reporter).unwrap_or(0)
            }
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
    if let Some(ahead) =
        observer::conditions(&known.rules[number]).find(|it| it.scope != Scope::Past)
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
            _ => actions::check_in_trace(action, reporter),
        }
    }
    set
}
