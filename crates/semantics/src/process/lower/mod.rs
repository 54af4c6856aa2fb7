//! From the tree to a [`Program`]: resolves names, and refuses unguarded recursion.

mod link;
mod operators;
mod prefixes;

use rustc_hash::{FxHashMap, FxHashSet};
use timeveil_automata::Stop;
use timeveil_syntax::tree::{Process, ProcessView, Word};
use timeveil_syntax::{Dialect, Reporter, Span};

pub(crate) use self::link::ImportedProcess;
use super::context::Contexts;
use super::label::Label;
use super::program::{Code, CodeId, Named, Program, Site};
use crate::naming::{Names, Use, cycles};
use crate::pace::Pace;

/// What the processes of a file may say, and what their `tau` means.
#[derive(Clone, Copy)]
pub(crate) struct Conventions {
    pub dialect: Dialect,
    pub urgent_tau: bool,
}

/// What a declared process is.
pub(crate) enum Body {
    Term(Process),
    Import(ImportedProcess),
}

/// The program must not be run if this reports an error. `delay_spans` place each `t^n` in order.
pub(crate) fn lower(
    processes: &[Body],
    delay_spans: &[Span],
    names: &Names,
    conventions: Conventions,
    reporter: &mut Reporter,
    pace: &Pace<'_>,
) -> Result<Program, Stop> {
    let program = Program {
        codes: Vec::new(),
        facts: Vec::new(),
        definitions: Vec::new(),
        declared: processes.len(),
        automata: Vec::new(),
        channels: Vec::new(),
        contexts: Contexts::new(),
        dialect: conventions.dialect,
        flags: FxHashMap::default(),
        sites: Vec::new(),
        has_ranges: false,
    };
    let mut lowering = Lowering {
        program,
        tau: if conventions.urgent_tau { Label::URGENT_TAU } else { Label::TAU },
        names,
        reporter,
        pace,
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
        pace.spend(1)?;
    }
    for (owner, process) in processes.iter().enumerate() {
        let place = Place { owner, guarded: false };
        let body = match process {
            Body::Term(Process::Name(alias)) => lowering.name(alias, place),
            Body::Term(term) => lowering.process(term, place),
            Body::Import(loaded) => lowering.import(names.text(owner), loaded),
        };
        lowering.define(owner, body);
        pace.spend(1)?;
    }
    Ok(lowering.finish())
}

/// Where a term stands: in which definition, and whether a prefix comes before it there.
#[derive(Clone, Copy)]
struct Place {
    owner: usize,
    guarded: bool,
}

struct Lowering<'a, 'b> {
    program: Program,
    /// What `tau` stands for in a prefix.
    tau: Label,
    names: &'a Names,
    reporter: &'a mut Reporter,
    pace: &'a Pace<'b>,
    codes: FxHashMap<Code, CodeId>,
    channels: FxHashMap<String, usize>,
    /// The definitions of the `mu` variables in scope, innermost last.
    variables: FxHashMap<&'a str, Vec<usize>>,
    /// For each definition, the names that it uses unguarded.
    unguarded: Vec<Vec<Use>>,
    /// The channels of prefixes and of new names.
    performed: FxHashSet<Label>,
    /// The channels that are restricted or renamed.
    operated_on: Vec<(Label, &'a Word)>,
    /// The names that stand under an operator.
    in_terms: Vec<(CodeId, &'a Word)>,
    /// Where each `t^n` that is still ahead stands.
    delay_spans: std::slice::Iter<'a, Span>,
    /// The `t` prefix that was lowered last, until it is given a site.
    latest_delay: Option<(CodeId, Span)>,
}

impl<'a> Lowering<'a, '_> {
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
        let mut causes = FxHashMap::default();
        for &(code, Word { text, span, .. }) in &self.in_terms {
            if let Code::Automaton(number) = codes[facts[code].resolved]
                && let Some(cause) =
                    causes.entry(number).or_insert_with(|| automata[number].automaton.unfitness())
            {
                let message =
                    format_args!("`{text}` can be a plant, but no part of a term: {cause}");
                self.reporter.error(*span, message);
            }
        }
    }

    fn intern(&mut self, code: Code) -> CodeId {
        *self.codes.entry(code).or_insert_with_key(|code| {
            self.program.codes.push(code.clone());
            self.program.codes.len() - 1
        })
    }

    fn declare(&mut self, name: String, is_variable: bool) -> usize {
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
        if !self.pace.allows(1) {
            return self.intern(Code::Nil);
        }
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
}
