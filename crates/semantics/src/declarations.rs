//! Sorts the declarations of a file by kind, and checks them against one another.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use timeveil_automata::Alphabet;
use timeveil_syntax::tree::{Ambiguity, File, Observer, Sections, Word};
use timeveil_syntax::{Dialect, Reporter, SourceFile, did_you_mean, spelling};

use crate::families::stem;
use crate::import::Loaded;
use crate::names::{Names, is_part};
use crate::outline::Outline;
use crate::process::{self, Body, Program, Rules};
use crate::reader::{SUCCESS, complement};
use crate::secret::Secrets;
use crate::{emitter, observer, sets};

#[derive(Debug)]
pub(crate) struct Declarations {
    pub source: SourceFile,
    pub processes: Names,
    pub program: Arc<Program>,
    pub observers: Names,
    /// The definition of each observer.
    pub views: Vec<Observer>,
    pub secrets: Secrets,
    pub problems: Names,
    pub outlines: Vec<Outline>,
}

impl Declarations {
    /// The result must not be used if this reports an error. `imports` are in file order.
    pub fn check(
        mut file: File,
        dialect: Dialect,
        imports: Vec<(Word, Loaded)>,
        reporter: &mut Reporter,
    ) -> Self {
        sets::expand(&mut file, &imports, reporter);
        let Sections { processes, urgent_tau, observers, secrets, problems } =
            Sections::new(file.declarations);
        let rules = Rules { dialect, urgent_tau: urgent_tau || dialect != Dialect::Tpa };
        let mut imports = imports.into_iter().map(|(_, loaded)| Body::Import(loaded));
        let with_body = |(name, term): (Word, Option<_>)| {
            Some((name, term.map(Body::Term).or_else(|| imports.next())?))
        };
        let (names, bodies): (Vec<_>, Vec<_>) = processes.into_iter().filter_map(with_body).unzip();
        let processes = Names::of_words("process", names, reporter);
        for view in observers.iter().map(|it| &it.body) {
            observer::check(observer::rules(view), reporter);
            if let Observer::Process(process, emissions) = view {
                processes.resolve(process, reporter);
                emitter::check(emissions, reporter);
            }
        }
        let mut known = Self {
            program: Arc::new(process::lower(
                &bodies,
                &file.delay_spans,
                &processes,
                rules,
                reporter,
            )),
            source: reporter.source().clone(),
            observers: Names::declare("observer", &observers, reporter),
            views: observers.into_iter().map(|it| it.body).collect(),
            secrets: Secrets::check(secrets, &processes, reporter),
            processes,
            problems: Names::declare("problem", &problems, reporter),
            outlines: Vec::new(),
        };
        let states = (0..known.secrets.names.len()).flat_map(|it| known.secrets.states(it));
        for part in states.filter(|it| is_part(it)) {
            known.program.check_part(part, reporter);
        }
        known.outlines =
            problems.into_iter().map(|it| Outline::check(it, &known, reporter)).collect();
        known
    }

