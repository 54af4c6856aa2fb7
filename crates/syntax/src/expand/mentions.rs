//! Names and actions with arguments, and the families that they stand for.

use super::{Expander, Expression, Interval, MAX_PARTS, PART_LENGTH, Template};
use crate::mistake::Mistake;
use crate::tree::Word;
use crate::{Span, spelling};

/// A name or an action with its arguments, which its span covers too.
pub struct Mention {
    pub word: Word,
    pub arguments: Vec<Argument>,
}

pub enum Argument {
    One(Expression),
    Range(Interval),
    Any,
}

impl From<Word> for Mention {
    fn from(word: Word) -> Self {
        Self { word, arguments: Vec::new() }
    }
}

impl Mention {
    /// `word(arguments)`, which ends at `end`.
    pub fn applied(word: Word, mut arguments: Vec<Argument>, end: usize) -> Self {
        arguments.shrink_to_fit();
        Self { word: Word { span: Span::new(word.span.start(), end), ..word }, arguments }
    }

    /// One action.
    pub fn action(self) -> Template<Word> {
        Template::new(move |it| {
            self.require_one()?;
            Ok(it.family(&self)?.remove(0))
        })
    }

    /// An action, a family of them, or the name of a set.
    pub fn family(self) -> Template<Vec<Word>> {
        Template::new(move |it| it.family(&self))
    }

    /// Text that may be anything.
    pub fn words(self) -> Template<Vec<Word>> {
        Template::new(move |it| it.words(&self))
    }

    fn require_one(&self) -> Result<(), Mistake> {
        if self.arguments.iter().all(|it| matches!(it, Argument::One(_))) {
            return Ok(());
        }
        Err(Mistake::new(self.word.span, "this names a family, but only one member can stand here"))
    }
}

impl Expander<'_> {
    pub fn process_name(&mut self, name: &Mention) -> Result<Word, Mistake> {
        name.require_one()?;
        Ok(self.process_names(name)?.remove(0))
    }

    pub fn process_names(&mut self, name: &Mention) -> Result<Vec<Word>, Mistake> {
        self.processes.check(name)?;
        let words = self.words(name)?;
        for word in &words {
            self.pace.step(word.span)?;
            self.processes.request(&word.text);
            if self.processes.is_overfull() {
                self.is_stopped = true;
                return Err(self.processes.overflow(word));
            }
        }
        Ok(words)
    }

    pub fn secret_name(&mut self, name: &Mention) -> Result<Word, Mistake> {
        name.require_one()?;
        Ok(self.secret_names(name)?.remove(0))
    }

    pub(super) fn secret_names(&mut self, name: &Mention) -> Result<Vec<Word>, Mistake> {
        if name.arguments.iter().any(|it| matches!(it, Argument::Any)) {
            let message = "`_` cannot stand here; give a range, as in `0..3`";
            return Err(Mistake::new(name.word.span, message));
        }
        self.secrets.check(name)?;
        let words = self.words(name)?;
        for word in &words {
            self.pace.step(word.span)?;
            self.secrets.request(&word.text);
            if self.secrets.is_overfull() {
                self.is_stopped = true;
                return Err(self.secrets.overflow(word));
            }
        }
        Ok(words)
    }

    fn family(&mut self, action: &Mention) -> Result<Vec<Word>, Mistake> {
        let Word { text, span } = &action.word;
        if !action.arguments.is_empty() && !spelling::takes_indices(text) {
            let hint = if text == "t" { "; a delay is written `t^3`" } else { "" };
            return Err(Mistake::new(*span, format!("`{text}` cannot have indices{hint}")));
        }
        let words = self.words(action)?;
        for channel in words.iter().map(|it| it.text.trim_start_matches('\'')) {
            if spelling::indices(channel).is_some() && !self.indexed_actions.contains(channel) {
                self.charge(2);
                self.pace.step(*span)?;
                self.indexed_actions.insert(channel.to_owned());
            }
        }
        Ok(words)
    }

    /// The words that a mention stands for: one for each value of its ranges. A `_` stays.
    fn words(&mut self, mention: &Mention) -> Result<Vec<Word>, Mistake> {
        let Mention { word: Word { text, span }, arguments } = mention;
        let weight = 1 + text.len() / PART_LENGTH + arguments.len() / 4;
        self.charge(weight);
        if arguments.is_empty() {
            return self.pace.step(*span).map(|()| vec![mention.word.clone()]);
        }
        let (mut ranges, mut total) = (Vec::new(), 1usize);
        for argument in arguments {
            let range = match argument {
                Argument::One(index) => self.value(index).map(|it| Some((it, it)))?,
                Argument::Range(range) => Some(self.range(range)?),
                Argument::Any => None,
            };
            total = total.saturating_mul(range.map_or(1, |it| (it.1 - it.0) as usize + 1));
            ranges.push(range);
        }
        self.parts += (total - 1).saturating_mul(weight).min(MAX_PARTS + 1);
        self.check_size(*span)?;
        let word = |number| {
            self.pace.step(*span)?;
            Ok(Word { text: spelling::indexed(text, &nth(&ranges, number)), span: *span })
        };
        (0..total).map(word).collect()
    }

    /// Replaces each name with a `_` by the instances of processes that fit it.
    pub(super) fn members(&mut self, names: &[Word]) -> Result<Vec<Word>, Mistake> {
        let mut members = Vec::new();
        for name in names {
            let Some(family) = spelling::Family::new(&name.text) else {
                members.push(name.clone());
                continue;
            };
            let before = members.len();
            for (text, fits) in family.search(self.processes.names()) {
                self.parts += 1;
                self.pace.step(name.span)?;
                if fits {
                    members.push(Word { text: text.to_owned(), span: name.span });
                }
            }
            self.check_size(name.span)?;
            if members.len() == before {
                let message = format!("no process that the model uses fits `{}`", name.text);
                return Err(Mistake::new(name.span, message));
            }
        }
        Ok(members)
    }
}

/// The tuple with this number, where the last place changes fastest.
fn nth(ranges: &[Option<(i64, i64)>], mut number: usize) -> Vec<Option<i64>> {
    let digit = |range: &Option<(i64, i64)>| {
        let (first, last) = (*range)?;
        let size = (last - first) as usize + 1;
        let offset = number % size;
        number /= size;
        Some(first + offset as i64)
    };
    let mut tuple: Vec<_> = ranges.iter().rev().map(digit).collect();
    tuple.reverse();
    tuple
}
