//! Named sets of actions. Each use is replaced by the members, so no later pass meets a name.

use rustc_hash::FxHashSet;
use timeveil_syntax::formula::{Formula, Label, Step};
use timeveil_syntax::tree::{
    ActionSet, Declaration, FieldValue, File, Observer, Postfix, Predicate, Process, Regex, Word,
};
use timeveil_syntax::{Reporter, spelling};

use crate::actions;
use crate::families::{Families, is_family};
use crate::graph::reachable;
use crate::import::Loaded;
use crate::names::{Names, Use, cycles, is_part};

/// Checks the sets of `file`, takes them out, and writes their members where they are used.
pub(crate) fn expand(file: &mut File, imports: &[(Word, Loaded)], reporter: &mut Reporter) {
    let taken = file.declarations.extract_if(.., |it| matches!(it, Declaration::Set(_)));
    let mut definitions: Vec<_> = taken
        .filter_map(
            |it| if let Declaration::Set(set) = it { Some((set.name, set.body)) } else { None },
        )
        .collect();
    let mut seen = FxHashSet::default();
    definitions.extend(imports.iter().filter(|it| seen.insert(&it.0.text)).flat_map(sets_of));
    let families = Families::new(std::mem::take(&mut file.indexed_actions), imports);
    let mut sets = Sets::check(definitions, families, reporter);
    file.declarations.iter_mut().for_each(|it| sets.declaration(it));
}

/// The sets that come with an import, such as `G.controllable`.
fn sets_of((name, loaded): &(Word, Loaded)) -> Vec<(Word, Vec<Word>)> {
    let Loaded::Automaton(automaton) = loaded else { return Vec::new() };
    let word = |text| {
        let mut word = name.clone();
        word.text = text;
        word
    };
    let define = |(part, members): (&str, Vec<String>)| {
        (word(format!("{}.{part}", name.text)), members.into_iter().map(word).collect())
    };
    automaton.sets().map(define).into()
}

fn is_name(word: &Word) -> bool {
    word.text.starts_with(|first: char| first.is_ascii_uppercase())
}

struct Sets<'a> {
    names: Names,
    /// The actions that are written in each set.
    actions: Vec<Vec<Word>>,
    uses: Vec<Vec<Use>>,
    families: Families,
    reporter: &'a mut Reporter,
}

impl<'a> Sets<'a> {
    fn check(
        definitions: Vec<(Word, Vec<Word>)>,
        families: Families,
        reporter: &'a mut Reporter,
    ) -> Self {
        let (names, bodies): (Vec<_>, Vec<_>) = definitions.into_iter().unzip();
        let names = Names::of_words("set", names, reporter);
        let mut sets = Self { names, actions: Vec::new(), uses: Vec::new(), families, reporter };
        for body in bodies {
            let (inner, mut own): (Vec<_>, Vec<_>) = body.into_iter().partition(is_name);
            own.retain(|action| actions::check_in_trace(action, sets.reporter));
            let resolve = |name: &Word| Some(Use { target: sets.resolve(name)?, span: name.span });
            let uses = inner.iter().filter_map(resolve).collect();
            sets.uses.push(uses);
            let own = own.iter().flat_map(|it| sets.families.members(it, sets.reporter));
            sets.actions.push(own.collect());
        }
        for (set, through) in cycles(&sets.uses) {
            let name = sets.names.text(set);
            sets.reporter.error(through.span, format_args!("the set `{name}` contains itself"));
        }
        sets
    }

    fn resolve(&mut self, name: &Word) -> Option<usize> {
        let number = self.names.get(&name.text);
        let hint = match self.names.len() {
            _ if number.is_some() => return number,
            _ if is_part(name) => {
                "; an imported automaton has `events`, `controllable`, `uncontrollable`, `observable` and `unobservable`"
            }
            0 => "; an action starts with a small letter, or stands in quotes",
            _ => "",
        };
        let unknown = self.names.unknown(&name.text);
        let message = std::fmt::from_fn(|f| match unknown.to_string() {
            near if near.ends_with('?') => f.write_str(&near),
            far => write!(f, "{far}{hint}"),
        });
        self.reporter.error(name.span, message);
        None
    }

