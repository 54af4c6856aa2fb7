//! Supervisors whose observer is not the attacker's, where the search is not complete.

use timeveil_automata::{Limit, StateId, Symbol, Transducer, TransducerBuilder};
use timeveil_synthesis::Outcome;
use timeveil_testkit::timed::Secrecy;
use timeveil_testkit::*;

use super::Case;
use super::examples::{keeping_out, login, solution};

/// It hides `h`, but it has two runs on each trace, so no game can follow its estimates.
fn guessing_attacker() -> Transducer {
    let mut builder = TransducerBuilder::new();
    for state in [1, 2].map(StateId::new) {
        builder.add_initial(state).add_accepting(state);
        for action in ACTIONS {
            builder.add_move(
                state,
                action,
                if action == H { Symbol::SILENT } else { action },
                state,
            );
        }
    }
    builder.build()
}

fn secret_login() -> Case {
    let mut case = Case { buckets: None, ..login([6, 8], [1, 2]) };
    case.timed.secrecy = Secrecy::Plain(Monitor::since(H, B));
    case
}

fn is_incomplete(case: Case) -> bool {
    matches!(case.solve().unwrap(), Outcome::Unknown(stop) if stop.limit() == Limit::Incomplete)
}

#[test]
fn an_attacker_who_guesses_is_met_with_padding() {
    for hidden in [&[H][..], &[]] {
        let observer = Observer::hiding(hidden).transducer();
        let case = Case { attacker: guessing_attacker(), observer, ..secret_login() };
        let found = solution(case.solve().unwrap());
        assert_eq!((found.worst_delay(), found.has_least_delay()), (7, false));
        assert_eq!(found.rules()[0].action(), "a");
    }
}

#[test]
fn against_an_attacker_who_guesses_there_is_none_only_if_nothing_can_be_held() {
    let case = Case { attacker: guessing_attacker(), ..secret_login() };
    for powerless in
        [Case { max_delay: Some(0), ..case.clone() }, Case { delay: vec![], ..case.clone() }]
    {
        assert!(matches!(powerless.solve().unwrap(), Outcome::None(_)));
    }
    assert!(is_incomplete(Case { max_delay: Some(3), ..case }));
}

#[test]
fn a_lost_game_proves_nothing_about_a_supervisor_that_sees_more_than_the_attacker() {
    let case = Case { max_delay: Some(3), ..secret_login() };
    assert!(matches!(case.solve().unwrap(), Outcome::None(_)));
    assert!(is_incomplete(Case { observer: Transducer::identity(&alphabet()), ..case }));
}

#[test]
fn ticks_that_the_attacker_does_not_see_count_towards_the_bound() {
    // `a` must be held until the input `b` takes it off offer, and nothing is seen before that.
    let case = Case {
        attacker: Observer::hiding(&[T, H]).transducer(),
        ..keeping_out("0 a 8, 0 t 1, 1 a 8, 1 t 2, 2 a 8, 2 b 3", [8], &[B])
    };
    let found = solution(Case { max_delay: Some(2), ..case.clone() }.solve().unwrap());
    assert_eq!(found.worst_delay(), 2);
    assert!(is_incomplete(Case { max_delay: Some(1), ..case.clone() }));
    // With no wait at all there is nothing to count.
    let at_once = Case { max_delay: Some(0), ..keeping_out("0 a 8, 0 b 3", [8], &[B]) };
    assert_eq!(solution(at_once.solve().unwrap()).worst_delay(), 0);
}
