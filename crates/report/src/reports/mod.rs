//! What each question found, as plain data.
//!
//! A file holds the reports of one question: their fields, which are the JSON, and their sentences.
//! A new kind of report is a struct that implements [`Content`], and a variant of [`Report`].

mod check;
mod claim;
mod detect;
mod enforce;
mod impossible;
pub(crate) mod measure;
mod observer;
mod property;
mod simulate;
mod synth;
mod timing;
mod trade_off;
mod unknown;
mod verify;
mod workbench;

use serde::Serialize;

pub use self::check::{LeakReport, OpaqueReport, Origin, Witness};
pub use self::claim::{Claim, ClaimReport};
pub use self::detect::{Detection, DetectionReport};
pub use self::enforce::{CutCause, CutReport, EnforcedReport, Position};
pub use self::impossible::{Advice, ForcedRelease, NoSupervisorReport, Suggestion, Wording};
pub use self::measure::{MeasureReport, MeasuredDifference, PaddingPlan};
pub use self::observer::ObserverReport;
pub use self::property::{Property, PropertyReport};
pub use self::simulate::{Conclusion, Moment, Offer, SimulatedReport};
pub use self::synth::{Awareness, SupervisorReport};
pub use self::timing::{CaseMoments, Dawdling, OutputMoments, TimingReport};
pub use self::trade_off::TradeOff;
pub use self::unknown::UnknownReport;
pub use self::verify::{Counterexample, InvalidReport, ValidReport};
pub use self::workbench::{
    ComparisonReport, CreatedReport, DeterminizedReport, Difference, FormulaReport, SizeReport,
};
use crate::Status;
use crate::text::Text;

/// What was found. Each variant names its verdicts.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Report {
    /// `opaque`: no observation gives a secret away.
    Opaque(OpaqueReport),
    /// `leak`: one does.
    Leak(LeakReport),
    /// `supervisor`: one was found.
    Supervisor(SupervisorReport),
    /// `none`: there is no supervisor.
    NoSupervisor(NoSupervisorReport),
    /// `valid`: the given supervisor stops every leak.
    Valid(ValidReport),
    /// `invalid`: it fails a condition.
    Invalid(InvalidReport),
    /// `holds` or `fails`, about supervisors or the safe traces.
    Claim(ClaimReport),
    /// `holds` or `fails`, about an observer or a secret.
    Property(PropertyReport),
    /// `holds` or `fails`, about a formula.
    Formula(FormulaReport),
    /// `holds` or `fails`, about two systems.
    Comparison(ComparisonReport),
    /// `detectable` or `undetectable`.
    Detection(DetectionReport),
    /// `classified`: the class of an observer.
    Observer(ObserverReport),
    /// `simulated`: where a trace leads.
    Simulated(SimulatedReport),
    /// `enforced`: a whole trace came through a supervisor.
    Enforced(EnforcedReport),
    /// `cut`: it did not.
    Cut(CutReport),
    /// `explored` or `converted`: the size of a system.
    Size(SizeReport),
    /// `determinized`.
    Determinized(DeterminizedReport),
    /// `leak`, `no_evidence`, `planned` or `unknown`, about measured timings.
    Measure(MeasureReport),
    #[doc(hidden)]
    Created(CreatedReport),
    /// `unknown`: a limit came first.
    Unknown(UnknownReport),
}

/// What a report has besides its fields.
pub(crate) trait Content {
    fn verdict(&self) -> (&'static str, Status);

    /// Writes the lines below the heading.
    fn describe(&self, text: &mut Text);
}

impl Report {
    pub(crate) fn content(&self) -> &dyn Content {
        match self {
            Self::Opaque(report) => report,
            Self::Leak(report) => report,
            Self::Supervisor(report) => report,
            Self::NoSupervisor(report) => report,
            Self::Valid(report) => report,
            Self::Invalid(report) => report,
            Self::Claim(report) => report,
            Self::Property(report) => report,
            Self::Formula(report) => report,
            Self::Comparison(report) => report,
            Self::Detection(report) => report,
            Self::Observer(report) => report,
            Self::Simulated(report) => report,
            Self::Enforced(report) => report,
            Self::Cut(report) => report,
            Self::Size(report) => report,
            Self::Determinized(report) => report,
            Self::Measure(report) => report,
            Self::Created(report) => report,
            Self::Unknown(report) => report,
        }
    }
}

/// The verdict of a yes-or-no question.
fn holds_if(is_true: bool) -> (&'static str, Status) {
    if is_true { ("holds", Status::Good) } else { ("fails", Status::Bad) }
}
