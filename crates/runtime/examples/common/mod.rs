use timeveil_runtime::{Supervisor, SupervisorBuilder};

/// A supervisor that holds `reply` until so many milliseconds after `request`, with 1 ms ticks.
pub fn padding(ticks: u32) -> Supervisor {
    let (request, reply, tick) = (0, 1, 2);
    let mut builder = SupervisorBuilder::new(["request", "reply", "t"].map(Into::into).into());
    builder.add_state([], [(request, 1), (tick, 0)]);
    for state in 1..=ticks {
        builder.add_state([reply], [(tick, state + 1)]);
    }
    builder.add_state([], [(reply, 0), (tick, ticks + 1)]);
    let supervisor = builder.build(0).expect("every state and name exists");
    supervisor.with_tick_length("1 ms".parse().expect("that is a length"))
}

pub fn percentile(mut values: Vec<f64>, percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() * percent / 100).copied().unwrap_or(f64::NAN)
}
