use timeveil_automata::{Alphabet, NfaBuilder, StateId, Symbol};
use timeveil_formats::write_aut;

fn write(label: &str, initial: &[usize]) -> Result<String, String> {
    let (mut nfa, state) = (NfaBuilder::new(), StateId::new);
    nfa.add_edge(state(1), Symbol::new(0), state(0)).add_edge(state(0), Symbol::SILENT, state(1));
    let nfa = nfa.build().with_initial(initial.iter().copied().map(state));
    let mut out = Vec::new();
    write_aut(&mut out, &nfa, &Alphabet::from_iter([label])).map_err(|e| e.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn labels_are_quoted() {
    let expected = "des (1, 2, 2)\n(0, \"tau\", 1)\n(1, \"f(a, b)\", 0)\n";
    assert_eq!(write("f(a, b)", &[1]).unwrap(), expected);
}

#[test]
fn what_the_format_cannot_hold_is_refused() {
    assert!(write("a\"b", &[0]).unwrap_err().contains("`a\"b`"));
    assert!(write("tau", &[0]).unwrap_err().contains("`tau`"));
    assert!(write("a", &[0, 1]).unwrap_err().contains("one initial state"));
}
