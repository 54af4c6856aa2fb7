//! Timed processes, as `.tpa` files.

use super::Input;

/// Milner's scheduler of `n` cyclers, as the process `Scheduler`.
pub fn scheduler(n: u32) -> Input {
    let mut text = String::new();
    for i in 0..n {
        let next = (i + 1) % n;
        text += &format!("Wait{i} = c{i}.Start{i};\n");
        text += &format!("Start{i} = a{i}.(b{i}.'c{next}.Wait{i} + 'c{next}.b{i}.Wait{i});\n");
    }
    let others: String = (1..n).map(|i| format!(" | Wait{i}")).collect();
    let channels: String = (1..n).map(|i| format!(", c{i}")).collect();
    text += &format!("Scheduler = (Start0{others}) \\ {{c0{channels}}};\n");
    Input { name: format!("scheduler-{n}"), text }
}

/// A PIN check with a long delay in it.
pub struct Pin {
    pub shape: &'static str,
    /// `{N}` stands for the delay, `{H}` for half of it and `{Q}` for a quarter.
    process: &'static str,
    /// The verdicts of `check` and of `synth`.
    pub verdicts: [&'static str; 2],
}

const fn leaky(shape: &'static str, process: &'static str) -> Pin {
    Pin { shape, process, verdicts: ["leak", "supervisor"] }
}

pub const PINS: [Pin; 6] = [
    leaky("one", "request.(wrong.t.no.Pin + right.t^{N}.no.Pin)"),
    leaky("both", "request.(wrong.t^{H}.no.Pin + right.t^{N}.no.Pin)"),
    Pin {
        shape: "equal",
        process: "request.(wrong.t^{N}.no.Pin + right.t^{N}.(no.Pin + yes.Pin))",
        verdicts: ["opaque", "supervisor"],
    },
    leaky("tau", "request.(tau.wrong.t.no.Pin + tau.right.t^{N}.no.Pin)"),
    leaky("timeout", "request.(wrong.t.no.Pin + right.t^{H}.no.Pin + t^{N}.expired.Pin)"),
    leaky(
        "digits",
        "request.(wrong.t^{Q}.no.Pin + right.t^{Q}.(miss.t^{Q}.no.Pin + right.t^{Q}.\
         (miss.t^{Q}.no.Pin + right.t^{Q}.(miss.t^{Q}.no.Pin + right.t^{Q}.yes.Pin))))",
    ),
];

impl Pin {
    pub fn with_delay(&self, ticks: u32) -> Input {
        let process = [("{N}", ticks), ("{H}", ticks / 2), ("{Q}", ticks / 4)]
            .iter()
            .fold(self.process.to_owned(), |text, (hole, n)| text.replace(hole, &n.to_string()));
        let hidden = if process.contains("miss") { "wrong, right, miss" } else { "wrong, right" };
        let text = format!(
            "Pin = {process};\n\
             observer Caller {{ hide {hidden}; }}\n\
             secret Wrong = contains wrong;\n\
             problem pin {{ plant Pin; secret Wrong; attacker Caller; supervisor Caller; delay no; }}\n"
        );
        Input { name: format!("pin-{}-{ticks}", self.shape), text }
    }
}

#[cfg(test)]
mod tests {
    use timeveil::{Budget, Model, Outcome, Problem, Verdict};

    use super::*;

    #[test]
    fn the_scheduler_has_its_known_size() {
        let model = Model::parse("scheduler.tpa", &scheduler(4).text).unwrap();
        let mut plant = model.plant("Scheduler").unwrap();
        assert_eq!(plant.explore(&Budget::new()).unwrap().state_count(), 3 * 4 * (1 << 3));
    }

    #[test]
    fn each_pin_check_has_the_verdicts_that_it_states() {
        let budget = Budget::new();
        for pin in &PINS {
            let model = Model::parse("pin.tpa", &pin.with_delay(8).text).unwrap();
            let problem = Problem::new(&model, "pin", &budget).unwrap();
            let leaks = matches!(problem.opacity().check(&budget), Verdict::Leak(_));
            let outcome = problem.synthesis().unwrap().synthesize(&budget).unwrap();
            let solved = matches!(outcome, Outcome::Supervisor(_));
            let stated = [pin.verdicts[0] == "leak", pin.verdicts[1] == "supervisor"];
            assert_eq!([leaks, solved], stated, "{}", pin.shape);
        }
    }
}
