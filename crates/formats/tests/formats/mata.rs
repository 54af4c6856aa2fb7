use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_formats::{Format, Language};

use crate::{assert_faults, events, load, outline, seeded, warnings};

pub const SAMPLE: &str = "# café\n@NFA-explicit\n%Alphabet a \"b #\" c\n%Initial p | q\n\
    %Final !p & !q\n%Epsilon e\np a q # why\nq \"b #\" r\nr e p\nr a r\n";

#[test]
fn formulae_quotes_and_epsilon() {
    let automaton = load(SAMPLE, Format::Mata).unwrap();
    assert_eq!(outline(&automaton), "p a q, q b # r, r - p, r a r; p q; r");
    assert!(events(&automaton).iter().eq(["a", "b #", "c"]));
    assert_eq!(automaton.language(), Language::Accepted);
    assert!(automaton.warnings().is_empty());
}

#[test]
fn lists_may_be_empty_repeated_or_missing() {
    let outlined = |keys| outline(&load(format!("@NFA\n{keys}\np a q"), Format::Mata).unwrap());
    assert_eq!(outlined("%Initial\n%Final"), "p a q; ; ");
    assert_eq!(outlined("%Initial p\n%Initial q\n%Final true"), "p a q; p q; p q");
    assert_eq!(outlined("%Initial (p|q)\n%Final !p\n%Final !p&!q"), "p a q; p q; q");
    assert_eq!(
        warnings(&load("@NFA\n%Initial p\n%Colour red", Format::Mata).unwrap()),
        [
            "line 1: there is no `%Final` line, so no word is accepted",
            "line 3: `%Colour` is ignored"
        ]
    );
}

#[test]
fn a_backslash_continues_any_line() {
    for body in [
        "%Initial p\n%Final q \\\n  r\np a q\np a r",
        "%Initial\\\np\n%Final q\\\n\n# why\nr\np a q\np a \\\nr\n# and no more \\",
        "%Initial p\n%Final (q # why \\\n| r)\np a q\np\\\n\\\n# \"\na r",
        "%Initial (p)\n%Final!p\np a & q\np \\\n\"a\" r",
    ] {
        let read = load(format!("@NFA\n{body}\n\n\n\n\n\n\n\n"), Format::Mata);
        assert_eq!(outline(&read.unwrap()), "p a q, p a r; p; q r", "{body}");
    }
}

#[test]
fn faults_are_named_with_their_line() {
    assert_faults(
        Format::Mata,
        &[
            ("\n@AFA-bits", "line 2: `@AFA-bits` is not supported"),
            ("@NFA\n%Finals q", "line 2: `%Finals` is not supported"),
            ("@NFA\n%initial q", "line 2: `%initial` is not supported"),
            ("@NFA\n%Final q \\\n", "line 2: the line is continued, but the file ends"),
            ("@NFA\n%Final q \\\n%Initial p", "line 3: line 2 is continued, but a new key"),
            ("@NFA\n%Final true\np a true", "line 2: `true` is both a formula and a state"),
            ("@NFA\n%Final p|q\nr a p|q", "line 2: `p|q` is both a formula and a state"),
            ("@NFA\n%Final p | \\true", "line 2: expected states"),
            ("@NFA\n%Final (p | q", "line 2: expected states"),
            ("p a q", "line 1: expected `@NFA-explicit`"),
            ("@NFA\np a q\np a q\np a q\np a\n", "line 5: expected a transition"),
            ("@NFA\n%Alphabet a\np a q\np b q", "line 4: symbol `b` is not declared"),
            ("@NFA\n%States p\np a p\np a q\np a p\np a p", "line 4: state `q` is not declared"),
            ("@NFA\n%Final p & q", "line 2: expected states"),
            ("@NFA\n%Final !(p & !q)", "line 2: expected states"),
            ("@NFA\n%Final (p,q)", "line 2: expected states"),
            ("@NFA\np \"a q", "line 2: a quote is never closed"),
            ("@NFA\np a q\n@NFA a q\np a q\np a q", "line 3: a second automaton"),
        ],
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Tabs keep every line off the quick way.
    #[test]
    fn the_quick_way_agrees_with_the_careful_one(
        lines in vec(vec(select(&["0", "a", "q1", "q123456", "q1234567", "é", "a-b", "\"a\"", "\"%a\"", "%a", "a@", "q#", "\\", "q\\"][..]), 3), 0..20),
    ) {
        let [quick, careful] = [" ", "\t"].map(|blank| {
            let lines: Vec<_> = lines.iter().map(|names| names.join(blank)).collect();
            let read = load(format!("@NFA\n{}", lines.join("\n")), Format::Mata);
            read.map(|it| (it.nfa().clone(), outline(&it), warnings(&it)))
        });
        prop_assert_eq!(quick, careful);
    }
}
