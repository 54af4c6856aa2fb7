//! Writes a state as a term of the language.

use super::context::Context;
use super::moves::Machine;
use super::program::{Code, CodeId, Named};
use super::term::{Shape, TermId};

/// Shared subterms can make the full text exponentially long, so it is cut here.
const MAX_LENGTH: usize = 2000;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Parallel,
    Prefix,
    Postfix,
}

/// Text, or something still to be written in a place that needs at least this binding.
#[derive(Clone)]
enum Piece {
    Text(String),
    Term(TermId, Binding),
    Code(CodeId, Binding),
    /// The scope of the innermost open `mu` ends here.
    Close,
}

/// The top operator of a term.
struct Phrase(Binding, Vec<Piece>);

impl Phrase {
    fn atom(text: &str) -> Self {
        Self(Binding::Postfix, vec![Piece::Text(text.to_owned())])
    }

    fn prefix(text: &str, next: CodeId) -> Self {
        Self(
            Binding::Prefix,
            vec![Piece::Text(format!("{text}.")), Piece::Code(next, Binding::Prefix)],
        )
    }

    fn list(binding: Binding, parts: impl Iterator<Item = Piece>) -> Self {
        let operator = Piece::Text(if binding == Binding::Sum { " + " } else { " | " }.to_owned());
        Self(
            binding,
            parts.take(MAX_LENGTH).flat_map(|part| [operator.clone(), part]).skip(1).collect(),
        )
    }

    fn followed_by(self, binding: Binding, text: String) -> Self {
        let mut pieces = self.at(binding);
        pieces.push(Piece::Text(text));
        Self(binding, pieces)
    }

    fn at(self, needed: Binding) -> Vec<Piece> {
        let Self(binding, mut pieces) = self;
        if binding < needed {
            pieces.insert(0, Piece::Text("(".to_owned()));
            pieces.push(Piece::Text(")".to_owned()));
        }
        pieces
    }
}

impl Machine {
    pub fn describe(&self, term: TermId) -> String {
        self.write(Piece::Term(term, Binding::Sum))
    }

    pub fn describe_code(&self, code: CodeId) -> String {
        self.write(Piece::Code(code, Binding::Sum))
    }

    fn write(&self, whole: Piece) -> String {
        let mut text = String::new();
        let (mut todo, mut open) = (vec![whole], Vec::new());
        while let Some(piece) = todo.pop() {
            match piece {
                _ if text.len() > MAX_LENGTH => return text + "…",
                Piece::Close => drop(open.pop()),
                Piece::Text(more) => text += &more,
                Piece::Term(term, needed) => {
                    todo.extend(self.term_phrase(term).at(needed).into_iter().rev())
                }
                Piece::Code(code, needed) => {
                    todo.extend(self.code_phrase(code, &mut open).at(needed).into_iter().rev())
                }
            }
        }
        text
    }

    fn term_phrase(&self, term: TermId) -> Phrase {
        let program = &self.terms.program;
        if term == TermId::NIL {
            return Phrase::atom("0");
        }
        if let Some(definition) = self.unfolding.definition_of(term) {
            return Phrase::atom(&program.definitions[definition].name);
        }
        // Flags do nothing, so they are left out of sums, and are `0` elsewhere.
        let is_flag = |term| self.terms.flag_of(term).is_some();
        let parts = self.terms.parts(term);
        if is_flag(term) || (!parts.is_empty() && parts.iter().all(|it| is_flag(it.term))) {
            return Phrase::atom("0");
        }
        let list = |binding| {
            let parts = parts.iter().filter(|it| binding != Binding::Sum || !is_flag(it.term));
            let copies = parts.flat_map(|it| std::iter::repeat_n(it.term, it.count as usize));
            Phrase::list(binding, copies.map(|part| Piece::Term(part, binding)))
        };
        let node = self.terms.node(term);
        let phrase = match node.shape {
            Shape::Prefix(guard, next) => Phrase::prefix(&program.write_guard(guard), next),
            Shape::State(number, state) => Phrase::atom(&program.automata[number].describe(state)),
            Shape::Sum => list(Binding::Sum),
            Shape::Parallel => list(Binding::Parallel),
        };
        self.phrase_within(node.context, phrase)
    }

    /// A `mu` variable means nothing outside its scope, so it is bound again unless it is `open`.
    fn name_phrase(&self, definition: usize, open: &mut Vec<usize>) -> Phrase {
        let program = &self.terms.program;
        let Named { name, body, is_variable, .. } = &program.definitions[definition];
        if !is_variable {
            return Phrase::atom(name);
        }
        // Out of their places, two variables of one name could capture each other.
        let namesakes = program.definitions[..definition].iter().any(|it| it.name == *name);
        let name = if namesakes { format!("{name}_{definition}") } else { name.clone() };
        if open.contains(&definition) {
            return Phrase::atom(&name);
        }
        open.push(definition);
        let mut phrase = Phrase::prefix(&format!("mu {name}"), *body);
        phrase.1.push(Piece::Close);
        phrase
    }

    fn code_phrase(&self, code: CodeId, open: &mut Vec<usize>) -> Phrase {
        let program = &self.terms.program;
        let list = |binding| {
            Phrase::list(binding, program.children(code).map(|it| Piece::Code(it, binding)))
        };
        match program.codes[code] {
            Code::Nil => Phrase::atom("0"),
            Code::Prefix(guard, next) => Phrase::prefix(&program.write_guard(guard), next),
            Code::Name(definition) => self.name_phrase(definition, open),
            Code::Automaton(number) => Phrase::atom(&program.automata[number].name),
            Code::Sum(_) => list(Binding::Sum),
            Code::Parallel(_) => list(Binding::Parallel),
            Code::Within(context, body) => self.phrase_within(
                context,
                Phrase(Binding::Postfix, vec![Piece::Code(body, Binding::Postfix)]),
            ),
        }
    }

    fn phrase_within(&self, context: Context, mut phrase: Phrase) -> Phrase {
        let spell = |label| self.terms.program.write_label(label);
        let (mut restricted, mut renamed) = (Vec::new(), Vec::new());
        for &(old, new) in self.terms.contexts.mapping(context).changes() {
            match new {
                Some(new) => renamed.push(format!("{}/{}", spell(new), spell(old))),
                None => restricted.push(spell(old)),
            }
        }
        if !restricted.is_empty() {
            phrase =
                phrase.followed_by(Binding::Postfix, format!(" \\ {{{}}}", restricted.join(", ")));
        }
        if !renamed.is_empty() {
            phrase = phrase.followed_by(Binding::Postfix, format!("[{}]", renamed.join(", ")));
        }
        if context.is_urgent() {
            phrase.followed_by(Binding::Parallel, " | 0".to_owned())
        } else {
            phrase
        }
    }
}
