//! The other tools. Each is found, or else explains how to install it.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use timeveil::automata::Symbol;
use timeveil::formats::{Automaton, ReadOptions, read};

use super::process::Run;
use super::{Bench, cargo_build, stem};
use crate::workspace::root;

/// The note that a table gets in place of a peer.
pub type Skipped = String;

fn probe(command: &mut Command, name: &str, install: &str) -> Result<(), Skipped> {
    match command.output() {
        Ok(done) if done.status.success() => Ok(()),
        _ => Err(format!("{name} is skipped. To install it: `{install}`.")),
    }
}

/// A driver in `xtask/peers` of a Python package.
pub struct Python(PathBuf);

impl Python {
    pub fn faudes(bench: &Bench) -> Result<Python, Skipped> {
        Python::find(bench, "libFAUDES", "faudes")
    }

    pub fn mata(bench: &Bench) -> Result<Python, Skipped> {
        Python::find(bench, "Mata", "libmata")
    }

    pub fn scipy(bench: &Bench) -> Result<Python, Skipped> {
        Python::find(bench, "pandas", "pandas")?;
        Python::find(bench, "scipy", "scipy")
    }

    fn find(bench: &Bench, name: &str, package: &str) -> Result<Python, Skipped> {
        let mut import = Command::new(&bench.options.python);
        import.args(["-c", &format!("import {package}")]);
        probe(&mut import, name, &format!("pip install {package}"))?;
        Ok(Python(root().join(format!("xtask/peers/{package}_driver.py"))))
    }

    pub fn run(&self, bench: &Bench, job: &str, files: &[&Path]) -> Result<Run> {
        let mut driver = Command::new(&bench.options.python);
        bench.stopwatch.best_of_driver(driver.arg(&self.0).arg(job).args(files))
    }
}

pub struct Foma;

impl Foma {
    pub fn find() -> Result<Foma, Skipped> {
        probe(Command::new("foma").arg("-v"), "foma", "apt-get install foma").map(|()| Foma)
    }

    /// Determinizes `file`, and fails unless that gives the `states` that timeveil found.
    pub fn determinize(&self, bench: &Bench, file: &Path, states: Option<u64>) -> Result<Run> {
        let att = bench.write(&format!("{}.att", stem(file)), &Rooted::read(file)?.att())?;
        let load = format!("read att {}", att.display());
        let mut foma = Command::new("foma");
        foma.args(["-e", "set minimal OFF", "-e", &load, "-e", "determinize net", "-s"]);
        let run = bench.stopwatch.best(&foma)?;
        if let (Some(output), Some(states)) = (&run.output, states) {
            let found = last_state_count(output).context("foma gave no number of states")?;
            // The added root may be a subset of its own.
            ensure!([states, states + 1].contains(&found), "{states} states, but foma has {found}");
        }
        Ok(run)
    }
}

fn last_state_count(output: &str) -> Option<u64> {
    output.rsplit_once(" state")?.0.split_whitespace().last()?.parse().ok()
}

/// The driver of `merc_refinement`.
pub struct Merc(PathBuf);

impl Merc {
    pub fn build(bench: &Bench) -> Result<Merc, Skipped> {
        let target = bench.folder.join("merc");
        match cargo_build(&root().join("xtask/peers/merc"), &target) {
            Ok(()) => Ok(Merc(target.join("release/merc-driver"))),
            Err(_) => {
                Err("merc is skipped, since `cargo build` fails in `xtask/peers/merc`.".into())
            }
        }
    }

    /// The faster of its two ways: with bisimulation reduction first, and without.
    pub fn include(&self, bench: &Bench, pair: [&Path; 2]) -> Result<Run> {
        let mut driver = Command::new(&self.0);
        for (file, name) in pair.into_iter().zip(["left.aut", "right.aut"]) {
            driver.arg(bench.write(name, &Rooted::read(file)?.aut())?);
        }
        let reduced = bench.stopwatch.best_of_driver(driver.arg("reduce"))?;
        // The other way only matters if it is faster. The slack is for reading the files.
        let stopwatch = bench.stopwatch.with_limit(reduced.seconds.ceil() as u32 + 1);
        let mut driver_alone = Command::new(&self.0);
        let plain = stopwatch.best_of_driver(driver_alone.args(driver.get_args().take(2)))?;
        plain.agrees_with(&reduced, "verdict")?;
        Ok(if plain.finished() && plain.seconds < reduced.seconds { plain } else { reduced })
    }
}

