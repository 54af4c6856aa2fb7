//! From the tree to a [`Program`]: resolves names, and refuses unguarded recursion.

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_syntax::tree::{
    Postfix, PostfixView, Prefix, PrefixView, Process, ProcessView, Renaming, Word,
};
use timeveil_syntax::{Dialect, Reporter, Span};

use super::context::{Contexts, Mapping};
use super::label::Label;
use super::prefix::Guard;
use super::program::{Code, CodeId, Named, Program};
use super::timing::Site;
use crate::import::Loaded;
use crate::names::{Names, Use, cycles};

/// What the processes of a file may say, and what their `tau` means.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    pub dialect: Dialect,
    pub urgent_tau: bool,
}

/// What a declared process is.
pub(crate) enum Body {
    Term(Process),
    Import(Loaded),
}

/// The program must not be run if this reports an error. `delay_spans` place each `t^n` in order.
pub(crate) fn lower(
    processes: &[Body],
    delay_spans: &[Span],
    names: &Names,
    rules: Rules,
    reporter: &mut Reporter,
) -> Program {
    let program = Program {
        codes: Vec::new(),
        facts: Vec::new(),
        definitions: Vec::new(),
        declared: processes.len(),
        automata: Vec::new(),
        channels: Vec::new(),
        contexts: Contexts::new(),
        dialect: rules.dialect,
        flags: FxHashMap::default(),
        sites: Vec::new(),
        has_ranges: false,
    };
    let mut lowering = Lowering {
        program,
        tau: if rules.urgent_tau { Label::URGENT_TAU } else { Label::TAU },
        names,
        reporter,
        codes: FxHashMap::default(),
        channels: FxHashMap::default(),
        variables: FxHashMap::default(),
        unguarded: Vec::new(),
        performed: FxHashSet::default(),
        operated_on: Vec::new(),
        in_terms: Vec::new(),
        delay_spans: delay_spans.iter(),
        latest_delay: None,
    };
    for name in names.iter() {
        lowering.declare(name.to_owned(), false);
    }
    for (owner, process) in processes.iter().enumerate() {
        let place = Place { owner, guarded: false };
        let body = match process {
            Body::Term(Process::Name(alias)) => lowering.name(alias, place),
            Body::Term(term) => lowering.process(term, place),
            Body::Import(loaded) => lowering.import(names.text(owner), loaded),
        };
        lowering.define(owner, body);
    }
    lowering.finish()
}

/// Where a term stands: in which definition, and whether a prefix comes before it there.
#[derive(Clone, Copy)]
struct Place {
    owner: usize,
    guarded: bool,
}