    /// The numbers of some processes.
    pub fn numbers<'a>(&self, processes: impl IntoIterator<Item = &'a Word>) -> BTreeSet<usize> {
        processes.into_iter().filter_map(|it| self.processes.get(&it.text)).collect()
    }

    /// The actions that an observer reads as a process. One with rules reads none in that way.
    pub fn read_by(&self, view: &Observer) -> BTreeSet<String> {
        let Observer::Process(process, emissions) = view else { return BTreeSet::new() };
        let mut done = self.program.actions_of(&self.numbers([process]));
        for (action, _) in emitter::emitted(emissions) {
            done.remove(&action.text);
        }
        done.iter().map(|action| complement(action)).collect()
    }

    /// The actions that a trace can hold, the tick included.
    pub fn trace_actions(&self) -> BTreeSet<String> {
        let read = self.views.iter().flat_map(|view| observer::inputs(observer::rules(view)));
        let secret = (0..self.secrets.names.len()).flat_map(|it| self.secrets.actions(it));
        let withheld = self.outlines.iter().flat_map(Outline::actions);
        let tested = self.program.actions_of(&self.numbers(self.secrets.tests()));
        let mut actions = self.plant_actions();
        actions.extend(read.chain(secret).chain(withheld).map(|it| it.text.clone()));
        actions.extend(tested.iter().filter(|it| *it != SUCCESS).map(|it| complement(it)));
        actions.extend(self.views.iter().flat_map(|view| self.read_by(view)));
        actions.insert("t".to_owned());
        actions
    }

    /// What the processes can do, but for those that only serve a test or an observer.
    fn plant_actions(&self) -> BTreeSet<String> {
        let observing = self.views.iter().filter_map(|view| match view {
            Observer::Process(process, _) => Some(process),
            _ => None,
        });
        let readers = self.numbers(observing.chain(self.secrets.tests()));
        if readers.is_empty() {
            return self.program.actions();
        }
        let mut plants = self.program.unused_by(&readers);
        plants.extend(self.outlines.iter().map(|outline| outline.plant));
        self.program.actions_of(&plants)
    }

    /// Every action that the model does or names, by name, and then the tick.
    pub fn alphabet(&self) -> Alphabet {
        let mut actions = self.trace_actions();
        actions.append(&mut self.program.actions());
        for view in &self.views {
            actions.extend(observer::outputs(observer::rules(view)).map(|it| it.text.clone()));
            if let Observer::Process(_, emissions) = view {
                actions.extend(emitter::emitted(emissions).map(|it| it.1.text.clone()));
            }
        }
        actions.remove("t");
        let mut alphabet: Alphabet = actions.iter().map(|it| spelling::unquote(it)).collect();
        if self.program.dialect != Dialect::Ccs {
            let mut tick = "t".to_owned();
            while alphabet.symbol(&tick).is_some() {
                tick.insert(0, '_');
            }
            alphabet.intern_tick(&tick);
        }
        alphabet
    }

    /// Warns where `a(b)` is read as one action, though the model can do `a` and `b` too.
    pub fn warn_of_ambiguities(&self, ambiguities: &[Ambiguity], reporter: &mut Reporter) {
        if ambiguities.is_empty() {
            return;
        }
        let actions = self.program.actions();
        let occurs = |action: &String| action == "t" || actions.contains(action);
        for Ambiguity { span, action, others } in ambiguities {
            if occurs(&spelling::action(&spelling::unquote(action))) && others.iter().all(occurs) {
                let whole = &self.source.text()[span.start()..span.end()];
                let group = &whole[action.len()..];
                let readings = format_args!(
                    "`{whole}` is read as one action with indices, not as `{action}` and then `{group}`"
                );
                let advice = format_args!(
                    "write `[{whole}]` for the first, or `{action} {group}` for the second"
                );
                reporter.warning(*span, format_args!("{readings}; {advice}"));
            }
        }
    }

    /// Warns of each named action that none of the plants that it is used with can do. What no
    /// problem uses is held against all the processes.
    pub fn warn_of_absent_actions(&self, reporter: &mut Reporter) {
        let mut observer_plants = vec![BTreeSet::new(); self.views.len()];
        let mut secret_plants = vec![BTreeSet::new(); self.secrets.names.len()];
        let mut absences = Absences { known: self, reporter, actions: FxHashMap::default() };
        for outline in &self.outlines {
            for observer in outline.supervisor.into_iter().chain(outline.attacker) {
                observer_plants[observer].insert(outline.plant);
            }
            for secret in self.secrets.needed_for(outline.named_secrets()) {
                secret_plants[secret].insert(outline.plant);
            }
            absences.warn(&outline.actions(), [outline.plant].into());
        }
        for (view, plants) in self.views.iter().zip(observer_plants) {
            absences.warn(&observer::inputs(observer::rules(view)), plants);
            if let Observer::Process(process, emissions) = view {
                let emitted: Vec<&Word> = emitter::emitted(emissions).map(|it| it.0).collect();
                absences.warn(&emitted, self.numbers([process]));
            }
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
        // A family is in order if any of its members occurs.
        let present = named.iter().filter(|it| actions.contains(&it.text));
        let mut settled: BTreeSet<_> = present.map(|it| (it.span, stem(&it.text))).collect();
        for Word { text, span, .. } in named.iter().copied() {
            if text != "t" && settled.insert((*span, stem(text))) && warned.insert(text) {
                let hint = did_you_mean(text, actions.iter().map(String::as_str));
                self.reporter
                    .warning(*span, format_args!("`{text}` never occurs in {place}{hint}"));
            }
        }
    }
}
