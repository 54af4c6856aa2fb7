//! Comments, keywords as actions, and what is reported after an error.

use timeveil_semantics::{Dialect, Model, compile_formula};

use crate::{model, state_count};

#[test]
fn every_line_break_ends_a_comment() {
    for ending in ['\n', '\r', '\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        let text = format!("P = a.0 // or{ending} + b.c.0;");
        assert_eq!(state_count(&text), Ok(3), "{ending:?}");
        let ccs = Model::parse_as(Dialect::Ccs, "c", &format!("* one{ending}P = 0;")).unwrap();
        assert!(ccs.process_names().eq(["P"]), "{ending:?}");
        assert!(compile_formula("f", &format!("* one{ending}tt"), ccs.alphabet()).is_ok());
    }
    assert!(model("P = \"a\u{2028}b\".0;").alphabet().symbol("a\u{2028}b").is_some());
}

#[test]
fn a_block_comment_is_skipped() {
    let text = "P = a./* b.0; Q = \n // */c.0; secret S = satisfies { /* } */ <a>tt }; /**/";
    assert_eq!(state_count(text), Ok(3));
}

/// The words in quotes in the grammar, which are its keywords and some words of its messages.
fn keywords() -> Vec<&'static str> {
    let quoted = include_str!("../../../syntax/src/grammar.lalrpop").split('"');
    let is_word = |it: &&str| !it.is_empty() && it.chars().all(|it| it.is_lowercase() || it == '_');
    let mut words: Vec<_> = quoted.filter(is_word).collect();
    words.retain(|it| !["t", "tau", "mu", "_"].contains(it));
    words.sort_unstable();
    words.dedup();
    words
}

#[test]
fn every_keyword_is_an_action() {
    assert!(keywords().contains(&"exact_time"));
    for word in keywords() {
        let model = model(&format!(
            "P = {word}.(if 1 then {word}(1).0 else {word}.0)[{word}/{word}] \\ {{{word}(2)}};
             Q = {word}(2).0; observer O {{ show {word} as {word} when past ({word} {word}(1)); }}
             secret S = not {word} within 2 ticks of {word} or contains {word} and contains {word}(1)
                 or matches ({word}*) or satisfies {{ <{word}>tt }};
             problem {word} {{ plant P; secret S; attacker O; control {word}; }}"
        ));
        assert!(model.warnings().is_empty(), "{word}: {}", model.warnings()[0]);
        assert!(model.problem_names().eq([word]));
    }
}

#[test]
fn a_broken_declaration_gets_one_error_and_hides_none() {
    for (text, expected) in [
        ("P = a.0\nQ = b.;\nR = 0;", &[1, 2][..]),
        ("P = a.0 Q = b.0;\nR = ;", &[1, 2]),
        ("P = a.\nQ(i) = b.(;", &[1, 2]),
        ("observer O { hide a;\nproblem p { plant; }\nP = ;", &[1, 2, 3]),
        ("problem p\n plant P;\n secret S;\n}\nP = ;", &[2, 5]),
        ("P = 0 \\ {a;\nconst N = 1;\nQ = t^N.0;\nR = t^M.0;", &[1, 4]),
        ("secert S = contains a;\nobsrever O { hide a; }\nP = 0;", &[1, 2]),
    ] {
        let errors = Model::parse("broken.tpa", text).unwrap_err();
        assert_eq!(Vec::from_iter(errors.iter().map(|it| it.line())), expected, "{errors}");
    }
}

#[test]
fn caal_has_no_parameters() {
    for text in ["P(i) = 0;", "P = a(1).0;", "P = Q(1);", "P = tau(1).0;"] {
        let errors = Model::parse_as(Dialect::Ccs, "c", text).unwrap_err();
        assert!(errors.to_string().contains("CAAL has no parameters"), "{errors}");
    }
}

#[test]
fn an_excerpt_is_short_harmless_and_aligned() {
    let shown = |text: &str| Model::parse("m", text).unwrap_err().to_string();
    let long = shown(&format!("P = {0}.{0}0; // \u{1b}[2J", "a.".repeat(5000)));
    assert!(long.len() < 600, "{long}");
    assert!(!shown("P = . // \u{1b}[2J").contains('\u{1b}'));
    // Each of the two characters in quotes is two columns wide.
    assert!(shown("\nP = \"日本\".;").contains("2 │ P = \"日本\".;\n   ·            ─\n"));
    let at_the_end = compile_formula("f", "<a>", model("").alphabet()).unwrap_err().to_string();
    assert!(at_the_end.contains("1 │ <a>\n   ·    ▲"), "{at_the_end}");
}
