//! Measured timings, from a file or from memory.

use std::fs::File;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use timeveil::measure::{DecimalMark, Options, ReadOptions, Samples, Span, Unit};

use crate::answer::Answer;
use crate::failure::Failure;
use crate::options::Keywords;
use crate::supervisor::Supervisor;
use crate::vocabulary::KEYWORDS;
use crate::work::run;

#[pyclass(frozen, module = "timeveil._native")]
pub struct Measurement(timeveil::Measurement);

#[pymethods]
impl Measurement {
    #[staticmethod]
    fn load(path: PathBuf, keywords: Keywords<'_>) -> PyResult<Self> {
        let (reading, options) = (read_options(&keywords)?, options(&keywords)?);
        run(&keywords, move |job| {
            let file = File::open(&path).map_err(|error| Failure::unreadable(&path, error))?;
            let (name, budget) = (path.display().to_string(), &job.budget);
            Ok(Self(timeveil::Measurement::read_in(
                &KEYWORDS, &name, file, &reading, &options, budget,
            )?))
        })
    }

    /// Each class comes with the bytes of an array of doubles.
    #[staticmethod]
    fn of_classes(classes: Vec<(String, PyBackedBytes)>, keywords: Keywords<'_>) -> PyResult<Self> {
        let (unit, options) = (keywords.parsed("unit", str::parse::<Unit>)?, options(&keywords)?);
        run(&keywords, move |_| {
            let mut samples = Samples::new(unit);
            for (class, bytes) in classes {
                let times = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes);
                samples.add(&class, times).map_err(Failure::input)?;
            }
            Ok(Self(timeveil::Measurement::analyze_in(&KEYWORDS, "samples", samples, &options)?))
        })
    }

    fn answer(&self) -> Answer {
        self.0.answer().into()
    }

    /// The plan's supervisor, and the text of the model that it was verified against.
    fn handover(&self, keywords: Keywords<'_>) -> PyResult<(Supervisor, String)> {
        let measured = self.0.clone();
        run(&keywords, move |job| {
            let handover = measured.handover(&job.budget)?;
            job.warn(handover.warning().map(|warning| measured.spell(warning)));
            Ok((Supervisor::new(handover.supervisor().clone(), None), handover.model().to_owned()))
        })
    }
}

fn options(keywords: &Keywords<'_>) -> PyResult<Options> {
    let span = |key| keywords.parsed(key, str::parse::<Span>);
    let it = keywords.get("buckets")?.into_iter().fold(Options::new(), Options::with_buckets);
    let it = keywords.get("cover")?.into_iter().fold(it, Options::with_cover);
    let it = keywords.get("false_alarm_rate")?.into_iter().fold(it, Options::with_false_alarm_rate);
    let it = span("tick_length")?.into_iter().fold(it, Options::with_tick_length);
    Ok(span("min_difference")?.into_iter().fold(it, Options::with_min_difference))
}

fn read_options(keywords: &Keywords<'_>) -> PyResult<ReadOptions> {
    let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
    let it = ReadOptions::new();
    let it = if keywords.or_default("wide")? { it.with_wide() } else { it };
    let it = keywords.parsed("unit", str::parse)?.into_iter().fold(it, ReadOptions::with_unit);
    let it =
        keywords.get::<String>("class_column")?.iter().fold(it, ReadOptions::with_class_column);
    let times: Vec<String> = keywords.or_default("time_column")?;
    let it = times.iter().fold(it, ReadOptions::with_time_column);
    Ok(keywords
        .choice("decimal_mark", &marks)?
        .into_iter()
        .fold(it, ReadOptions::with_decimal_mark))
}
