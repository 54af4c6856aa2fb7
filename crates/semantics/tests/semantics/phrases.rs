//! The short forms of the language, against what they are said to mean, on every short word.

use timeveil_automata::{Budget, Notion};

use crate::{accepted, model, symbols, words};

fn check(predicate: &str, holds: impl Fn(&[&str]) -> bool) {
    let text = format!("set A = {{a}}; set Both = {{A, b, a}}; secret S = {predicate};");
    let expected: Vec<_> = words(5).into_iter().filter(|word| holds(word)).collect();
    assert_eq!(accepted(&text, 5), expected, "{predicate}");
}

fn count(word: &[&str], set: &[&str]) -> usize {
    word.iter().filter(|it| set.contains(it)).count()
}

const SETS: [(&str, &[&str]); 4] =
    [("a", &["a"]), ("Both", &["a", "b"]), ("'a, t", &["'a", "t"]), ("[^A, t]", &["'a", "b"])];

#[test]
fn ends_and_counts() {
    for (set, members) in SETS {
        check(&format!("starts with {set}"), |it| it.first().is_some_and(|x| members.contains(x)));
        check(&format!("ends with {set}"), |it| it.last().is_some_and(|x| members.contains(x)));
        for n in [0, 2] {
            check(&format!("at least {n} of {set}"), |it| count(it, members) >= n);
            check(&format!("at most {n} of {set}"), |it| count(it, members) <= n);
            check(&format!("exactly {n} of {set}"), |it| count(it, members) == n);
        }
    }
}

#[test]
fn counted_repeats() {
    for (written, range) in
        [("0", 0..=0), ("2", 2..=2), ("0,", 0..=9), ("2,", 2..=9), ("1,3", 1..=3)]
    {
        check(&format!("matches (t* (Both t*){{{written}}} t{{0}} t*)"), |word| {
            !word.contains(&"'a") && range.contains(&count(word, &["a", "b"]))
        });
    }
}

#[test]
fn one_action_within_ticks_of_another() {
    for ((later, hits), (earlier, opens)) in SETS.into_iter().flat_map(|b| SETS.map(|a| (b, a))) {
        for n in [0, 2] {
            check(&format!("not {later} within {n} ticks of {earlier}"), |word| {
                let mut pairs = (0..word.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
                !pairs.any(|(i, j)| {
                    opens.contains(&word[i])
                        && hits.contains(&word[j])
                        && count(&word[i + 1..j], &["t"]) <= n
                })
            });
        }
    }
    let long = model("secret S = b within 5000 ticks of a;");
    let secret = long.secret("S", &Budget::new().with_max_states(5003)).unwrap();
    assert_eq!(secret.traces().unwrap().state_count(), 5003);
}

#[test]
fn a_clock_shows_every_nth_tick_to_the_rules_after_it() {
    for n in 1..=3 {
        let model = model(&format!(
            "P = a.'a.b.0; observer O {{ show t as late when past (_* b); clock {n}; show t as beat; hide a; }}"
        ));
        let observer = model.observer("O", &Budget::new()).unwrap();
        assert!(observer.is_sequential());
        for word in words(5) {
            let seen = (0..word.len()).map(|at| match word[at] {
                "t" if word[..at].ends_with(&["b"]) => "late",
                "t" if count(&word[..=at], &["t"]).is_multiple_of(n) => "beat",
                "t" | "a" => "tau",
                other => other,
            });
            let found = observer.align(&symbols(&model, &word)).unwrap();
            assert_eq!(model.alphabet().spell(&found), seen.collect::<Vec<_>>());
        }
    }
    let slow = model("observer O { clock 20000; }").observer("O", &Budget::new()).unwrap();
    assert_eq!(slow.state_count(), 20_000);
}

#[test]
fn every_keyword_is_an_action_too() {
    let keywords = "set process emits clock passes satisfies in starts ends with at least most \
        exactly of within ticks snni both notion strong k_step not contains observer problem option";
    for it in keywords.split(' ') {
        let model = model(&format!(
            "P = {it}.0; set A = {{{it}}}; observer O {{ hide {it}; }}
             secret S = {it} within 1 ticks of {it} and matches ({it}{{1}} {it} {it}{{1}} {it}?);
             problem {it} {{ plant P; snni {it}; }}"
        ));
        let secret = model.secret("S", &Budget::new()).unwrap();
        assert!(secret.traces().unwrap().accepts(&symbols(&model, &[it; 3])), "{it}");
    }
}

#[test]
fn problems_in_one_line() {
    let model = model(
        "set High = {h, k}; P = h.k.l.0; Closed = P \\ High; secret S = contains h;
         observer O { show l as m; }
         problem snni { plant P; snni High; control High; }
         problem both { plant P; secret both S; attacker O; notion k_step 3 strong; }",
    );
    let spelled = |symbols: &[_]| model.alphabet().spell(symbols);
    let holds = |secret: &timeveil_automata::Secret| {
        let dfa = secret.traces().unwrap();
        (secret.name().to_owned(), ["h", "k", "l"].map(|it| dfa.accepts(&symbols(&model, &[it]))))
    };
    let [snni, both] = ["snni", "both"].map(|it| model.problem(it, &Budget::new()).unwrap());
    assert_eq!(holds(&snni.secrets()[0]), ("contains h, k".into(), [true, true, false]));
    assert_eq!(spelled(&snni.attacker().observe(&model.actions()).unwrap()), ["l", "t"]);
    let sides = [("S".into(), [true, false, false]), ("not S".into(), [false, true, true])];
    assert_eq!(both.secrets().iter().map(holds).collect::<Vec<_>>(), sides);
    assert_eq!(
        (snni.notion(), both.notion()),
        (Notion::CurrentState, Notion::KStep { k: 3, strong: true })
    );
    assert_eq!(spelled(&model.actions()), ["h", "k", "l", "t"]);
    assert_eq!(model.plant("Closed").unwrap().explore(&Budget::new()).unwrap().state_count(), 1);
}
