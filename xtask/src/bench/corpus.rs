//! The folder of automata that `--nfa` names.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::Bench;
use super::process::Run;

const RECORDS: &str = "mata-times.tsv";
const HEADING: &str = "operation\tlhs\trhs\tmata_cpu_s\tmata_peak_mb";
/// A recorded task is used if Mata took longer than this.
const HARD_SECONDS: f64 = 0.3;
/// With `--quick`, this many tasks of each kind are used.
const QUICK_TASKS: usize = 3;

#[derive(Default)]
pub struct Corpus {
    /// To determinize.
    pub automata: Vec<PathBuf>,
    pub pairs: Vec<Pair>,
}

/// A question of inclusion.
pub struct Pair {
    pub files: [PathBuf; 2],
    /// What Mata once needed for it.
    pub recorded: Option<Run>,
}

impl Corpus {
    pub fn of(bench: &Bench) -> Result<Corpus> {
        let mut corpus =
            bench.options.nfa.as_deref().map_or(Ok(Corpus::default()), Corpus::read)?;
        if bench.options.quick {
            corpus.automata.truncate(QUICK_TASKS);
            corpus.pairs.truncate(QUICK_TASKS);
        }
        Ok(corpus)
    }

    fn read(folder: &Path) -> Result<Corpus> {
        let records = folder.join(RECORDS);
        if !records.exists() {
            return Corpus::by_names(folder);
        }
        let mut corpus = Corpus::default();
        let text = fs::read_to_string(&records).context(records.display().to_string())?;
        let mut lines = text.lines().zip(1..);
        let heading = lines.next().map(|(line, _)| line.trim_start_matches('\u{feff}').trim());
        ensure!(heading == Some(HEADING), "{}:1: expected {HEADING:?}", records.display());
        for (line, number) in lines {
            let place = || format!("{}:{number}", records.display());
            corpus.add_record(folder, line).with_context(place)?;
        }
        let tasks = corpus.automata.len() + corpus.pairs.len();
        ensure!(tasks > 0, "{} has no task of over {HARD_SECONDS} s", records.display());
        Ok(corpus)
    }

    fn add_record(&mut self, folder: &Path, line: &str) -> Result<()> {
        let columns: Vec<&str> = line.trim().split('\t').collect();
        let (operation, left, right, seconds, megabytes) = match columns[..] {
            [""] => return Ok(()),
            [operation, left, right, seconds, mb] => (operation, left, right, seconds, mb),
            _ => bail!("expected an operation, two files, seconds and megabytes"),
        };
        let recorded = match seconds {
            "-" => None,
            _ => Some(Run {
                seconds: seconds.parse()?,
                megabytes: megabytes.parse()?,
                output: Some(String::new()),
            }),
        };
        let hard = recorded.as_ref().is_none_or(|run| run.seconds > HARD_SECONDS);
        let files = [folder.join(left), folder.join(right)];
        match operation {
            "determinize" => self.automata.extend(hard.then(|| folder.join(left))),
            "inclusion" => self.pairs.extend(hard.then_some(Pair { files, recorded })),
            _ => bail!("`{operation}` is neither `determinize` nor `inclusion`"),
        }
        Ok(())
    }

    /// Every `.mata` file, and each `NAME-lhs.mata` with its `NAME-rhs.mata`.
    fn by_names(folder: &Path) -> Result<Corpus> {
        let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut automata = entries.collect::<Result<Vec<PathBuf>>>()?;
        automata.retain(|file| file.extension().is_some_and(|extension| extension == "mata"));
        automata.sort();
        ensure!(!automata.is_empty(), "{} has no .mata file", folder.display());
        let pair = |left: &PathBuf| {
            let right =
                PathBuf::from(format!("{}rhs.mata", left.to_str()?.strip_suffix("lhs.mata")?));
            right.exists().then(|| Pair { files: [left.clone(), right], recorded: None })
        };
        Ok(Corpus { pairs: automata.iter().filter_map(pair).collect(), automata })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_of(files: &[(&str, &str)]) -> Result<Corpus> {
        let folder = tempfile::tempdir()?;
        files.iter().try_for_each(|(name, text)| fs::write(folder.path().join(name), text))?;
        Corpus::read(folder.path())
    }

    #[test]
    fn without_records_the_names_give_the_pairs() {
        let names = ["a-lhs.mata", "a-rhs.mata", "b-lhs.mata", "notes.txt"];
        let corpus = folder_of(&names.map(|name| (name, ""))).unwrap();
        assert_eq!((corpus.automata.len(), corpus.pairs.len()), (3, 1));
        assert!(folder_of(&[]).is_err());
    }

    #[test]
    fn records_give_the_hard_tasks() {
        let text = "\r\ndeterminize\ta\t-\t-\t-\r\ndeterminize\tb\t-\t0.1\t5\n\
                    inclusion\ta\tb\t1.5\t20\ninclusion\tb\ta\t0.2\t20\n\n";
        let corpus = folder_of(&[(RECORDS, &format!("{HEADING}{text}"))]).unwrap();
        assert_eq!((corpus.automata.len(), corpus.pairs.len()), (1, 1));
        assert_eq!(corpus.pairs[0].recorded.as_ref().unwrap().to_string(), "1.50 s, 20 MB");
    }

    #[test]
    fn records_need_their_heading_and_a_task() {
        for text in ["", HEADING, "inclusion\ta\tb\t1\t1\ninclusion\tb\ta\t1\t1"] {
            assert!(folder_of(&[(RECORDS, text)]).is_err(), "{text}");
        }
    }

    #[test]
    fn a_bad_record_is_an_error_with_its_line() {
        for line in ["inclusion\ta", "inclusion\ta\tb\tslow\t1", "union\ta\tb\t1\t1"] {
            let error = folder_of(&[(RECORDS, &format!("{HEADING}\n{line}"))]).err().unwrap();
            assert!(error.to_string().ends_with("mata-times.tsv:2"), "{error}");
        }
    }
}
