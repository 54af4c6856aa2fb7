use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use timeveil_automata::{Budget, Limit, Symbol};
use timeveil_formats::{Automaton, Format, Language, ReadOptions, read};

use crate::writers::automaton_over;
use crate::{events, load, names, outline, seeded, warnings};

fn compose(files: &[&str]) -> Automaton {
    let parts = files.iter().map(|file| read(file.as_bytes(), &ReadOptions::new()).unwrap());
    Automaton::compose(&parts.collect::<Vec<_>>(), &Budget::new()).unwrap()
}

#[test]
fn a_declared_event_blocks_and_marks_and_secrets_combine() {
    let product = compose(&[
        "2 1\np 1 2\na q o\nb p o\nq 0 0",
        "<Generator><A>a b c</A><T>x a y y c x</T><I>x</I><M>x</M></Generator>",
    ]);
    assert_eq!(outline(&product), "(p,x) a (q,y), (q,y) c (q,x); (p,x); (p,x)");
    assert_eq!(names(&product, product.secret_states().iter()), ["(q,x)", "(q,y)"].into());
}

#[test]
fn only_files_with_flags_have_a_say_on_them() {
    let product = compose(&[
        "1\np 1 2\na p c o\nb p c uo",
        "1\np 1 1\na p uc o",
        "1\np 1 1\na p c o",
        "<Generator><T>1 a 1 1 b 1</T><I>1</I></Generator>",
    ]);
    assert!(events(&product).iter().eq(["a", "b+c+h"]));
    let expected =
        "`a` is controllable in some automata only; it is uncontrollable in their product";
    assert_eq!(warnings(&product), [expected]);
}

#[test]
fn names_stay_distinct() {
    let product = compose(&["2\na,b 1 1\ne a c o\na 1 0", "2\nc 1 1\ne b,c c o\nb,c 1 0"]);
    assert_eq!(product.state_names(), ["(a,b,c)", "(a,b,c)~1"]);
}

#[test]
fn an_explosion_within_one_step_stops_at_the_budget() {
    let budget = Budget::new().with_max_states(1000);
    for file in ["@NFA\n%Initial p q", "@NFA\n%Initial p\np a p\np a q"] {
        let parts = vec![load(file, Format::Mata).unwrap(); 60];
        let error = Automaton::compose(&parts, &budget).unwrap_err();
        assert_eq!(error.stop().unwrap().limit(), Limit::States(1000));
    }
}

#[test]
fn the_parts_agree_on_the_tick() {
    let timed = |tick| {
        read(&b"des (0,2,1)\n(0,a,0)\n(0,b,0)"[..], &ReadOptions::new().with_tick(tick)).unwrap()
    };
    let product = Automaton::compose(&[timed("b"), timed("b")], &Budget::new()).unwrap();
    assert_eq!(product.alphabet().tick(), product.alphabet().symbol("b"));
    let error = Automaton::compose(&[timed("a"), timed("b")], &Budget::new()).unwrap_err();
    assert_eq!(error.to_string(), "both `a` and `b` are the tick");
}

fn part() -> impl Strategy<Value = Automaton> {
    let events = proptest::collection::btree_set("[abc]", 1..3);
    let states = Just(BTreeSet::from(["p", "q", "r"].map(String::from)));
    automaton_over(events, states).prop_map(|it| it.with_language(Language::Accepted))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_word_is_accepted_if_each_part_accepts_its_share(parts in vec(part(), 2..4), words in vec("[abc]{0,4}", 20)) {
        let product = Automaton::compose(&parts, &Budget::new()).unwrap();
        for word in words {
            let accepts = |automaton: &Automaton| {
                let letters = word.split("").filter_map(|letter| automaton.alphabet().symbol(letter));
                automaton.clone().into_acceptor().accepts(&letters.collect::<Vec<Symbol>>())
            };
            prop_assert_eq!(accepts(&product), parts.iter().all(accepts));
        }
    }
}
