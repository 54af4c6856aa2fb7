//! Each property of an observer against all short words. A refutation is confirmed at any length.

use std::collections::BTreeMap;

use proptest::prelude::*;
use timeveil_automata::{Budget, StateId, Symbol, Transducer, TransducerBuilder};
use timeveil_opacity::{ObserverAnalysis, incurable_by_ticks};
use timeveil_testkit::*;

fn without(word: &[Symbol], dropped: Symbol) -> Word {
    word.iter().copied().filter(|&action| action != dropped).collect()
}

/// Whether the positions of short words that agree on their neighbourhood are shown alike.
fn is_decided_by(observer: &Transducer, behind: usize, ahead: usize) -> bool {
    let mut decisions = BTreeMap::new();
    words(4).iter().all(|word| {
        observer.align(word).unwrap().into_iter().enumerate().all(|(at, shown)| {
            let context = (
                word[at.saturating_sub(behind)..=at].to_vec(),
                word[at + 1..word.len().min(at + 1 + ahead)].to_vec(),
            );
            *decisions.entry(context).or_insert(shown) == shown
        })
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_class_is_the_least_that_fits(observer in any_observer()) {
        let transducer = observer.transducer();
        let class = ObserverAnalysis::new(&transducer, &ACTIONS).class(&Budget::new()).unwrap();
        prop_assert_eq!(class.is_dynamic(), is_decided_by(&transducer, 9, 0));
        prop_assert_eq!(class.is_static(), is_decided_by(&transducer, 0, 0));
        // One bit of memory is lost after one action or never.
        prop_assert_eq!(class.window(), (1..=2).find(|m| is_decided_by(&transducer, m - 1, m - 1)));
    }

    #[test]
    fn monotonicity_and_independence(observer in any_observer(), ignored in prop::sample::select(ACTIONS.to_vec())) {
        let transducer = observer.transducer();
        let analysis = ObserverAnalysis::new(&transducer, &ACTIONS);
        let grows = |long: &Word| observer.observe(long).starts_with(&observer.observe(&long[..long.len().max(1) - 1]));
        match analysis.monotonicity_failure(&Budget::new()).unwrap() {
            Some([short, long]) => prop_assert!(long[..long.len() - 1] == short && !grows(&long)),
            None => prop_assert!(words(4).iter().all(grows)),
        }
        let ignores = |word: &Word| observer.observe(word) == observer.observe(&without(word, ignored));
        match analysis.dependence_on(&[ignored], &Budget::new()).unwrap() {
            Some([whole, part]) => prop_assert!(part == without(&whole, ignored) && !ignores(&whole)),
            None => prop_assert!(words(4).iter().all(ignores)),
        }
        let is_constant = words(4).iter().filter(|word| word.iter().all(|&x| x == ignored)).all(|word| observer.observe(word).is_empty());
        prop_assert_eq!(ObserverAnalysis::new(&transducer, &[ignored]).is_constant(), is_constant);
    }

    #[test]
    fn the_order(weak in any_observer(), other in any_observer(), pick in 0..4usize) {
        let strong = [other.clone(), other, weak.clone(), Observer::hiding(&[])][pick].clone();
        match ObserverAnalysis::new(&weak.transducer(), &ACTIONS).not_below(&strong.transducer(), &Budget::new()).unwrap() {
            Some([a, b]) => prop_assert!(strong.observe(&a) == strong.observe(&b) && weak.observe(&a) != weak.observe(&b)),
            None => {
                let mut seen = BTreeMap::new();
                prop_assert!(words(4).iter().all(|w| *seen.entry(strong.observe(w)).or_insert(weak.observe(w)) == weak.observe(w)));
            }
        }
    }

    #[test]
    fn time_dependability(monitor in any_monitor()) {
        // A monitor has three states, so a longer run of ticks brings nothing new.
        let is_curable = |word: &Word| (0..3usize.pow(word.len() as u32 + 1)).any(|digits| {
            let ticks = |gap: usize| vec![T; digits / 3usize.pow(gap as u32) % 3];
            let padded = word.iter().enumerate().flat_map(|(gap, &action)| [ticks(gap), vec![action]]).chain([ticks(word.len())]);
            !monitor.holds(&padded.flatten().collect::<Word>())
        });
        match incurable_by_ticks(monitor.secret("S").traces().unwrap(), &ACTIONS, T, &Budget::new()).unwrap() {
            Some(word) => prop_assert!(!is_curable(&word) && words(word.len()).iter().filter(|w| w.len() < word.len()).all(is_curable)),
            None => prop_assert!(words(3).iter().all(is_curable)),
        }
    }
}

#[test]
fn the_window_is_as_wide_as_the_memory() {
    // `b` is hidden when the action three places before it is `a`.
    let mut builder = TransducerBuilder::new();
    for (bits, action) in (0..8).flat_map(|bits| ACTIONS.map(|action| (bits, action))) {
        let shown = if action == B && bits >= 4 { Symbol::SILENT } else { action };
        builder.add_accepting(StateId::new(bits));
        builder.add_move(
            StateId::new(bits),
            action,
            shown,
            StateId::new(bits % 4 * 2 + usize::from(action == A)),
        );
    }
    builder.add_initial(StateId::new(0));
    let class = ObserverAnalysis::new(&builder.build(), &ACTIONS).class(&Budget::new()).unwrap();
    assert_eq!(class.to_string(), "dynamic and 4-orwellian");
}

#[test]
fn an_observer_may_run_ahead_without_bound_and_stay_monotonic() {
    // Each `h` is shown as `a`, but only in a word in which `b` occurs later.
    let [waiting, done] = [0, 1].map(StateId::new);
    let mut builder = TransducerBuilder::new();
    builder.add_initial(waiting).add_initial(done).add_accepting(done);
    builder
        .add_move(waiting, H, A, waiting)
        .add_move(waiting, B, A, waiting)
        .add_move(waiting, B, A, done);
    builder.add_move(done, H, Symbol::SILENT, done);
    let failure =
        ObserverAnalysis::new(&builder.build(), &[B, H]).monotonicity_failure(&Budget::new());
    assert_eq!(failure, Ok(None));
}

/// An observer that reads just these words, each as its actions with what is shown of them.
fn listing(words: &[&[(Symbol, Symbol)]]) -> Transducer {
    let (mut builder, mut states) = (TransducerBuilder::new(), (0..).map(StateId::new));
    for steps in words {
        let mut state = states.next().unwrap();
        builder.add_initial(state);
        for (&(action, shown), next) in steps.iter().zip(&mut states) {
            builder.add_move(state, action, shown, next);
            state = next;
        }
        builder.add_accepting(state);
    }
    builder.build()
}

#[test]
fn observations_are_compared_however_far_one_lags_behind() {
    let late = |second| {
        let short = [(H, Symbol::SILENT), (H, Symbol::SILENT), (A, A), (A, second)];
        let observer = listing(&[&short, &[(H, A), (H, A), (A, A), (A, A), (B, A)]]);
        ObserverAnalysis::new(&observer, &ACTIONS).monotonicity_failure(&Budget::new()).unwrap()
    };
    assert_eq!([late(A), late(B)], [None, Some([vec![H, H, A, A], vec![H, H, A, A, B]])]);
}

#[test]
fn an_observer_that_shows_less_after_an_action_depends_on_it() {
    let observer = listing(&[&[(H, Symbol::SILENT), (B, Symbol::SILENT)], &[(B, B)]]);
    let found = ObserverAnalysis::new(&observer, &ACTIONS).dependence_on(&[H], &Budget::new());
    assert_eq!(found, Ok(Some([vec![H, B], vec![B]])));
}
