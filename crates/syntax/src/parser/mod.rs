//! From text to a tree: runs the lexer, the grammar and the expansion.
//!
//! Each declaration is parsed by itself, so that an error in one hides none in the others.

mod declarations;
mod expected;
mod hints;
mod lookahead;
mod messages;
mod reader;

pub use reader::Reader;

use crate::expand::{self, Template, Written};
use crate::formula::Property;
use crate::lexer::{Token, tokenize, tokenize_formula};
use crate::mistake::Mistake;
use crate::pace::Pace;
use crate::tree::File;
use crate::{Diagnostics, Dialect, Parameters, Reporter, SourceFile, Span};

/// How deep parentheses may nest.
pub const MAX_NESTING: usize = 200;

/// What the grammar has read.
pub enum Phrase {
    Declaration(Written),
    Formula(Template<Property>),
    /// A list of indices, which is only read to see whether it is one.
    Indices,
}

/// Parses a model and expands its parameters.
///
/// ```
/// use timeveil_syntax::tree::Declaration;
/// use timeveil_syntax::{SourceFile, parse};
///
/// let file = parse(&SourceFile::new("lamp.tpa", "Lamp = on.t^3.off.Lamp;"))?;
/// assert!(matches!(&file.declarations[0], Declaration::Process(it) if it.name.text == "Lamp"));
/// # Ok::<(), timeveil_syntax::Diagnostics>(())
/// ```
///
/// # Errors
/// The first syntax error of each declaration that has one. If there are none, the errors of
/// expansion, such as a division by zero.
pub fn parse(source: &SourceFile) -> Result<File, Diagnostics> {
    parse_as(Dialect::Tpa, source)
}

/// [`parse`], for a model in any dialect.
///
/// ```
/// use timeveil_syntax::{Dialect, SourceFile, parse_as};
///
/// let lamp = SourceFile::new("lamp.tccs", "agent Lamp = on.3.off.Lamp;");
/// assert!(parse_as(Dialect::Tccs, &lamp).is_ok());
/// assert!(parse_as(Dialect::Ccs, &lamp).is_err());
/// ```
///
/// # Errors
/// As for [`parse`].
pub fn parse_as(dialect: Dialect, source: &SourceFile) -> Result<File, Diagnostics> {
    instantiate(dialect, source, &Parameters::new())
}

/// [`parse_as`], with other values for the model's constants. [`Parameters`] has an example.
///
/// # Errors
/// As for [`parse`], and if the model lacks a constant that is given a value.
pub fn instantiate(
    dialect: Dialect,
    source: &SourceFile,
    parameters: &Parameters,
) -> Result<File, Diagnostics> {
    instantiate_while(dialect, source, parameters, &|| true)
}

/// [`instantiate`], which asks `may_go_on` for each token and each name that it makes. It fails
/// soon after the answer is no.
pub fn instantiate_while(
    dialect: Dialect,
    source: &SourceFile,
    parameters: &Parameters,
    may_go_on: &dyn Fn() -> bool,
) -> Result<File, Diagnostics> {
    let mut pace = Pace::new(may_go_on);
    let tokens = tokenize(dialect, source.text(), &mut pace).map_err(|it| alone(source, it))?;
    let (mut reader, mut reporter) = (Reader::new(source.text(), dialect), Reporter::new(source));
    let (written, ambiguities) = declarations::read(&tokens, &mut reader, &mut pace, &mut reporter);
    drop(tokens);
    reporter.finish()?;
    let mut reporter = Reporter::new(source);
    let file = expand::file(&written, reader.into_names(), parameters, pace, &mut reporter);
    reporter.finish().map(|_| File { ambiguities, ..file })
}

/// Parses `X max= F; Y min= G; H`. `file_name` is only used in messages, and spans refer to
/// `SourceFile::new(file_name, text)`. Variables are not resolved.
///
/// ```
/// let property = timeveil_syntax::parse_formula("f", r#"X min= <"go(1)">tt or <->X; X"#)?;
/// assert_eq!(property.equations[0].variable.text, "X");
/// # Ok::<(), timeveil_syntax::Diagnostics>(())
/// ```
///
/// # Errors
/// The first syntax error.
pub fn parse_formula(file_name: &str, text: &str) -> Result<Property, Diagnostics> {
    let source = SourceFile::new(file_name, text);
    read_formula(source.text()).map_err(|it| alone(&source, it))
}

fn read_formula(text: &str) -> Result<Property, Mistake> {
    let mut pace = Pace::new(&|| true);
    let tokens = tokenize_formula(text, &mut pace)?;
    if let Some(&(start, _, end)) = tokens.iter().find(|it| it.1 == Token::Duration) {
        let message = "a formula outside a model counts in ticks, with no unit";
        return Err(Mistake::new(Span::new(start, end), message));
    }
    let mut reader = Reader::new(text, Dialect::Tpa);
    reader.check_tokens(&tokens)?;
    match reader.read(&tokens, &mut pace)? {
        Phrase::Formula(formula) => expand::alone(&formula, pace),
        Phrase::Declaration(_) | Phrase::Indices => unreachable!("the first token says formula"),
    }
}

fn alone(source: &SourceFile, mistake: Mistake) -> Diagnostics {
    Diagnostics::single(source, mistake.span, mistake.message)
}
