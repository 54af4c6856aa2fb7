use timeveil_measure::{Options, Samples, Unit};

use crate::{analyze, in_milliseconds};

#[test]
fn the_supervisor_lets_the_reply_go_at_the_moments_alone() {
    let analysis = analyze(&[vec![0.5, 1.0], vec![2.5]], &in_milliseconds().with_buckets(2));
    let handover = analysis.handover().unwrap();
    let supervisor = handover.supervisor();
    let state = |state| {
        let next = supervisor.transitions(state).map(|(symbol, to)| format!("{symbol}>{to}"));
        let held = supervisor.withheld(state).map(|action| format!("-{action}"));
        held.chain(next).collect::<Vec<_>>().join(" ")
    };
    let states: Vec<String> = (0..supervisor.state_count()).map(state).collect();
    assert_eq!(states, ["request>1 t>0", "-reply t>2", "reply>0 t>3", "-reply t>4", "reply>0"]);
    assert_eq!(supervisor.tick_length(), "1ms".parse().ok());
}

#[test]
fn the_model_has_each_class_from_its_fastest_to_its_slowest_covered_sample() {
    let mut samples = Samples::new(Some(Unit::Microseconds));
    samples.add("known", [3.0, 7.5, 90.0]).unwrap();
    for class in ["Known", "t", "404", "a\nb", "名前"] {
        samples.add(class, [2.0]).unwrap();
    }
    samples.add("stuck", [80.0]).unwrap();
    let options = Options::new().with_cover(75.0).with_tick_length("1us".parse().unwrap());
    let handover = samples.analyze(&options).unwrap().handover().unwrap();
    let expected = "tick 1us;

Service = request.(
    known.t^(3..8).reply.Service
  + known_2.t^(2..2).reply.Service  // `Known`
  + t_2.t^(2..2).reply.Service  // `t`
  + class_404.t^(2..2).reply.Service  // `404`
  + a_b.t^(2..2).reply.Service  // `a\\nb`
  + class.t^(2..2).reply.Service  // `名前`
);

observer Client { hide known, known_2, t_2, class_404, a_b, class; }
";
    assert!(handover.model().contains(expected), "{}", handover.model());
    let warning = handover.warning().unwrap().to_string();
    assert_eq!(warning, "the model leaves out `stuck`, since every sample overruns");
}

#[test]
fn it_takes_a_unit_and_a_tick_that_is_not_too_short() {
    let mut samples = Samples::new(None);
    samples.add("only", [5.0]).unwrap();
    let error = samples.analyze(&Options::new()).unwrap().handover().unwrap_err();
    assert!(error.to_string().contains("`with_unit`"), "{error}");
    let error = analyze(&[vec![1_000_001.0]], &in_milliseconds()).handover().unwrap_err();
    assert!(error.to_string().contains("1,000,001 ticks of 1 ms"), "{error}");
}
