//! Language inclusion, against the faster of Mata and merc.

use std::path::Path;

use anyhow::{Context, Result};

use crate::bench::corpus::{Corpus, Pair};
use crate::bench::families::acceptors::{ring_pair, rules, tabakov_vardi};
use crate::bench::peers::{Merc, Python};
use crate::bench::process::Run;
use crate::bench::table::{Ratio, Table, Target};
use crate::bench::{Bench, stem};

/// The target applies where even the faster peer needs this long.
const HARD_SECONDS: f64 = 0.3;

pub fn run(bench: &Bench) -> Result<Table> {
    let headings = ["left", "right", "verdict", "timeveil", "Mata", "merc", "ratio"];
    let mut table = Table::new("Inclusion", &headings);
    let (mata, merc) = (table.admit(Python::mata(bench)), table.admit(Merc::build(bench)));
    for pair in pairs(bench)? {
        let files = pair.files.each_ref().map(|file| file.as_path());
        let ours = bench.timeveil("compare --by inclusion", &files)?;
        let mata = mata.as_ref().map(|mata| mata.run(bench, "inclusion", &files)).transpose()?;
        let merc = merc.as_ref().map(|merc| merc.include(bench, files)).transpose()?;
        for peer in mata.iter().chain(&merc) {
            ours.agrees_with(peer, "verdict").with_context(|| format!("{files:?}"))?;
        }
        let mark = if mata.is_none() && pair.recorded.is_some() { " (recorded)" } else { "" };
        let mata = mata.or(pair.recorded);
        let Some(faster) = mata.iter().chain(&merc).min_by(|a, b| a.seconds.total_cmp(&b.seconds))
        else {
            continue;
        };
        let shown = |run: &Option<Run>| run.as_ref().map_or("-".to_owned(), Run::to_string);
        let verdict = ours.field("verdict").unwrap_or_default();
        let (verdict, [left, right]) = (verdict.as_str().unwrap_or("-"), names(files));
        table.row(
            &[&left, &right, &verdict, &ours, &(shown(&mata) + mark), &shown(&merc)],
            Ratio::speedup(&ours, faster),
            (faster.seconds > HARD_SECONDS).then_some(Target::AtLeast(5.0)),
        );
    }
    table.note(format!("A pair has a target if the faster peer needs over {HARD_SECONDS} s."));
    Ok(table)
}

/// The second name without the leading words that it shares with the first.
fn names(files: [&Path; 2]) -> [String; 2] {
    let [left, right] = files.map(stem);
    let shared = left.split_inclusive('-').zip(right.split_inclusive('-'));
    let shared: usize = shared.take_while(|(a, b)| a == b).map(|(word, _)| word.len()).sum();
    let right = match &right[shared..] {
        "" => "itself".to_owned(),
        rest if shared > 0 => format!("…{rest}"),
        _ => right,
    };
    [left, right]
}

fn pairs(bench: &Bench) -> Result<Vec<Pair>> {
    let generated = [
        bench.pick(ring_pair(14, 7), ring_pair(16, 8)),
        [rules(8, 1), rules(9, 1)],
        [tabakov_vardi(100, 1), tabakov_vardi(100, 1)],
    ];
    let mut pairs = Vec::new();
    for [left, right] in generated {
        let files = [bench.acceptor(&left)?, bench.acceptor(&right)?];
        pairs.push(Pair { files, recorded: None });
    }
    pairs.extend(Corpus::of(bench)?.pairs);
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_name_is_shortened() {
        let second = |right: &str| names(["a-1-lhs.mata", right].map(Path::new))[1].clone();
        let seconds = ["a-1-rhs.mata", "a-1-lhs.mata", "b-1.mata"].map(second);
        assert_eq!(seconds, ["…rhs", "itself", "b-1"]);
    }
}
