//! From measured timings to the answer that the program prints, and to a supervisor.

use std::io::{self, Read};
use std::sync::Arc;

use crate::automata::{Limit, Meter, Stop};
use crate::measure::{self, Analysis, Handover, Options, ReadOptions, Samples};
use crate::report::{MeasureReport, Vocabulary};
use crate::{Answer, Budget, Error, Model, Query, Report};

/// Samples that have been analysed: what `timeveil measure` does, as a library.
///
/// It adds to [`measure`] what needs the other crates: limits, the [`Answer`], and the proof that
/// the supervisor does what the plan says.
///
/// ```
/// use timeveil::measure::{Options, ReadOptions};
/// use timeveil::{Budget, Measurement};
///
/// let file = format!("user,time_ms\n{}", "known,21\nunknown,3\n".repeat(500));
/// let (options, budget) = (Options::new().with_tick_length("1ms".parse()?), Budget::new());
/// let measured =
///     Measurement::read("login.csv", file.as_bytes(), &ReadOptions::new(), &options, &budget)?;
/// assert_eq!(measured.answer().verdict(), "leak");
/// assert_eq!(measured.analysis().plan().moments(), [21]);
/// let supervisor_file = measured.handover(&budget)?.supervisor().to_json();
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Measurement {
    name: String,
    analysis: Arc<Analysis>,
    vocabulary: &'static Vocabulary,
}

impl Measurement {
    /// Takes an analysis of samples from anywhere. `name` stands for them in answers and messages.
    pub fn new(name: &str, analysis: Analysis) -> Self {
        Self { name: name.to_owned(), analysis: Arc::new(analysis), vocabulary: &Vocabulary::RUST }
    }

    /// Reads and analyses a file. The budget bounds the reading, which takes most of the time and
    /// all of the memory.
    ///
    /// # Errors
    /// As for [`Samples::read`] and [`Samples::analyze`], or if the budget runs out.
    pub fn read(
        name: &str,
        input: impl Read,
        reading: &ReadOptions,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Self::read_in(&Vocabulary::RUST, name, input, reading, options, budget)
    }

    /// As [`Self::read`], for a front end that spells the options its own way.
    #[doc(hidden)]
    pub fn read_in(
        vocabulary: &'static Vocabulary,
        name: &str,
        input: impl Read,
        reading: &ReadOptions,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut input = Metered { input, meter: budget.meter("reading the samples"), stop: None };
        let samples = Samples::read(&mut input, reading);
        if let Some(stop) = input.stop {
            return Err(stop.into());
        }
        let samples = samples.map_err(|it| Error::in_file(name, it.spelt(vocabulary.option)))?;
        Self::analyze_in(vocabulary, name, samples, options)
    }

    /// Analyses samples that such a front end has in memory.
    #[doc(hidden)]
    pub fn analyze_in(
        vocabulary: &'static Vocabulary,
        name: &str,
        samples: Samples,
        options: &Options,
    ) -> Result<Self, Error> {
        match samples.analyze(options) {
            Ok(analysis) => Ok(Self { vocabulary, ..Self::new(name, analysis) }),
            Err(error) => Err(Error::in_file(name, error.spelt(vocabulary.option))),
        }
    }

    /// The verdict, the plans and the sorted samples.
    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    /// `leak`, `no_evidence`, `planned`, or `unknown` for too few samples.
    pub fn answer(&self) -> Answer {
        let report = Report::Measure(MeasureReport::new(Arc::clone(&self.analysis)));
        let warnings = self.analysis.warnings().iter().map(|warning| self.spell(warning));
        Answer::new(&self.name, report).with_vocabulary(self.vocabulary).with_warnings(warnings)
    }

    /// The chosen plan as a supervisor and a model, once the one is verified against the other.
    ///
    /// # Errors
    /// As for [`Analysis::handover`], or if the budget runs out. The work grows with the number
    /// of ticks.
    pub fn handover(&self, budget: &Budget) -> Result<Handover, Error> {
        let handover = self.analysis.handover();
        let handover =
            handover.map_err(|it| Error::in_file(&self.name, it.spelt(self.vocabulary.option)))?;
        let bug = || Stop::new(Limit::SelfCheck, "verifying the supervisor of a plan");
        let model = Model::parse("the plan's model", handover.model()).map_err(|_| bug())?;
        let verified = Query::of_model(&self.name, model).verify(handover.supervisor(), budget);
        match verified.as_ref().map(Answer::report) {
            Ok(Report::Valid(_)) => Ok(handover),
            Ok(Report::Unknown(unknown)) => Err(unknown.stop().clone().into()),
            _ => Err(bug().into()),
        }
    }

    /// A warning about these samples, as a message.
    #[doc(hidden)]
    pub fn spell(&self, warning: &measure::Warning) -> String {
        format!("{}: {}", self.name, warning.spelt(self.vocabulary.option))
    }
}

/// Input that fails once the budget has run out.
struct Metered<'a, R> {
    input: R,
    meter: Meter<'a>,
    stop: Option<Stop>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Reads are few and each may have waited long, so the limits are looked at for each.
        self.meter
            .work(usize::MAX)
            .map_err(|stop| io::Error::other(self.stop.insert(stop).clone()))?;
        self.input.read(buffer)
    }
}
