//! Named sets of actions. Each use is replaced by the members, so no later pass meets a name.

use rustc_hash::FxHashSet;
use timeveil_syntax::formula::Label;
use timeveil_syntax::tree::{ActionLists, Declaration, File, Word};
use timeveil_syntax::{Reporter, spelling};

use super::families::{Families, is_family};
use crate::naming::actions;
use crate::naming::graph::reachable;
use crate::naming::{Names, Use, cycles, is_part};
use crate::pace::Pace;
use crate::process::ImportedProcess;

/// Checks the sets of `file`, takes them out, and writes their members where they are used.
pub(crate) fn expand(
    file: &mut File,
    imports: &[(Word, ImportedProcess)],
    reporter: &mut Reporter,
    pace: &Pace<'_>,
) {
    let taken = file.declarations.extract_if(.., |it| matches!(it, Declaration::Set(_)));
    let mut definitions: Vec<_> = taken
        .filter_map(
            |it| if let Declaration::Set(set) = it { Some((set.name, set.body)) } else { None },
        )
        .collect();
    let mut seen = FxHashSet::default();
    definitions.extend(imports.iter().filter(|it| seen.insert(&it.0.text)).flat_map(sets_of));
    let families = Families::new(std::mem::take(&mut file.indexed_actions), imports);
    let mut sets = Sets::check(definitions, families, reporter, pace);
    file.declarations.iter_mut().for_each(|it| it.rewrite_lists(&mut sets));
}

/// The sets that come with an import, such as `G.controllable`.
fn sets_of((name, loaded): &(Word, ImportedProcess)) -> Vec<(Word, Vec<Word>)> {
    let ImportedProcess::Automaton(automaton) = loaded else { return Vec::new() };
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

struct Sets<'a, 'b> {
    names: Names,
    /// The actions that are written in each set.
    actions: Vec<Vec<Word>>,
    uses: Vec<Vec<Use>>,
    families: Families,
    reporter: &'a mut Reporter,
    pace: &'a Pace<'b>,
}

impl<'a, 'b> Sets<'a, 'b> {
    fn check(
        definitions: Vec<(Word, Vec<Word>)>,
        families: Families,
        reporter: &'a mut Reporter,
        pace: &'a Pace<'b>,
    ) -> Self {
        let (names, bodies): (Vec<_>, Vec<_>) = definitions.into_iter().unzip();
        let names = Names::of_words("set", names, reporter);
        let mut sets =
            Self { names, actions: Vec::new(), uses: Vec::new(), families, reporter, pace };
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
        if !self.pace.allows(1) {
            return Vec::new();
        }
        if !is_name(word) {
            let members = self.families.members(word, self.reporter);
            self.pace.allows(members.len());
            return members;
        }
        let root = self.resolve(word);
        let inner = |set: usize| self.uses[set].iter().map(|it| it.target);
        let mut sets = Vec::from_iter(reachable(root, inner));
        sets.sort_unstable();
        if !self.pace.allows(sets.iter().map(|&set| 1 + self.actions[set].len()).sum()) {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        let all = sets.iter().flat_map(|&set| &self.actions[set]);
        let mut members: Vec<Word> = all.filter(|it| seen.insert(&it.text)).cloned().collect();
        members.iter_mut().for_each(|member| member.span = word.span);
        members
    }

    /// The labels that `label` stands for, in a model's spelling.
    fn label_members(&mut self, label: &Label) -> Vec<Label> {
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

impl ActionLists for Sets<'_, '_> {
    fn actions(&mut self, list: &mut Vec<Word>) {
        if list.iter().any(|word| is_name(word) || is_family(word)) {
            *list = list.iter().flat_map(|word| self.members(word)).collect();
        }
    }

    fn labels(&mut self, list: &mut Vec<Label>) {
        *list = list.iter().flat_map(|label| self.label_members(label)).collect();
    }
}
