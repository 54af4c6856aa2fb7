//! Reads formulae. They have CAAL's words, in which `-`, `?` and `'` are letters, so they cannot
//! share the tokens of a model.

use logos::Logos;

use crate::formula::{Equation, Fixpoint, Formula, Label, Modality, Property, Step};
use crate::parser::{Mistake, list_or_single, number};
use crate::spelling::{close_quote, indices, unquote};
use crate::tree::Word;
use crate::{Diagnostics, MAX_NESTING, SourceFile, Span};

/// Parses `X max= F; Y min= G; H`. `file_name` is only used in messages, and spans refer to
/// `SourceFile::new(file_name, text)`. Variables are not resolved.
///
/// ```
/// let property = timeveil_syntax::parse_formula("f", r#"X min= <"go(1)">tt or <->X; X"#)?;
/// assert_eq!(property.equations[0].variable.text, "X");
/// # Ok::<(), timeveil_syntax::Diagnostics>(())
/// ```
pub fn parse_formula(file_name: &str, text: &str) -> Result<Property, Diagnostics> {
    let source = SourceFile::new(file_name, text);
    read(source.text(), Span::new(0, source.text().len()), &mut standardize)
        .map_err(|Mistake(span, message)| Diagnostics::single(&source, span, message))
}

/// Outside a model there are no constants, so indices are numbers.
fn standardize(label: &mut Word) -> Result<(), Mistake> {
    label.text.retain(|it| !it.is_whitespace());
    let message = "an index is a number here, as in `at(1,2)`; put any other name in quotes";
    indices(&label.text).map(|_| ()).ok_or_else(|| Mistake(label.span, message.to_owned()))
}

/// The longest formula, which bounds the memory of its tree.
const MAX_BYTES: usize = 8 << 20;

/// What is done with each label that has indices.
type OnIndexed<'a> = &'a mut dyn FnMut(&mut Word) -> Result<(), Mistake>;

/// Parses the part `span` of `text`.
pub(crate) fn read<'a>(
    text: &'a str,
    span: Span,
    on_indexed: OnIndexed<'a>,
) -> Result<Property, Mistake> {
    if span.end() - span.start() > MAX_BYTES {
        let start = Span::new(span.start(), span.start());
        return Err(Mistake(start, "the formula is over the limit of 8 MiB".to_owned()));
    }
    let place = |at| span.start() + at;
    let tokens = Token::lexer(&text[span.start()..span.end()]).spanned().map(|(token, range)| {
        (token.unwrap_or(Token::Stray), Span::new(place(range.start), place(range.end)))
    });
    let end = (Token::End, Span::new(span.end(), span.end()));
    Parser { text, tokens: tokens.chain([end]).collect(), at: 0, depth: 0, on_indexed }.property()
}

/// How long the formula at the start of `text` is, if a `}` ends it.
pub(crate) fn length(text: &str) -> Option<usize> {
    let mut tokens = Token::lexer(text).spanned();
    tokens.find(|(token, _)| *token == Ok(Token::CloseBrace)).map(|(_, range)| range.start)
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\f\u{a0}]+")]
#[logos(skip r"(//|\*)[^\n]*")]
enum Token {
    #[regex(r"[A-Z][A-Za-z0-9?!_'#^-]*")]
    Name,
    #[regex(r"'?[a-z][A-Za-z0-9?!_'#^-]*", take_indices)]
    Word,
    #[token("\"", close_quote)]
    Quoted,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[<>\[\]();,=-]")]
    Punctuation,
    #[token("}")]
    CloseBrace,
    Stray,
    End,
}

/// Extends an action over the parentheses that touch it, in which `*` starts no comment.
fn take_indices(lexer: &mut logos::Lexer<'_, Token>) {
    if !lexer.remainder().starts_with('(') || matches!(lexer.slice(), "and" | "or") {
        return;
    }
    let mut depth = 0;
    let last = lexer.remainder().bytes().position(|byte| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        depth == 0 || b"};\n".contains(&byte)
    });
    lexer.bump(last.map_or(lexer.remainder().len(), |at| at + usize::from(depth == 0)));
}

struct Parser<'a> {
    text: &'a str,
    /// The last is [`Token::End`], which is never passed.
    tokens: Vec<(Token, Span)>,
    at: usize,
    depth: usize,
    on_indexed: OnIndexed<'a>,
}

impl<'a> Parser<'a> {
    fn property(mut self) -> Result<Property, Mistake> {
        let mut equations = Vec::new();
        while let Some(fixpoint) = self.fixpoint_ahead() {
            let variable = self.word();
            if constant(&variable.text).is_some() {
                let message = format!("`{}` is a constant, not a variable", variable.text);
                return Err(Mistake(variable.span, message));
            }
            self.at += 1;
            self.expect("=", "`=`")?;
            equations.push(Equation { variable, fixpoint, body: self.disjunction()? });
            self.expect(";", "`and`, `or` or `;`")?;
        }
        let top = self.disjunction()?;
        if self.spelling(0) == "=" {
            return Err(self.expected("`min=` or `max=`"));
        }
        let more = if self.eat(";") { "nothing after the top formula" } else { "`and` or `or`" };
        if self.token() != Token::End {
            return Err(self.expected(more));
        }
        Ok(Property { equations, top })
    }

