//! Cuts a file into declarations, parses each, and words the errors.

use lalrpop_util::ParseError;

use crate::expand::expand;
use crate::fold::{Folded, Globals, fold};
use crate::grammar::DeclarationParser;
use crate::lexer::{KEYWORDS, Lexeme, MAX_TOKENS, Token, group_length, tokenize};
use crate::template::Declaration;
use crate::tree::{File, Word};
use crate::{Diagnostics, Dialect, Parameters, Reporter, SourceFile, Span, caal, did_you_mean};

/// How deep parentheses may nest.
pub const MAX_NESTING: usize = 200;

/// An error that the grammar alone does not find.
#[derive(Debug)]
pub struct Mistake(pub(crate) Span, pub(crate) String);

impl Mistake {
    pub(crate) fn too_deep(span: Span) -> Self {
        let advice = "give an inner part a name of its own";
        Self(span, format!("parentheses nest over {MAX_NESTING} deep; {advice}"))
    }

    pub(crate) fn too_large(span: Span, limit: i64) -> Self {
        Self(span, format!("this number is too large: the limit is {limit}"))
    }

    pub(crate) fn repeated(kind: &str, name: &Word) -> Self {
        Self(name.span, format!("the {kind} `{}` is already defined", name.text))
    }

    pub(crate) fn empty_range(span: Span, least: i64, most: i64) -> Self {
        Self(span, format!("this range is empty: {least} is more than {most}"))
    }
}

type Failure<'a> = ParseError<usize, Token<'a>, Mistake>;

/// The value of the digits at `span`.
pub(crate) fn number(text: &str, span: Span) -> Result<u32, Mistake> {
    let too_large = |_| Mistake::too_large(span, u32::MAX.into());
    text[span.start()..span.end()].parse().map_err(too_large)
}

/// Parses a model and expands its parameters. The errors are the first of each declaration that has one.
pub fn parse(source: &SourceFile) -> Result<File, Diagnostics> {
    parse_as(Dialect::Tpa, source)
}

/// [`parse`], for a model in any dialect.
pub fn parse_as(dialect: Dialect, source: &SourceFile) -> Result<File, Diagnostics> {
    instantiate(dialect, source, &Parameters::new())
}

/// [`parse_as`], with other values for the model's constants.
pub fn instantiate(
    dialect: Dialect,
    source: &SourceFile,
    parameters: &Parameters,
) -> Result<File, Diagnostics> {
    let declarations = read(dialect, source)?;
    let mut reporter = Reporter::new(source);
    let file = expand(&declarations, parameters, &mut reporter);
    reporter.finish().map(|_| file)
}

fn read(dialect: Dialect, source: &SourceFile) -> Result<Vec<Declaration>, Diagnostics> {
    let text = source.text();
    let tokens = if dialect == Dialect::Tpa { tokenize(text) } else { caal::tokenize(text) };
    if let Some(&(start, _, end)) = tokens.get(MAX_TOKENS) {
        let message = format_args!(
            "the model is over the limit of {MAX_TOKENS} tokens; import a large plant as an automaton"
        );
        return Err(Diagnostics::single(source, Span::new(start, end), message));
    }
    let pieces = split_declarations(&tokens);
    let (parser, globals) = (DeclarationParser::new(), Globals::new(text, &pieces));
    let declaration = |tokens| {
        let mistake = too_deep(tokens).map(Mistake::too_deep);
        mistake.or_else(|| misplaced_delay(tokens, dialect)).map_or(Ok(()), Err)?;
        let (tokens, folded) = match dialect {
            Dialect::Tpa => fold(text, tokens, &globals)?,
            _ => (tokens.to_vec(), Folded::default()),
        };
        parser.parse(text, &folded, tokens.iter().copied().map(Ok)).map_err(|failure| {
            let (span, message) = Failed { tokens: &tokens, text, dialect }.explain(failure);
            Mistake(span, message)
        })
    };
    let mut reporter = Reporter::new(source);
    let mut declarations = Vec::new();
    for outcome in pieces.iter().copied().map(declaration) {
        match outcome {
            Ok(declaration) => declarations.push(declaration),
            Err(Mistake(span, message)) => reporter.error(span, message),
        }
    }
    reporter.finish().map(|_| declarations)
}

