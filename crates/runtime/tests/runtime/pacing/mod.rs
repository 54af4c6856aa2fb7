//! The gates for services. A tick is 10 ms throughout, and only `real_time` uses the real clock.

mod agreement;
mod core;
mod layer;
mod paused;
mod real_time;
mod setup;

use std::time::Duration;

use timeveil_runtime::{Pacer, PacerBuilder};

fn ms(milliseconds: u64) -> Duration {
    Duration::from_millis(milliseconds)
}

fn builder() -> PacerBuilder {
    Pacer::builder().input("request").reply("reply")
}