pub(super) struct Lowering<'a> {
    pub program: Program,
    /// What `tau` stands for in a prefix.
    tau: Label,
    names: &'a Names,
    reporter: &'a mut Reporter,
    codes: FxHashMap<Code, CodeId>,
    channels: FxHashMap<String, usize>,
    /// The definitions of the `mu` variables in scope, innermost last.
    variables: FxHashMap<&'a str, Vec<usize>>,
    /// For each definition, the names that it uses unguarded.
    unguarded: Vec<Vec<Use>>,
    /// The channels of prefixes and of new names.
    pub performed: FxHashSet<Label>,
    /// The channels that are restricted or renamed.
    operated_on: Vec<(Label, &'a Word)>,
    /// The names that stand under an operator.
    in_terms: Vec<(CodeId, &'a Word)>,
    /// Where each `t^n` that is still ahead stands.
    delay_spans: std::slice::Iter<'a, Span>,
    /// The `t` prefix that was lowered last, until it is given a site.
    latest_delay: Option<(CodeId, Span)>,
}

impl<'a> Lowering<'a> {
    fn finish(mut self) -> Program {
        for (definition, through) in cycles(&self.unguarded) {
            let name = |number: usize| &self.program.definitions[number].name;
            let direct = through.target == definition;
            let route =
                if direct { String::new() } else { format!(" through `{}`", name(through.target)) };
            let name = name(definition);
            self.reporter.error(
                through.span,
                format_args!("unguarded recursion: `{name}` reaches itself{route} with no action or tick before"),
            );
        }
        let performed = self.performed.iter().filter_map(|label| label.channel());
        let performed = performed.map(|channel| self.program.channels[channel].as_str());
        for (_, word) in self.operated_on.iter().filter(|it| !self.performed.contains(&it.0)) {
            let hint = timeveil_syntax::did_you_mean(&word.text, performed.clone());
            self.reporter.warning(word.span, format_args!("no process does `{}`{hint}", word.text));
        }
        self.program.analyze();
        self.program.find_untimed();
        self.refuse_unfit_automata();
        self.program
    }

    fn refuse_unfit_automata(&mut self) {
        let Program { codes, facts, automata, .. } = &self.program;
        for &(code, Word { text, span, .. }) in &self.in_terms {
            if let Code::Automaton(number) = codes[facts[code].resolved]
                && let Some(cause) = &automata[number].unfitness
            {
                let message =
                    format_args!("`{text}` can be a plant, but no part of a term: {cause}");
                self.reporter.error(*span, message);
            }
        }
    }

    pub fn intern(&mut self, code: Code) -> CodeId {
        *self.codes.entry(code).or_insert_with_key(|code| {
            self.program.codes.push(code.clone());
            self.program.codes.len() - 1
        })
    }

    pub fn declare(&mut self, name: String, is_variable: bool) -> usize {
        let number = self.program.definitions.len();
        let (reference, body) = (self.intern(Code::Name(number)), self.intern(Code::Nil));
        let is_timed = self.program.dialect != Dialect::Ccs;
        self.program.definitions.push(Named {
            name,
            is_variable,
            is_timed,
            reference,
            body,
            parallels: Vec::new(),
        });
        self.unguarded.push(Vec::new());
        number
    }

    /// Gives a definition its body, which has just been lowered.
    fn define(&mut self, definition: usize, body: CodeId) -> CodeId {
        self.program.definitions[definition].body = body;
        let (reference, delay) =
            (self.program.definitions[definition].reference, self.delay_at(body));
        self.add_sites(reference, delay, definition);
        reference
    }

    /// The `t` prefix that `code`, which has just been lowered, starts with.
    fn delay_at(&mut self, code: CodeId) -> Option<(CodeId, Span)> {
        self.latest_delay.take().filter(|it| it.0 == code)
    }

    fn add_sites(
        &mut self,
        holder: CodeId,
        delays: impl IntoIterator<Item = (CodeId, Span)>,
        owner: usize,
    ) {
        let sites = delays.into_iter().map(|(code, span)| Site { holder, code, owner, span });
        self.program.sites.extend(sites);
    }

    fn process(&mut self, process: &'a Process, place: Place) -> CodeId {
        match process.view() {
            ProcessView::Nil => self.intern(Code::Nil),
            ProcessView::Name(name) => {
                let code = self.name(name, place);
                self.in_terms.push((code, name));
                code
            }
            ProcessView::Prefixed(prefixes, body) => self.prefixed(prefixes, body, place),
            ProcessView::Postfixed(body, postfixes) => {
                let body = self.process(body, place);
                let (delay, code) = (self.delay_at(body), self.postfixed(body, postfixes));
                self.add_sites(code, delay, place.owner);
                code
            }
            ProcessView::Sum(parts) => self.joined(parts, Code::Sum, place),
            ProcessView::Parallel(parts) => {
                let code = self.joined(parts, Code::Parallel, place);
                self.program.definitions[place.owner].parallels.push(code);
                code
            }
        }
    }

    fn joined(
        &mut self,
        parts: &'a [Process],
        join: fn(Box<[CodeId]>) -> Code,
        place: Place,
    ) -> CodeId {
        let (mut codes, mut delays) = (Vec::with_capacity(parts.len()), Vec::new());
        for part in parts {
            let code = self.process(part, place);
            codes.push(code);
            delays.extend(self.delay_at(code));
        }
        codes.sort_unstable();
        let code = self.intern(join(codes.into()));
        self.add_sites(code, delays, place.owner);
        code
    }

    fn name(&mut self, name: &Word, place: Place) -> CodeId {
        let variable = self.variables.get(name.text.as_str()).and_then(|scopes| scopes.last());
        let Some(target) = variable.copied().or_else(|| self.names.resolve(name, self.reporter))
        else {
            return self.intern(Code::Nil);
        };
        if !place.guarded {
            self.unguarded[place.owner].push(Use { target, span: name.span });
        }
        self.program.definitions[target].reference
    }

    /// Opens the scopes of `mu` from the left, then builds the chain from the right.
    fn prefixed(&mut self, prefixes: &'a [Prefix], body: &'a Process, mut place: Place) -> CodeId {
        let mut spans = Vec::new();
        for prefix in prefixes {
            match prefix.view() {
                PrefixView::Mu(variable) => {
                    let owner = self.declare(variable.text.clone(), true);
                    self.variables.entry(&variable.text).or_default().push(owner);
                    self.name(variable, place);
                    place = Place { owner, guarded: false };
                }
                PrefixView::Delay(&ticks) => {
                    spans.extend(self.delay_spans.next());
                    place.guarded |= ticks > 0;
                }
                PrefixView::Action(_) | PrefixView::Range(_) => place.guarded = true,
            }
        }
        let body = self.process(body, place);
        prefixes.iter().rfold(body, |next, prefix| self.prefix(prefix, next, &mut spans))
    }

    /// `spans` place the `t^n` of its chain, up to this prefix.
    fn prefix(&mut self, prefix: &'a Prefix, next: CodeId, spans: &mut Vec<Span>) -> CodeId {
        match prefix.view() {
            PrefixView::Delay(&ticks) => match spans.pop().expect("each delay has a place") {
                _ if ticks == 0 => next,
                span => self.timed(Guard::Delay(ticks), next, span),
            },
            PrefixView::Range(range) => {
                let guard = Guard::Range { tau: self.tau, least: range.least, most: range.most };
                self.timed(guard, next, range.span)
            }
            PrefixView::Action(action) if action.text == "t" => {
                self.timed(Guard::Delay(1), next, action.span)
            }
            PrefixView::Action(action) if action.text == "tau" => {
                self.intern(Code::Prefix(Guard::Action(self.tau), next))
            }
            PrefixView::Action(action) => {
                let label = self.label(action, "a channel");
                self.performed.insert(label.plain());
                self.intern(Code::Prefix(Guard::Action(label), next))
            }
            PrefixView::Mu(variable) => {
                let scope = self.variables.get_mut(variable.text.as_str()).and_then(Vec::pop);
                self.define(scope.expect("opened by `prefixed`"), next)
            }
        }
    }

    /// A `t` prefix, which takes in any delay right after it.
    fn timed(&mut self, guard: Guard, next: CodeId, span: Span) -> CodeId {
        let merged = match self.program.codes[next] {
            Code::Prefix(Guard::Delay(more), after) => guard.extended(more).map(|it| (it, after)),
            _ => None,
        };
        let (guard, next) = merged.unwrap_or((guard, next));
        let code = self.intern(Code::Prefix(guard, next));
        self.latest_delay = Some((code, span));
        code
    }

    fn postfixed(&mut self, body: CodeId, postfixes: &'a [Postfix]) -> CodeId {
        let mapping = |postfix: &'a Postfix| match postfix.view() {
            PostfixView::Restrict(actions) => Mapping::new(
                actions.iter().map(|it| (self.operand(it, "restricted").plain(), None)).collect(),
            ),
            PostfixView::Relabel(renamings) => self.relabelling(renamings),
        };
        let stack: Vec<Mapping> = postfixes.iter().map(mapping).collect();
        let context = self.program.contexts.intern(Mapping::stacked(&stack));
        self.intern(Code::Within(context, body))
    }

    fn relabelling(&mut self, renamings: &'a [Renaming]) -> Mapping {
        let mut changes = FxHashMap::default();
        for renaming in renamings {
            let hides = renaming.new.text == "tau" && self.program.dialect != Dialect::Tpa;
            let new = if hides {
                Label::URGENT_TAU
            } else {
                self.label(&renaming.new, "the result of a relabelling")
            };
            let old = self.operand(&renaming.old, "relabelled");
            self.performed.insert(new.plain());
            if changes.insert(old.plain(), Some(new.complement_if(old.is_co_action()))).is_some() {
                let Word { text, span, .. } = &renaming.old;
                self.reporter.error(*span, format_args!("`{text}` is relabelled twice"));
            }
        }
        Mapping::new(changes.into_iter().collect())
    }

    fn operand(&mut self, action: &'a Word, role: &str) -> Label {
        let label = self.label(action, role);
        self.operated_on.push((label.plain(), action));
        label
    }

    /// The label of an action or co-action, in a `role` that `t` and `tau` cannot have.
    fn label(&mut self, action: &'a Word, role: &str) -> Label {
        let name = action.text.trim_start_matches('\'');
        if crate::actions::check_co_action(action, self.reporter) && matches!(name, "t" | "tau") {
            self.reporter.error(action.span, format_args!("`{name}` cannot be {role}"));
        }
        self.intern_label(&action.text)
    }

    pub fn intern_label(&mut self, action: &str) -> Label {
        let name = action.trim_start_matches('\'');
        let channel = *self.channels.entry(name.to_owned()).or_insert_with(|| {
            self.program.channels.push(name.to_owned());
            self.program.channels.len() - 1
        });
        Label::action(channel).complement_if(name != action)
    }
}
