//! A formula's text as a [`Formula`], to be checked on the states of a system.

use timeveil_automata::{Actions, Alphabet, Fixpoint, Formula, FormulaId, Modality, Symbol};
use timeveil_syntax::formula::{self as tree, Label, Property, Step, StepView};
use timeveil_syntax::{Diagnostic, Diagnostics, Reporter, SourceFile, did_you_mean};

use super::equations::{Equations, Node, labels};

/// How many one-tick modalities the delays of a formula may stand for, all together.
const MAX_TICKS: u64 = 1_000_000;

/// Reads `X max= F; Y min= G; H` as a formula over `alphabet`. `file_name` is only used in messages.
///
/// A bare `tau` is the silent action, and `"tau"` and `"t"` are ordinary events. A label that the
/// alphabet lacks matches nothing, as does a delay if it has no tick: see [`formula_warnings`].
///
/// ```
/// use timeveil_semantics::{Model, compile_formula, formula_warnings};
///
/// let model = Model::parse("lamp.tpa", "Lamp = on.off.Lamp;")?;
/// compile_formula("live", "X max= <on, off>tt and [-]X; X", model.alphabet())?;
/// let warnings = formula_warnings("typo", "<oft>tt", model.alphabet());
/// assert_eq!(warnings[0].message(), "the system has no action `oft`; did you mean `off`?");
/// # Ok::<(), timeveil_semantics::Diagnostics>(())
/// ```
///
/// # Errors
/// A syntax error, a variable that is undefined or defined twice, a cycle through both `min=` and
/// `max=`, or delays that add up to over a million ticks.
pub fn compile_formula(
    file_name: &str,
    text: &str,
    alphabet: &Alphabet,
) -> Result<Formula, Diagnostics> {
    let property = timeveil_syntax::parse_formula(file_name, text)?;
    let mut reporter = Reporter::new(&SourceFile::new(file_name, text));
    let equations = Equations::resolve(&property, &mut reporter);
    let mut ticks = 0;
    let too_long = delays(&equations).find(|&(_, most)| {
        ticks += u64::from(most);
        ticks > MAX_TICKS
    });
    if let Some((modality, _)) = too_long {
        let message =
            format_args!("the delays of a formula may add up to {MAX_TICKS} ticks at most");
        reporter.error(modality.span, message);
    }
    reporter.finish()?;
    Ok(Builder { formula: Formula::new(), alphabet }.build(&property, &equations))
}

/// The labels and delays of a formula that match nothing in `alphabet`, which are usually typos.
/// A text that does not parse has no warnings.
pub fn formula_warnings(file_name: &str, text: &str, alphabet: &Alphabet) -> Vec<Diagnostic> {
    let Ok(property) = timeveil_syntax::parse_formula(file_name, text) else { return Vec::new() };
    let mut reporter = Reporter::new(&SourceFile::new(file_name, text));
    let mut warned = rustc_hash::FxHashSet::default();
    for label in labels(&property) {
        let name = &label.word.text;
        if symbol(label, alphabet).is_none() && warned.insert(name) {
            let hint = did_you_mean(name, alphabet.symbols().map(|it| alphabet.name(it)));
            let message = format_args!("the system has no action `{name}`{hint}");
            reporter.warning(label.word.span, message);
        }
    }
    let equations = Equations::resolve(&property, &mut reporter);
    let first = delays(&equations).filter(|it| it.1 > 0).map(|it| it.0.span).min();
    if let (Some(span), None) = (first, alphabet.tick()) {
        reporter.warning(span, "the system has no time, so no tick ever passes");
    }
    reporter.finish().unwrap_or_default()
}

/// Each timed modality, with the most ticks that it speaks of.
fn delays<'a>(equations: &Equations<'a>) -> impl Iterator<Item = (&'a tree::Modality, u32)> {
    equations.nodes.iter().filter_map(|node| match *node {
        Node::Modal(modality @ tree::Modality { step: Step::Delay(_, most), .. }, _) => {
            Some((modality, *most))
        }
        _ => None,
    })
}

fn symbol(label: &Label, alphabet: &Alphabet) -> Option<Symbol> {
    match (label.word.text.as_str(), label.is_quoted) {
        ("tau", false) => Some(Symbol::SILENT),
        ("t", true) => alphabet.symbol("t").filter(|&it| alphabet.tick() != Some(it)),
        (name, _) => alphabet.symbol(name),
    }
}

struct Builder<'a> {
    formula: Formula,
    alphabet: &'a Alphabet,
}

impl Builder<'_> {
    /// The variables come first, and every other node after its operands.
    fn build(mut self, property: &Property, equations: &Equations<'_>) -> Formula {
        let mut ids: Vec<FormulaId> = Vec::with_capacity(equations.nodes.len());
        for (number, node) in equations.nodes.iter().enumerate() {
            let id = match node {
                Node::Variable(_) => {
                    self.formula.variable(match property.equations[number].fixpoint {
                        tree::Fixpoint::Least => Fixpoint::Least,
                        tree::Fixpoint::Greatest => Fixpoint::Greatest,
                    })
                }
                Node::Constant(value) => self.formula.constant(*value),
                Node::And(parts) => self.formula.and(parts.iter().map(|&it| ids[it])),
                Node::Or(parts) => self.formula.or(parts.iter().map(|&it| ids[it])),
                Node::Modal(modality, body) => self.modal(modality, ids[*body]),
            };
            ids.push(id);
        }
        for (node, &id) in equations.nodes.iter().zip(&ids) {
            if let Node::Variable(body) = *node {
                self.formula.define(id, ids[body]);
            }
        }
        self.formula.set_top(ids[equations.top]);
        self.formula
    }

    fn modal(&mut self, written: &tree::Modality, body: FormulaId) -> FormulaId {
        let actions = match written.step.view() {
            StepView::Any => Actions::All,
            StepView::Labels(labels) => {
                labels.iter().filter_map(|it| symbol(it, self.alphabet)).collect()
            }
            StepView::Delay(least, most) => return self.delay(written, (*least, *most), body),
        };
        self.step(written, actions, body)
    }

    /// One chain of ticks, of which each link in the range is an operand.
    fn delay(&mut self, written: &tree::Modality, range: (u32, u32), body: FormulaId) -> FormulaId {
        let mut chain = vec![body];
        for ticks in 0..range.1 as usize {
            chain.push(self.step(
                written,
                self.alphabet.tick().into_iter().collect(),
                chain[ticks],
            ));
        }
        match chain[range.0 as usize..] {
            [only] => only,
            ref links if written.is_box => self.formula.and(links.iter().copied()),
            ref links => self.formula.or(links.iter().copied()),
        }
    }

    fn step(&mut self, written: &tree::Modality, actions: Actions, body: FormulaId) -> FormulaId {
        let modality =
            if written.is_box { Modality::every(actions) } else { Modality::diamond(actions) };
        self.formula.modal(modality.weak(written.is_weak), body)
    }
}