    fn fixpoint_ahead(&self) -> Option<Fixpoint> {
        match (self.token(), self.spelling(1).to_lowercase().as_str()) {
            (Token::Name, "min") => Some(Fixpoint::Least),
            (Token::Name, "max") => Some(Fixpoint::Greatest),
            _ => None,
        }
    }

    fn disjunction(&mut self) -> Result<Formula, Mistake> {
        Ok(list_or_single(self.list("or", Self::conjunction)?, Formula::Or))
    }

    fn conjunction(&mut self) -> Result<Formula, Mistake> {
        Ok(list_or_single(self.list("and", Self::modal)?, Formula::And))
    }

    fn modal(&mut self) -> Result<Formula, Mistake> {
        let mut modalities = Vec::new();
        while matches!(self.spelling(0), "<" | "[") {
            modalities.push(self.modality()?);
        }
        let body = self.atom()?;
        Ok(if modalities.is_empty() { body } else { Formula::Modal(modalities, Box::new(body)) })
    }

    fn atom(&mut self) -> Result<Formula, Mistake> {
        if let Some(value) = constant(self.spelling(0)) {
            self.at += 1;
            return Ok(Formula::Constant(value));
        }
        if self.token() == Token::Name {
            return Ok(Formula::Variable(self.word()));
        }
        if self.depth == MAX_NESTING && self.spelling(0) == "(" {
            return Err(Mistake::too_deep(self.span()));
        }
        self.expect("(", "a formula: `tt`, `ff`, a variable, `<`, `[` or `(`")?;
        self.depth += 1;
        let inner = self.disjunction()?;
        self.depth -= 1;
        self.expect(")", "`and`, `or` or `)`")?;
        Ok(inner)
    }

    fn modality(&mut self) -> Result<Modality, Mistake> {
        let start = self.span().start();
        let is_box = self.spelling(0) == "[";
        let (open, close) = if is_box { ("[", "]") } else { ("<", ">") };
        self.at += 1;
        let is_weak = self.eat(open);
        let step = self.step()?;
        for _ in 0..=usize::from(is_weak) {
            self.expect(close, &format!("`{close}`"))?;
        }
        let span = Span::new(start, self.tokens[self.at - 1].1.end());
        Ok(Modality { is_box, is_weak, step, span })
    }

    fn step(&mut self) -> Result<Step, Mistake> {
        if self.eat("-") {
            return Ok(Step::Any);
        }
        if self.token() != Token::Number {
            return self.list(",", Self::label).map(Step::Labels);
        }
        let start = self.span().start();
        let least = self.number()?;
        let most = if self.eat(",") { self.number()? } else { least };
        if least > most {
            return Err(Mistake::empty_range(
                Span::new(start, self.span().start()),
                least.into(),
                most.into(),
            ));
        }
        Ok(Step::Delay(least, most))
    }

    fn number(&mut self) -> Result<u32, Mistake> {
        if self.token() != Token::Number {
            return Err(self.expected("a number"));
        }
        number(self.text, self.word().span)
    }

    fn label(&mut self) -> Result<Label, Mistake> {
        match self.token() {
            Token::Word | Token::Name => {
                let mut word = self.word();
                if word.text.contains('(') {
                    (self.on_indexed)(&mut word)?;
                }
                Ok(Label { word, is_quoted: false })
            }
            Token::Quoted => {
                let Word { text, span } = self.word();
                Ok(Label { word: Word { text: unquote(&text), span }, is_quoted: true })
            }
            _ => Err(self.expected("an action")),
        }
    }

    fn list<T>(
        &mut self,
        separator: &str,
        item: fn(&mut Self) -> Result<T, Mistake>,
    ) -> Result<Vec<T>, Mistake> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn token(&self) -> Token {
        self.tokens[self.at].0
    }

    fn span(&self) -> Span {
        self.tokens[self.at].1
    }

    fn spelling(&self, ahead: usize) -> &'a str {
        let token = self.tokens.get(self.at + ahead);
        token.and_then(|(_, span)| self.text.get(span.start()..span.end())).unwrap_or("")
    }

    fn word(&mut self) -> Word {
        let word = Word { text: self.spelling(0).to_owned(), span: self.span() };
        self.at += 1;
        word
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let is_next = self.spelling(0) == spelling;
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, spelling: &str, wanted: &str) -> Result<(), Mistake> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(wanted)) }
    }

    fn expected(&self, wanted: &str) -> Mistake {
        let found = match self.token() {
            Token::End => "the end of the formula".to_owned(),
            Token::Stray if self.spelling(0).starts_with('"') => "an unclosed quote".to_owned(),
            Token::Stray => format!("`{}`", self.spelling(0).escape_debug()),
            _ => format!("`{}`", self.spelling(0)),
        };
        Mistake(self.span(), format!("expected {wanted}, found {found}"))
    }
}

fn constant(spelling: &str) -> Option<bool> {
    match spelling {
        "tt" | "T" => Some(true),
        "ff" | "F" => Some(false),
        _ => None,
    }
}