/// An automaton for the peers that allow one initial state. That is 0, which is added if there are
/// several, and then has the moves of them all.
struct Rooted {
    states: usize,
    moves: BTreeSet<(usize, String, usize)>,
    accepting: BTreeSet<usize>,
}

impl Rooted {
    fn read(file: &Path) -> Result<Rooted> {
        let context = || format!("cannot use {}", file.display());
        let automaton = read(File::open(file).with_context(context)?, &ReadOptions::new());
        Rooted::new(&automaton.with_context(context)?).with_context(context)
    }

    fn new(automaton: &Automaton) -> Result<Rooted> {
        let nfa = automaton.nfa();
        let initial: BTreeSet<usize> = nfa.initial().iter().map(|state| state.index()).collect();
        let only = initial.first().copied().filter(|_| initial.len() == 1);
        let number = |state: usize| match only {
            Some(root) if state == root => 0,
            Some(root) if state > root => state,
            _ => state + 1,
        };
        let copies = |state| [Some(number(state)), initial.contains(&state).then_some(0)];
        let mut moves = BTreeSet::new();
        for (source, edge) in nfa.transitions() {
            ensure!(edge.symbol != Symbol::SILENT, "it has silent moves");
            let (label, target) = (automaton.alphabet().name(edge.symbol), edge.target.index());
            let sources = copies(source.index()).into_iter().flatten();
            moves.extend(sources.map(|source| (source, format!("s{label}"), number(target))));
        }
        let accepting = nfa.accepting().iter().flat_map(|s| copies(s.index())).flatten().collect();
        Ok(Rooted { states: nfa.state_count() + usize::from(only.is_none()), moves, accepting })
    }

    fn att(&self) -> String {
        let mut text = String::new();
        for (source, label, target) in &self.moves {
            let _ = writeln!(text, "{source}\t{target}\t{label}\t{label}");
        }
        text.extend(self.accepting.iter().map(|state| format!("{state}\n")));
        text
    }

    /// A transition system whose traces are the prefixes of `w accept`, for each accepted `w`.
    fn aut(&self) -> String {
        let (end, live) = (self.states, self.live_states());
        let moves = self.moves.iter().filter(|(_, _, target)| live[*target]);
        let lines: Vec<String> = moves
            .map(|(source, label, target)| format!("({source},\"{label}\",{target})\n"))
            .chain(self.accepting.iter().map(|state| format!("({state},\"accept\",{end})\n")))
            .collect();
        format!("des (0,{},{})\n{}", lines.len(), end + 1, lines.concat())
    }

    /// Which states can still accept. A trace into any other would be a false counterexample.
    fn live_states(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states];
        self.moves.iter().for_each(|(source, _, target)| sources[*target].push(*source));
        let mut live = vec![false; self.states];
        let mut pending = Vec::from_iter(self.accepting.iter().copied());
        while let Some(state) = pending.pop() {
            live[state] = true;
            pending.append(&mut sources[state]);
        }
        live
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rooted(initial: &str) -> Rooted {
        let text = format!("@NFA-explicit\n%Initial {initial}\n%Final q\np a q\nq b dead\n");
        Rooted::new(&read(text.as_bytes(), &ReadOptions::new()).unwrap()).unwrap()
    }

    #[test]
    fn several_initial_states_get_a_root() {
        assert_eq!(rooted("p").att(), "0\t1\tsa\tsa\n1\t2\tsb\tsb\n1\n");
        let joined = "0\t2\tsa\tsa\n0\t3\tsb\tsb\n1\t2\tsa\tsa\n2\t3\tsb\tsb\n0\n2\n";
        assert_eq!(rooted("p q").att(), joined);
    }

    #[test]
    fn acceptance_becomes_a_last_action_and_dead_ends_go() {
        assert_eq!(rooted("p").aut(), "des (0,2,4)\n(0,\"sa\",1)\n(1,\"accept\",3)\n");
    }

    #[test]
    fn foma_s_last_size_counts() {
        let said = "1 kB. 22 states, 43 arcs, Cyclic.\n32 MB. 1048577 states, 2097154 arcs.\n";
        assert_eq!(last_state_count(said), Some(1_048_577));
    }
}
