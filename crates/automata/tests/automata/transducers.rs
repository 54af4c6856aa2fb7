use timeveil_automata::*;
use timeveil_testkit::*;

#[test]
fn a_sequential_transducer_has_one_run_on_each_word_and_may_stop_anywhere() {
    let [first, second] = [0, 1].map(StateId::new);
    let build = |initial: &[StateId], accepting: &[StateId], targets: &[StateId]| {
        let mut builder = TransducerBuilder::new();
        builder.add_move(second, B, B, first);
        initial.iter().for_each(|&state| _ = builder.add_initial(state));
        accepting.iter().for_each(|&state| _ = builder.add_accepting(state));
        targets.iter().for_each(|&state| _ = builder.add_move(first, A, A, state));
        builder.build()
    };
    let both = [first, second];
    let plain = build(&[first], &both, &[second]);
    assert_eq!((plain.is_sequential(), plain.state_count(), plain.symbol_count()), (true, 2, 3));
    assert!(!build(&both, &both, &[second]).is_sequential());
    assert!(!build(&[first], &[first], &[second]).is_sequential());
    assert!(!build(&[first], &both, &both).is_sequential());
}
