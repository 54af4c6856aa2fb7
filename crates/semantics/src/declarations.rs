//! Sorts the declarations of a file by kind, and checks them against one another.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use timeveil_automata::Alphabet;
use timeveil_syntax::tree::{Declaration, File, Rule, Word};
use timeveil_syntax::{Reporter, did_you_mean};

use crate::names::Names;
use crate::observer;
use crate::outline::Outline;
use crate::process::{self, Program};
use crate::secret::Secrets;

#[derive(Debug)]
pub(crate) struct Declarations {
    pub processes: Names,
    pub program: Arc<Program>,
    pub observers: Names,
    /// The rules of each observer.
    pub rules: Vec<Vec<Rule>>,
    pub secrets: Secrets,
    pub problems: Names,
    pub outlines: Vec<Outline>,
}

impl Declarations {
    /// The result must not be used if this reports an error.
    pub fn check(file: File, reporter: &mut Reporter) -> Self {
        let (mut bodies, mut observers, mut secrets, mut problems) =
            (vec![], vec![], vec![], vec![]);
        let mut urgent_tau = false;
        for declaration in file.declarations {
            match declaration {
                Declaration::Process(it) => bodies.push(it),
                Declaration::Observer(it) => observers.push(it),
                Declaration::Secret(it) => secrets.push(it),
                Declaration::Problem(it) => problems.push(it),
                Declaration::UrgentTau => urgent_tau = true,
                _ => crate::newer_syntax(),
            }
        }
        let processes = Names::declare("process", &bodies, reporter);
        observers.iter().for_each(|it| observer::check(&it.body, reporter));
        let mut known = Self {
            program: Arc::new(process::lower(&bodies, &processes, urgent_tau, reporter)),
            processes,
            observers: Names::declare("observer", &observers, reporter),
            rules: observers.into_iter().map(|it| it.body).collect(),
            secrets: Secrets::check(secrets, reporter),
            problems: Names::declare("problem", &problems, reporter),
            outlines: Vec::new(),
        };
        known.outlines =
            problems.into_iter().map(|it| Outline::check(it, &known, reporter)).collect();
        known
    }

    /// The actions that a trace can hold, the tick included.
    pub fn trace_actions(&self) -> BTreeSet<String> {
        let read = self.rules.iter().flat_map(|rules| observer::inputs(rules));
        let secret = (0..self.secrets.names.len()).flat_map(|it| self.secrets.actions(it));
        let withheld = self.outlines.iter().flat_map(Outline::actions);
        let mut actions = self.program.actions();
        actions.extend(read.chain(secret).chain(withheld).map(|it| it.text.clone()));
        actions.insert("t".to_owned());
        actions
    }

    /// Every action that the model does or names, by name, and then the tick.
    pub fn alphabet(&self) -> Alphabet {
        let shown = self.rules.iter().flat_map(|rules| observer::outputs(rules));
        let mut actions = self.trace_actions();
        actions.extend(shown.map(|it| it.text.clone()));
        actions.remove("t");
        let mut alphabet: Alphabet = actions.into_iter().collect();
        alphabet.intern_tick("t");
        alphabet
    }

    /// Warns of each named action that none of the plants that it is used with can do. What no
    /// problem uses is held against all the processes.
    pub fn warn_of_absent_actions(&self, reporter: &mut Reporter) {
        let mut observer_plants = vec![BTreeSet::new(); self.rules.len()];
        let mut secret_plants = vec![BTreeSet::new(); self.secrets.names.len()];
        let mut absences = Absences { known: self, reporter, actions: FxHashMap::default() };
        for outline in &self.outlines {
            for observer in outline.supervisor.into_iter().chain([outline.attacker]) {
                observer_plants[observer].insert(outline.plant);
            }
            for secret in
                self.secrets.needed_for(outline.secrets.iter().copied().chain(outline.goal))
            {
                secret_plants[secret].insert(outline.plant);
            }
            absences.warn(&outline.actions(), [outline.plant].into());
        }
        for (rules, plants) in self.rules.iter().zip(observer_plants) {
            absences.warn(&observer::inputs(rules), plants);
        }
        for (secret, plants) in secret_plants.into_iter().enumerate() {
            absences.warn(&self.secrets.actions(secret), plants);
        }
    }
}

struct Absences<'a> {
    known: &'a Declarations,
    reporter: &'a mut Reporter,
    /// What each set of plants can do.
    actions: FxHashMap<BTreeSet<usize>, BTreeSet<String>>,
}

impl Absences<'_> {
    fn warn(&mut self, named: &[&Word], plants: BTreeSet<usize>) {
        let Declarations { program, processes, .. } = self.known;
        let place = match plants.first() {
            None => "any process".to_owned(),
            Some(&only) if plants.len() == 1 => format!("the plant `{}`", processes.text(only)),
            Some(_) => "any plant that this is used with".to_owned(),
        };
        let actions = self.actions.entry(plants).or_insert_with_key(|plants| {
            if plants.is_empty() { program.actions() } else { program.actions_of(plants) }
        });
        let mut warned = BTreeSet::new();
        for Word { text, span, .. } in named.iter().copied() {
            if text != "t" && !actions.contains(text) && warned.insert(text) {
                let hint = did_you_mean(text, actions.iter().map(String::as_str));
                self.reporter
                    .warning(*span, format_args!("`{text}` never occurs in {place}{hint}"));
            }
        }
    }
}
