//! The questions. Each poses a query as the program's command of that name does.

use pyo3::prelude::*;
use timeveil::Query;
use timeveil::automata::{Relation, Strength};
use timeveil::frontend::Given;

use crate::answer::Answer;
use crate::failure::Failure;
use crate::options::{Keywords, Options};
use crate::subject::Subject;
use crate::supervisor::{Candidate, Supervisor};
use crate::vocabulary::KEYWORDS;
use crate::work::{Job, run};

const RELATIONS: [(&str, Relation); 5] = [
    ("inclusion", Relation::Inclusion),
    ("traces", Relation::Traces),
    ("simulation", Relation::Simulation),
    ("simulation-equivalence", Relation::SimulationEquivalence),
    ("bisimulation", Relation::Bisimulation),
];

/// Puts a question that may also yield something, such as a supervisor. A limit is `unknown`.
fn answer<T: Send + 'static>(
    subject: Subject,
    keywords: &Keywords<'_>,
    question: impl FnOnce(Query, &Job) -> Result<(Answer, Option<T>), Failure> + Send + 'static,
) -> PyResult<(Answer, Option<T>)> {
    let options = Options::new(keywords)?;
    run(keywords, move |job| {
        let mut name = subject.name.clone();
        let outcome = subject.query(job).and_then(|query| {
            let query = options.apply(query);
            name = query.clone().only_problem().as_ref().unwrap_or(&query).name().to_owned();
            question(query, job)
        });
        let Err(Failure::Stopped(stop)) = outcome else { return outcome };
        Ok((timeveil::Answer::unknown(name, &stop).with_vocabulary(&KEYWORDS).into(), None))
    })
}

/// Puts a question that yields its answer alone.
fn plain(
    subject: Subject,
    keywords: &Keywords<'_>,
    question: impl FnOnce(Query, &Job) -> Result<timeveil::Answer, Failure> + Send + 'static,
) -> PyResult<Answer> {
    Ok(answer(subject, keywords, |query, job| Ok((question(query, job)?.into(), None::<()>)))?.0)
}

/// The questions that take nothing but supervisors.
#[pyfunction]
pub fn ask(
    question: String,
    subject: Subject,
    supervisors: Vec<Candidate>,
    keywords: Keywords<'_>,
) -> PyResult<Answer> {
    plain(subject, &keywords, move |query, job| {
        let given = supervisors.into_iter().map(|it| it.given(&query, job));
        let (mut given, budget) = (given.collect::<Result<Vec<Given>, _>>()?, &job.budget);
        Ok(match (question.as_str(), &mut given[..]) {
            ("check", []) => query.check(budget)?,
            ("explore", []) => query.explore(budget)?,
            ("controllable", []) => query.controllable(budget)?,
            ("verify", [only]) => query.verify(only.candidate(), budget)?,
            ("maximal", [only]) => query.maximal(only.candidate(), budget)?,
            ("below", [first, second]) => {
                query.below(first.candidate(), second.candidate(), budget)?
            }
            _ => return Err(Failure::Bug(format!("there is no such question as `{question}`"))),
        })
    })
}

#[pyfunction]
pub fn synth(subject: Subject, keywords: Keywords<'_>) -> PyResult<(Answer, Option<Supervisor>)> {
    let wants_leak: bool = keywords.or_default("figures")?;
    answer(subject, &keywords, move |query, job| {
        let (query, budget) = (query.only_problem()?, &job.budget);
        let mut found = query.clone().supervision(budget)?.synthesize(budget)?;
        let leak = if wants_leak { found.leak(budget)? } else { None };
        let answer = found.answer(budget)?;
        let supervisor = answer.supervisor().map(|it| Supervisor::new(it.clone(), Some(query)));
        Ok((Answer::after(leak, answer), supervisor))
    })
}

#[pyfunction]
pub fn holds(
    subject: Subject,
    formula: String,
    supervisor: Option<Candidate>,
    keywords: Keywords<'_>,
) -> PyResult<Answer> {
    plain(subject, &keywords, move |query, job| {
        Ok(match supervisor.map(|it| it.given(&query, job)).transpose()? {
            Some(mut given) => query.holds_under(given.candidate(), &formula, &job.budget)?,
            None => query.holds(&formula, &job.budget)?,
        })
    })
}

#[pyfunction]
pub fn compare(left: Subject, right: Subject, keywords: Keywords<'_>) -> PyResult<Answer> {
    let relation = keywords.choice("by", &RELATIONS)?;
    let relation = relation.ok_or_else(|| Failure::input("`by` must name a relation"))?;
    let strength = if keywords.or_default("weak")? { Strength::Weak } else { Strength::Strong };
    plain(left, &keywords, move |left, job| {
        Ok(left.compare(right.query(job)?, relation, strength, &job.budget)?)
    })
}

/// The deterministic automaton, which becomes a [`Subject`] only if it is asked for: it can have
/// millions of states, each of which would need a name.
#[pyclass(frozen, module = "timeveil._native")]
pub struct Determinized {
    name: String,
    result: timeveil::frontend::Determinized,
}

#[pymethods]
impl Determinized {
    fn automaton(this: Py<Self>, keywords: Keywords<'_>) -> PyResult<Subject> {
        run(&keywords, move |job| {
            let Self { name, result } = this.get();
            job.warn(result.caveat());
            Ok(Subject::of_automaton(name, result.automaton()))
        })
    }
}

#[pyfunction]
pub fn determinize(
    subject: Subject,
    keywords: Keywords<'_>,
) -> PyResult<(Answer, Option<Determinized>)> {
    let (name, is_minimal) = (subject.name.clone(), keywords.or_default("minimize")?);
    answer(subject, &keywords, move |query, job| {
        let result = query.determinized(is_minimal, &job.budget)?;
        Ok((result.answer().into(), Some(Determinized { name, result })))
    })
}