    /// The actions that `word` stands for. They take its place, so that messages point at the use.
    fn members(&mut self, word: &Word) -> Vec<Word> {
        if !is_name(word) {
            return self.families.members(word, self.reporter);
        }
        let root = self.resolve(word);
        let inner = |set: usize| self.uses[set].iter().map(|it| it.target);
        let mut sets = Vec::from_iter(reachable(root, inner));
        sets.sort_unstable();
        let mut seen = FxHashSet::default();
        let all = sets.iter().flat_map(|&set| &self.actions[set]);
        let mut members: Vec<Word> = all.filter(|it| seen.insert(&it.text)).cloned().collect();
        members.iter_mut().for_each(|member| member.span = word.span);
        members
    }

    fn list(&mut self, words: &mut Vec<Word>) {
        if words.iter().any(|word| is_name(word) || is_family(word)) {
            *words = words.iter().flat_map(|word| self.members(word)).collect();
        }
    }

    fn set(&mut self, set: &mut ActionSet) {
        match set {
            ActionSet::Only(words) | ActionSet::AllBut(words) => self.list(words),
            _ => crate::newer_syntax(),
        }
    }

    fn declaration(&mut self, declaration: &mut Declaration) {
        match declaration {
            Declaration::Process(it) => self.process(&mut it.body),
            Declaration::Observer(it) => self.observer(&mut it.body),
            Declaration::Secret(it) => self.predicate(&mut it.body),
            Declaration::Problem(it) => it.body.iter_mut().for_each(|it| self.field(&mut it.value)),
            _ => {}
        }
    }

    fn field(&mut self, field: &mut FieldValue) {
        if let FieldValue::Control(set) | FieldValue::Delay(set) | FieldValue::Snni(set) = field {
            self.set(set);
        }
    }

    fn process(&mut self, process: &mut Process) {
        match process {
            Process::Prefixed(_, body) => self.process(body),
            Process::Postfixed(body, postfixes) => {
                self.process(body);
                for postfix in postfixes {
                    if let Postfix::Restrict(words) = postfix {
                        self.list(words);
                    }
                }
            }
            Process::Sum(parts) | Process::Parallel(parts) => {
                parts.iter_mut().for_each(|it| self.process(it))
            }
            _ => {}
        }
    }

    fn observer(&mut self, observer: &mut Observer) {
        match observer {
            Observer::Rules(rules) => {
                for rule in rules {
                    self.set(&mut rule.actions);
                    rule.conditions.iter_mut().for_each(|it| self.regex(&mut it.regex));
                }
            }
            Observer::Process(_, emissions) => {
                emissions.iter_mut().for_each(|it| self.list(&mut it.actions))
            }
            _ => crate::newer_syntax(),
        }
    }

    fn predicate(&mut self, predicate: &mut Predicate) {
        match predicate {
            Predicate::Contains(set)
            | Predicate::StartsWith(set)
            | Predicate::EndsWith(set)
            | Predicate::Count(_, set) => self.set(set),
            Predicate::Within(later, _, earlier) => {
                self.set(later);
                self.set(earlier);
            }
            Predicate::Matches(regex) => self.regex(regex),
            Predicate::Satisfies(property) => {
                property.equations.iter_mut().for_each(|it| self.formula(&mut it.body));
                self.formula(&mut property.top);
            }
            Predicate::Not(inner) => self.predicate(inner),
            Predicate::And(parts) | Predicate::Or(parts) => {
                parts.iter_mut().for_each(|it| self.predicate(it))
            }
            _ => {}
        }
    }

    fn regex(&mut self, regex: &mut Regex) {
        match regex {
            Regex::One(set) => self.set(set),
            Regex::Sequence(parts) | Regex::Choice(parts) => {
                parts.iter_mut().for_each(|it| self.regex(it))
            }
            Regex::Repeated(inner, _) | Regex::Counted(inner, _) => self.regex(inner),
            _ => crate::newer_syntax(),
        }
    }

    fn formula(&mut self, formula: &mut Formula) {
        match formula {
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter_mut().for_each(|it| self.formula(it))
            }
            Formula::Modal(modalities, body) => {
                for modality in modalities {
                    if let Step::Labels(labels) = &mut modality.step {
                        *labels = labels.iter().flat_map(|label| self.labels(label)).collect();
                    }
                }
                self.formula(body);
            }
            _ => {}
        }
    }

    fn labels(&mut self, label: &Label) -> Vec<Label> {
        let mut word = label.word.clone();
        if label.is_quoted
            || !(is_name(&word) || is_family(&word) || actions::is_reserved(&word.text))
        {
            word.text = spelling::action(&word.text);
        }
        let relabelled = |word| {
            let mut member = label.clone();
            member.word = word;
            member
        };
        self.members(&word).into_iter().map(relabelled).collect()
    }
}
