//! The actions that observers, secrets and problems name.

use timeveil_automata::{Alphabet, Symbol};
use timeveil_syntax::Reporter;
use timeveil_syntax::tree::{ActionSet, Word};

/// The symbol of an action that the model mentions.
pub(crate) fn symbol(alphabet: &Alphabet, action: &str) -> Symbol {
    alphabet.symbol(action).expect("the alphabet has every action of its model")
}

/// The members of `set`, in order.
pub(crate) fn symbols(alphabet: &Alphabet, set: &ActionSet) -> Vec<Symbol> {
    let mut named: Vec<Symbol> =
        words(set).iter().map(|word| symbol(alphabet, &word.text)).collect();
    named.sort_unstable();
    named.dedup();
    match set {
        ActionSet::AllBut(_) => {
            alphabet.symbols().filter(|it| named.binary_search(it).is_err()).collect()
        }
        _ => named,
    }
}

/// The actions that are written in `set`.
pub(crate) fn words(set: &ActionSet) -> &[Word] {
    match set {
        ActionSet::Only(words) | ActionSet::AllBut(words) => words,
        _ => crate::newer_syntax(),
    }
}

/// `set` as it could be written.
pub(crate) fn spell(set: &ActionSet) -> String {
    let list = words(set).iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(", ");
    match set {
        ActionSet::AllBut(_) if list.is_empty() => "_".to_owned(),
        ActionSet::AllBut(_) => format!("[^{list}]"),
        _ => list,
    }
}

/// Reports the co-action of a reserved word, and says whether all was well.
pub(crate) fn check_co_action(action: &Word, reporter: &mut Reporter) -> bool {
    let reserved =
        action.text.strip_prefix('\'').filter(|name| matches!(*name, "t" | "tau" | "mu"));
    if let Some(name) = reserved {
        reporter.error(action.span, format_args!("`{name}` is reserved, and has no co-action"));
    }
    reserved.is_none()
}

/// Reports an action that cannot be in a trace, and says whether all was well.
pub(crate) fn check_in_trace(action: &Word, reporter: &mut Reporter) -> bool {
    if action.text == "tau" {
        reporter.error(action.span, "`tau` is silent: no trace has it, and no observer sees it");
        return false;
    }
    check_co_action(action, reporter)
}