pub(crate) fn list_or_single<T>(items: Vec<T>, list: fn(Vec<T>) -> T) -> T {
    <[T; 1]>::try_from(items).map_or_else(list, |[single]| single)
}

/// Cuts where declarations start, not where they end, so a missing `;` or `}` spoils only one.
fn split_declarations<'t, 'a>(tokens: &'t [Lexeme<'a>]) -> Vec<&'t [Lexeme<'a>]> {
    let mut starts: Vec<usize> =
        (0..tokens.len()).filter(|&at| at == 0 || starts_declaration(tokens, at)).collect();
    starts.push(tokens.len());
    starts.windows(2).map(|pair| &tokens[pair[0]..pair[1]]).collect()
}

fn starts_declaration(tokens: &[Lexeme<'_>], at: usize) -> bool {
    use Token::*;
    let token = |index: usize| tokens.get(index).map_or(Stray, |lexeme| lexeme.1);
    let ends_count = at > 1 && !matches!(token(at - 2), Semicolon | OpenBrace);
    let after_end = token(at - 1) == Semicolon || (token(at - 1) == CloseBrace && !ends_count);
    let has_parameters = |name: usize| {
        // Parameters are few, and looking to the end of each group would be quadratic.
        let ahead = &tokens[name + 1..tokens.len().min(name + 2 * MAX_NESTING + 4)];
        token(name + 1 + group_length(ahead)) == Equals
    };
    match (token(at), token(at + 1), token(at + 2)) {
        (Keyword("secret"), Name(_), OpenParen) => has_parameters(at + 1),
        (Name(_), OpenParen, _) => {
            !matches!(token(at - 1), Keyword(_) | Word(_)) && has_parameters(at)
        }
        (_, _, OpenBrace) if matches!(token(at + 3), Number(_) | Zero | Formula) => false,
        (Keyword("secret" | "observer" | "set" | "import" | "const"), _, Equals)
        | (Keyword("observer" | "problem"), _, OpenBrace) => true,
        (Keyword("option" | "const"), ..)
        | (Word(_), Equals, _)
        | (Word(_), _, Equals | OpenBrace) => after_end,
        (Name(_), Equals, _) => !matches!(token(at - 1), Keyword(_) | Word(_)),
        _ => false,
    }
}

fn too_deep(tokens: &[Lexeme<'_>]) -> Option<Span> {
    let mut depth = 0usize;
    tokens.iter().find_map(|&(start, token, end)| {
        match token {
            Token::OpenParen => depth += 1,
            Token::CloseParen => depth = depth.saturating_sub(1),
            _ => {}
        }
        (depth > MAX_NESTING).then(|| Span::new(start, end))
    })
}

fn misplaced_delay(tokens: &[Lexeme<'_>], dialect: Dialect) -> Option<Mistake> {
    let &(start, _, end) =
        tokens.iter().find(|it| dialect == Dialect::Ccs && it.1 == Token::Pause)?;
    let message = "CCS has no time; a model with delays is TCCS, in a `.tccs` file";
    Some(Mistake(Span::new(start, end), message.to_owned()))
}

/// A declaration that the grammar refused.
#[derive(Clone, Copy)]
struct Failed<'a> {
    tokens: &'a [Lexeme<'a>],
    text: &'a str,
    dialect: Dialect,
}

impl Failed<'_> {
    fn explain(self, failure: Failure<'_>) -> (Span, String) {
        let Self { tokens, text, dialect } = self;
        match failure {
            ParseError::User { error: Mistake(span, message) } => (span, message),
            ParseError::UnrecognizedEof { location, expected } => {
                let start = tokens.last().map_or(location, |last| last.0);
                let (expected, last) = (Expected::new(&expected, dialect), &text[start..location]);
                (
                    Span::new(start, location),
                    format!("expected {} after `{last}`", expected.closer()),
                )
            }
            ParseError::UnrecognizedToken { token, expected } => {
                let span = Span::new(token.0, token.2);
                (span, self.unexpected(token, &Expected::new(&expected, dialect)))
            }
            ParseError::ExtraToken { token } => {
                (Span::new(token.0, token.2), self.unexpected(token, &Expected::new(&[], dialect)))
            }
            ParseError::InvalidToken { location } => {
                (Span::new(location, location), "unexpected character".to_owned())
            }
        }
    }

    fn unexpected(self, found: Lexeme<'_>, expected: &Expected) -> String {
        let Self { tokens, text, dialect } = self;
        let (start, token, end) = found;
        let spelling = text.get(start..end).unwrap_or_default();
        if expected.has("formula") {
            return "this formula has no closing `}`".to_owned();
        }
        if token == Token::Stray && spelling.trim_start_matches('\'').starts_with('"') {
            return match dialect {
                Dialect::Tpa => "this quote is not closed on its line".to_owned(),
                _ => "CAAL has no names in quotes".to_owned(),
            };
        }
        if matches!(token, Token::Stray | Token::Operator) && spelling.chars().count() == 1 {
            let hint = match dialect {
                _ if !"#%".contains(spelling) => "",
                Dialect::Tpa => "; a comment starts with `//`",
                _ => "; a comment starts with `*`",
            };
            let shown =
                if spelling == "'" { spelling.into() } else { spelling.escape_debug().to_string() };
            return format!("unexpected character `{shown}`{hint}");
        }
        let keywords = expected.0.iter().map(String::as_str).filter(|word| KEYWORDS.contains(word));
        let near = did_you_mean(spelling, keywords).to_string();
        let previous = tokens.iter().take_while(|lexeme| lexeme.0 < start).last();
        let hint = match (token, previous) {
            (Token::Word(_) | Token::Name(_), _) if !near.is_empty() => &near,
            (Token::Word(_), _) if expected.has("name") => "; a name starts with a capital letter",
            (Token::Name(_), _) if expected.has("action") => {
                "; an action starts with a small letter"
            }
            (Token::Dot, Some((_, Token::Name(_), _))) => "; only an action can stand before `.`",
            (Token::Slash, _) if text[start..].starts_with("//") => "; a comment starts with `*`",
            (Token::Semicolon, _)
                if expected.0 == ["."] || expected.has("^") && expected.has(".") =>
            {
                "; a process ends in `0` or a name"
            }
            _ => "",
        };
        format!("expected {}, found `{spelling}`{hint}", expected.list())
    }
}

