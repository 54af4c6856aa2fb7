//! The actions that observers, secrets and problems name.
//!
//! Inside this crate an action goes by its spelling, in which `t` is always the tick and `"t"` an
//! ordinary event. Only the alphabet has the plain names.

use rustc_hash::FxHashSet;
use timeveil_automata::{Alphabet, Symbol};
use timeveil_syntax::tree::{ActionSet, ActionSetView, Word};
use timeveil_syntax::{Reporter, spelling};

/// The symbol of an action that the model mentions.
pub(crate) fn symbol(alphabet: &Alphabet, action: &str) -> Symbol {
    find(alphabet, action).expect("the alphabet has every action of its model")
}

/// The symbol of the action with this spelling.
pub(crate) fn find(alphabet: &Alphabet, action: &str) -> Option<Symbol> {
    if action == "t" {
        return alphabet.tick();
    }
    alphabet.symbol(&spelling::unquote(action)).filter(|&it| alphabet.tick() != Some(it))
}

/// The spelling of a symbol that is not silent.
pub(crate) fn spelling_of(alphabet: &Alphabet, symbol: Symbol) -> String {
    let is_tick = alphabet.tick() == Some(symbol);
    if is_tick { "t".to_owned() } else { spelling::action(alphabet.name(symbol)) }
}

/// Whether this is `t`, `tau` or `mu`, or is written as the co-action of one.
pub(crate) fn is_reserved(action: &str) -> bool {
    matches!(action.trim_start_matches('\''), "t" | "tau" | "mu")
}

/// The members of `set`, in order.
pub(crate) fn symbols(alphabet: &Alphabet, set: &ActionSet) -> Vec<Symbol> {
    let mut named: Vec<Symbol> =
        words(set).iter().map(|word| symbol(alphabet, &word.text)).collect();
    named.sort_unstable();
    named.dedup();
    match set.view() {
        ActionSetView::AllBut(_) => {
            alphabet.symbols().filter(|it| named.binary_search(it).is_err()).collect()
        }
        ActionSetView::Only(_) => named,
    }
}

/// The actions that are written in `set`.
pub(crate) fn words(set: &ActionSet) -> &[Word] {
    match set.view() {
        ActionSetView::Only(words) | ActionSetView::AllBut(words) => words,
    }
}

/// Tells whether `set` has the action with some spelling.
pub(crate) fn membership(set: &ActionSet) -> impl Fn(&str) -> bool {
    let written: FxHashSet<&str> = words(set).iter().map(|it| it.text.as_str()).collect();
    move |action| match set.view() {
        ActionSetView::Only(_) => written.contains(action),
        ActionSetView::AllBut(_) => !written.contains(action),
    }
}

/// `set` as it could be written.
pub(crate) fn spell(set: &ActionSet) -> String {
    let list = words(set).iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(", ");
    match set.view() {
        ActionSetView::AllBut(_) if list.is_empty() => "_".to_owned(),
        ActionSetView::AllBut(_) => format!("[^{list}]"),
        ActionSetView::Only(_) => list,
    }
}

/// Reports the co-action of a reserved word, and says whether all was well.
pub(crate) fn check_co_action(action: &Word, reporter: &mut Reporter) -> bool {
    let reserved = action.text.strip_prefix('\'').filter(|name| is_reserved(name));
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
