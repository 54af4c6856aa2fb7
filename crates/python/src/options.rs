//! Keyword arguments, and the options of a query that they stand for.
//!
//! The Python side has refused the keywords that a call does not take, and made lists of names.

use std::fmt::Display;
use std::num::NonZeroUsize;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use timeveil::Query;
use timeveil::automata::Notion;

use crate::failure::Failure;

/// The keyword arguments of one call. `None` is as good as absent.
#[derive(FromPyObject)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(key)?.filter(|it| !it.is_none()) else { return Ok(None) };
        value.extract().map(Some).map_err(|error: T::Error| {
            let error: PyErr = error.into();
            let message = format!("`{key}` cannot be {value:?}: {}", error.value(self.py()));
            match error.is_instance_of::<PyTypeError>(self.py()) {
                true => PyTypeError::new_err(message),
                false => Failure::input(message).into(),
            }
        })
    }

    /// The value, or else false, an empty list or the like.
    pub fn or_default<T: FromPyObjectOwned<'py> + Default>(&self, key: &str) -> PyResult<T> {
        Ok(self.get(key)?.unwrap_or_default())
    }

    pub fn parsed<T, E: Display>(
        &self,
        key: &str,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> PyResult<Option<T>> {
        let Some(text) = self.get::<String>(key)? else { return Ok(None) };
        let refuse = |cause| Failure::input(format!("`{key}` cannot be {text:?}: {cause}")).into();
        parse(&text).map(Some).map_err(refuse)
    }

    /// The meaning of a value that must be one of a few words.
    pub fn choice<T: Copy>(&self, key: &str, words: &[(&str, T)]) -> PyResult<Option<T>> {
        self.parsed(key, |text| {
            let found = words.iter().find(|(word, _)| *word == text.replace('_', "-"));
            let known: Vec<_> = words.iter().map(|(word, _)| format!("{word:?}")).collect();
            found
                .map(|&(_, meaning)| meaning)
                .ok_or(format!("expected one of {}", known.join(", ")))
        })
    }
}

type Setter<T> = fn(Query, T) -> Query;
type NameSetter = fn(Query, &str) -> Query;

const SWITCHES: [(&str, Setter<bool>); 8] = [
    ("persistent", Query::with_persistent),
    ("aware", Query::with_aware),
    ("goal_marked", Query::with_goal_marked),
    ("least_delay", Query::with_least_delay),
    ("trade_off", Query::with_trade_off),
    ("repairs", Query::with_repairs),
    ("untimed", Query::with_untimed),
    ("figures", Query::with_figures),
];

const LISTS: [(&str, NameSetter); 5] = [
    ("secret_states", Query::with_secret_state),
    ("hide", Query::with_hide),
    ("initial", Query::with_initial),
    ("control", Query::with_control),
    ("see", Query::with_see),
];

/// The options of a question, taken out of Python so that work can apply them.
#[derive(Default)]
pub struct Options(Vec<Box<dyn Fn(Query) -> Query + Send>>);

impl Options {
    pub fn new(keywords: &Keywords<'_>) -> PyResult<Self> {
        let mut options = Self::default();
        for (key, set) in SWITCHES {
            options.add(keywords.get(key)?, set);
        }
        for (key, set) in LISTS {
            let names: Vec<String> = keywords.or_default(key)?;
            options
                .0
                .push(Box::new(move |query| names.iter().fold(query, |it, name| set(it, name))));
        }
        options.add(keywords.get("problem")?, |query, name: String| query.with_problem(&name));
        options.add(notion(keywords)?, Query::with_notion);
        options.add(keywords.get("horizon")?, Query::with_horizon);
        options.add(keywords.get("max_delay")?, Query::with_max_delay);
        options.add(keywords.get("max_rounds")?.map(NonZeroUsize::get), Query::with_max_rounds);
        Ok(options)
    }

    pub fn apply(&self, query: Query) -> Query {
        self.0.iter().fold(query, |query, set| set(query))
    }

    fn add<T: Clone + Send + 'static>(&mut self, value: Option<T>, set: Setter<T>) {
        if let Some(value) = value {
            self.0.push(Box::new(move |query| set(query, value.clone())));
        }
    }
}

fn notion(keywords: &Keywords<'_>) -> PyResult<Option<Notion>> {
    let (k, strong) = (keywords.get("k")?, keywords.or_default("strong")?);
    let notions = [
        ("current-state", Notion::CurrentState),
        ("initial-state", Notion::InitialState),
        ("k-step", Notion::KStep { k: k.unwrap_or_default(), strong }),
        ("infinite-step", Notion::InfiniteStep { strong }),
    ];
    let notion = keywords.choice("notion", &notions)?;
    let takes_k = matches!(notion, Some(Notion::KStep { .. }));
    if takes_k != k.is_some() {
        return Err(Failure::input("`k=` and `notion=\"k-step\"` need each other").into());
    }
    if strong && !takes_k && !matches!(notion, Some(Notion::InfiniteStep { .. })) {
        return Err(Failure::input("`strong=` needs the notion k-step or infinite-step").into());
    }
    Ok(notion)
}