/// The terminals that would only lengthen a message.
const UNSPOKEN: [&str; 10] =
    ["Nil", "pause", "expression", "arguments", "if", "else if", "else", "sum", "par", "for"];

/// The terminals that the parser could have taken.
struct Expected(Vec<String>);

impl Expected {
    fn new(quoted: &[String], dialect: Dialect) -> Self {
        let mut all =
            Self(quoted.iter().map(|t| t.trim_matches('"').replace("\\\\", "\\")).collect());
        if all.has("action") {
            let is_action =
                |t: &str| KEYWORDS.contains(&t) || ["t", "tau", "co-action", "quoted"].contains(&t);
            all.0.retain(|terminal| !is_action(terminal));
        }
        if all.has("end") {
            all.0.retain(|terminal| terminal != "end");
            all.0.push(";".to_owned());
        }
        if all.has("number") {
            all.0.retain(|terminal| terminal != "0");
        }
        all.0.retain(|terminal| !UNSPOKEN.contains(&terminal.as_str()));
        if dialect != Dialect::Tpa {
            all.0.retain(|it| it == "set" || !(it == "mu" || KEYWORDS.contains(&it.as_str())));
        }
        all
    }

    fn has(&self, terminal: &str) -> bool {
        self.0.iter().any(|known| known == terminal)
    }

    /// What would end the declaration, or else all that could continue it.
    fn closer(&self) -> String {
        let closer = [";", "}", ")"].into_iter().find(|closer| self.has(closer));
        closer.map_or_else(|| self.list(), |closer| format!("`{closer}`"))
    }

    fn list(&self) -> String {
        let describe = |terminal: &String| match terminal.as_str() {
            "action" => "an action".to_owned(),
            "quoted" => "a name in quotes".to_owned(),
            "subject" => "an action before `within`".to_owned(),
            "formula" => "a formula and `}`".to_owned(),
            "name" | "number" => format!("a {terminal}"),
            _ => format!("`{terminal}`"),
        };
        match self.0.iter().map(describe).collect::<Vec<_>>().as_slice() {
            [] => "a new declaration".to_owned(),
            [only] => only.clone(),
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }
}
