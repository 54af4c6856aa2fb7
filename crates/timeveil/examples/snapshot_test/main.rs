//! Keeps a supervisor under review in your own project: when an edit of the model changes what is
//! withheld, the test fails, and `cargo insta review` shows the difference.
//!
//! ```toml
//! [dev-dependencies]
//! insta = "1"
//! timeveil = { version = "0.1", default-features = false }
//! ```

use std::error::Error;

use timeveil::{Budget, Model, Outcome, Problem, Supervisor};

fn supervisor() -> Result<Supervisor, Box<dyn Error>> {
    let (model, budget) = (Model::parse("pin.tpa", include_str!("pin.tpa"))?, Budget::new());
    match Problem::new(&model, "pin", &budget)?.synthesis()?.synthesize(&budget)? {
        Outcome::Supervisor(solution) => Ok(solution.supervisor().clone()),
        Outcome::None(_) => Err("no supervisor stops the leak".into()),
        Outcome::Unknown(stop) => Err(stop.into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", supervisor()?);
    Ok(())
}

#[test]
fn the_supervisor_is_the_one_that_was_reviewed() {
    // The text is the same on every machine and for any number of threads.
    insta::assert_snapshot!("pin", supervisor().unwrap());
}
