//! `cargo xtask suite`: a folder of models as a test suite.

use std::collections::BTreeSet;
use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use timeveil::semantics::{Expectation, Parameters, Setting};
use timeveil::syntax::did_you_mean;
use timeveil::{Budget, Document, LoadError, Loader, Model, Query};
use walkdir::WalkDir;

use crate::judge::Judgement;
use crate::workspace::root;

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Passed,
    Failed,
    /// The problem states no verdict.
    Skipped,
}

struct Row {
    mark: Mark,
    file: String,
    problem: String,
    detail: String,
}

/// The values of `--set`, and the constants of the models so far.
struct Constants<'a> {
    settings: &'a [Setting],
    declared: BTreeSet<String>,
}

impl Constants<'_> {
    /// A model refuses a constant that it lacks, so it is first read as it is written.
    fn load(&mut self, loader: &mut Loader, path: &Path) -> Result<Document, LoadError> {
        let document = loader.load(path)?;
        let names = document.model().into_iter().flat_map(Model::constants);
        let names: BTreeSet<String> = names.map(|(name, _)| name.to_owned()).collect();
        let own: Vec<_> = self.settings.iter().filter(|it| names.contains(it.name())).collect();
        self.declared.extend(names);
        if own.is_empty() {
            return Ok(document);
        }
        loader.take_warnings();
        loader.set_parameters(
            own.into_iter().cloned().fold(Parameters::new(), Parameters::with_setting),
        );
        loader.load(path)
    }

    fn check_names(&self) -> Result<(), String> {
        let stray = self.settings.iter().map(Setting::name).find(|it| !self.declared.contains(*it));
        stray.map_or(Ok(()), |name| {
            let hint = did_you_mean(name, self.declared.iter().map(String::as_str));
            Err(format!("no model that loads has a constant `{name}` to set{hint}"))
        })
    }
}

pub fn run(
    folder: Option<&Path>,
    settings: &[Setting],
    budget: &Budget,
) -> Result<ExitCode, Box<dyn Error>> {
    let fixtures = root().join("fixtures");
    let broken_on_purpose = folder.is_none().then(|| fixtures.join("errors"));
    let folder = folder.unwrap_or(&fixtures);

    let mut rows = Vec::new();
    let mut constants = Constants { settings, declared: BTreeSet::new() };
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    for entry in entries.filter_entry(|entry| Some(entry.path()) != broken_on_purpose.as_deref()) {
        let entry = entry?;
        let extension = entry.path().extension().unwrap_or_default();
        if entry.file_type().is_file() && extension.eq_ignore_ascii_case("tpa") {
            let inside = entry.path().strip_prefix(folder).ok().filter(|_| entry.depth() > 0);
            rows.extend(run_file(
                entry.path(),
                inside.unwrap_or(entry.path()),
                &mut constants,
                budget,
            ));
        }
    }
    constants.check_names()?;
    if rows.iter().all(|row| row.mark == Mark::Skipped) {
        return Err(
            format!("no model in {} states a verdict with `expect`", folder.display()).into()
        );
    }
    match print_table(&rows) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(ExitCode::from(u8::from(rows.iter().any(|row| row.mark == Mark::Failed)))),
    }
}

fn run_file(path: &Path, shown: &Path, constants: &mut Constants<'_>, budget: &Budget) -> Vec<Row> {
    let row = |problem: &str, (mark, detail)| Row {
        mark,
        file: shown.display().to_string(),
        problem: problem.to_owned(),
        detail,
    };
    let mut loader = Loader::new().with_budget(budget.clone());
    let document = constants.load(&mut loader, path);
    loader.take_warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    let query = match document {
        Ok(document) => Query::new(&path.display().to_string(), document),
        Err(error) => return vec![row("-", (Mark::Failed, error.to_string()))],
    };
    match query.model().map(Model::problem_names) {
        Some(names) if names.len() > 0 => {
            names.map(|name| row(name, judge(&query, name, budget))).collect()
        }
        _ => vec![row("-", (Mark::Skipped, "no problem".to_owned()))],
    }
}

fn judge(query: &Query, name: &str, budget: &Budget) -> (Mark, String) {
    let list = |verdicts: &[Expectation]| {
        verdicts.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
    };
    match Judgement::of(query, name, budget) {
        Ok(it) if it.expected.is_empty() => (Mark::Skipped, "no `expect`".to_owned()),
        Ok(it) if it.holds() => (Mark::Passed, list(&it.expected)),
        Ok(it) => {
            (Mark::Failed, format!("expected {}; found {}", list(&it.expected), list(&it.found)))
        }
        Err(error) => (Mark::Failed, error.to_string()),
    }
}

fn print_table(rows: &[Row]) -> io::Result<()> {
    let width = |caption: &str, cell: fn(&Row) -> &str| {
        rows.iter().map(|row| cell(row).chars().count()).fold(caption.len(), usize::max)
    };
    let (files, problems) = (width("model", |row| &row.file), width("problem", |row| &row.problem));
    let mut out = io::stdout().lock();
    writeln!(out, "      {:files$}  {:problems$}  verdicts", "model", "problem")?;
    for Row { mark, file, problem, detail } in rows {
        let mark = match mark {
            Mark::Passed => "ok",
            Mark::Failed => "FAIL",
            Mark::Skipped => "skip",
        };
        writeln!(out, "{mark:4}  {file:files$}  {problem:problems$}  {detail}")?;
    }
    let [passed, failed, skipped] = [Mark::Passed, Mark::Failed, Mark::Skipped]
        .map(|mark| rows.iter().filter(|row| row.mark == mark).count());
    writeln!(out, "\n{passed} passed, {failed} failed, {skipped} skipped")
}
