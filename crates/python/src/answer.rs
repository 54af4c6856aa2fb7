//! An answer, which the Python side turns into a typed result.

use std::path::PathBuf;

use pyo3::prelude::*;
use timeveil::host::output::Outputs;
use timeveil::report::{Page, Status};

use crate::failure::Failure;

#[pyclass(frozen, module = "timeveil._native")]
pub struct Answer {
    answer: timeveil::Answer,
    /// What a page shows first, such as the leak that called for a supervisor.
    background: Option<timeveil::Answer>,
}

impl Answer {
    pub fn after(background: Option<timeveil::Answer>, answer: timeveil::Answer) -> Self {
        Self { answer, background }
    }

    fn answers(&self) -> impl Iterator<Item = &timeveil::Answer> {
        self.background.iter().chain([&self.answer])
    }

    fn as_page(&self) -> Page {
        let mut page = Page::new(self.answer.problem());
        self.answers().for_each(|answer| page.add(answer));
        page
    }
}

impl From<timeveil::Answer> for Answer {
    fn from(answer: timeveil::Answer) -> Self {
        Self::after(None, answer)
    }
}

#[pymethods]
impl Answer {
    fn is_good(&self) -> bool {
        self.answer.status() == Status::Good
    }

    fn warnings(&self) -> Vec<&String> {
        self.answers().flat_map(timeveil::Answer::warnings).collect()
    }

    fn json(&self) -> String {
        self.answer.to_json()
    }

    fn text(&self) -> String {
        self.answer.to_string()
    }

    fn page(&self, py: Python<'_>) -> String {
        py.detach(|| self.as_page().to_html())
    }

    fn fragment(&self, py: Python<'_>) -> String {
        py.detach(|| self.as_page().to_fragment())
    }
}

/// Replaces a file whole, or not at all.
#[pyfunction]
pub fn write(py: Python<'_>, path: PathBuf, content: &[u8]) -> PyResult<()> {
    let written = py.detach(|| {
        let output = Outputs::apart_from([].into_iter()).claim(&path)?;
        output.stage(|out| out.write_all(content))?.commit()
    });
    Ok(written.map_err(Failure::from)?)
}
