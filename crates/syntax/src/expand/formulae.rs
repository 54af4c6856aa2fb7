//! The templates of a formula's equations and labels.

use super::{Mention, Template};
use crate::formula::{Equation, Fixpoint, Formula, Label};
use crate::mistake::Mistake;
use crate::spelling;
use crate::tree::Word;

/// `variable min= body`, where `fixpoint` is `min` or `max` in any case.
pub fn equation(
    variable: Word,
    fixpoint: &Word,
    body: Template<Formula>,
) -> Result<Template<Equation>, Mistake> {
    if let Formula::Constant(_) = Formula::named(variable.clone()) {
        let message = format!("`{}` is a constant, not a variable", variable.text);
        return Err(Mistake::new(variable.span, message));
    }
    let is_least = fixpoint.text.eq_ignore_ascii_case("min");
    let fixpoint = if is_least { Fixpoint::Least } else { Fixpoint::Greatest };
    Ok(body.map(move |body| Equation { variable: variable.clone(), fixpoint, body }))
}

/// A label that is one token. Outside a model that includes its indices, which are numbers.
pub fn bare_label(mut word: Word) -> Result<Template<Vec<Label>>, Mistake> {
    if word.text.contains('(') {
        word.text.retain(|it| !it.is_whitespace());
        if spelling::indices(&word.text).is_none() {
            let message =
                "an index is a number here, as in `at(1,2)`; put any other name in quotes";
            return Err(Mistake::new(word.span, message));
        }
    }
    Ok(labels(Mention::from(word).words(), false))
}

pub fn labels(words: Template<Vec<Word>>, is_quoted: bool) -> Template<Vec<Label>> {
    words.map(move |words| words.into_iter().map(|word| Label { word, is_quoted }).collect())
}
