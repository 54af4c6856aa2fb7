use timeveil_automata::{Alphabet, NfaBuilder, StateId, Symbol};
use timeveil_formats::write_mata;

fn write(label: &str) -> Result<String, String> {
    let (mut nfa, [start, end]) = (NfaBuilder::new(), [0, 1].map(StateId::new));
    nfa.add_edge(start, Symbol::new(0), end).add_initial(start).add_accepting(end);
    let mut out = Vec::new();
    write_mata(&mut out, &nfa.build(), &Alphabet::from_iter([label])).map_err(|e| e.to_string())?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn acceptance_is_kept() {
    let expected = "@NFA-explicit\n%Alphabet-auto\n%Initial q0\n%Final q1\nq0 a q1\n";
    assert_eq!(write("a").unwrap(), expected);
}

#[test]
fn odd_names_are_quoted_or_refused() {
    assert!(write("lock #1").unwrap().ends_with("q0 \"lock #1\" q1\n"));
    assert!(write("a\"b").unwrap_err().contains("`a\"b`"));
}
