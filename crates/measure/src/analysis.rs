use rayon::prelude::*;

use crate::class::least_time_for;
use crate::decimal::grouped;
use crate::detect::{Detection, detect};
use crate::error::{listed, quoted};
use crate::plan::Planner;
use crate::{
    Class, Difference, Error, Handover, Options, Plan, Samples, Scale, Sensitivity, Warning,
    attacker,
};

/// Whether the classes can be told apart. Samples can never prove that they cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// They differ by more than chance explains.
    Leak,
    /// These samples show no difference. [`Analysis::sensitivity`] says what they could have shown.
    NoEvidence,
    /// There is one class, so there are only plans.
    Planned,
    /// The samples are too few to show any difference.
    Unknown,
}

/// A verdict on some [`Samples`], and plans for padding them. [The crate](crate) has an example.
#[derive(Clone, Debug)]
pub struct Analysis {
    options: Options,
    reading: Option<String>,
    classes: Vec<Class>,
    scale: Scale,
    min_difference: f64,
    difference: Option<Difference>,
    sensitivity: Option<Sensitivity>,
    attacker_rate: Option<f64>,
    guessing_rate: Option<f64>,
    plans: Vec<Plan>,
    warnings: Vec<Warning>,
}

impl Analysis {
    pub(crate) fn new(samples: Samples, options: &Options) -> Result<Self, Error> {
        options.check()?;
        let Samples { unit, classes, reading, warnings } = samples;
        let min_difference = match options.min_difference {
            Some(span) => span.in_unit(unit, "the least difference")?.to_f64(),
            None => 0.0,
        };
        let total: usize = classes.values().map(Vec::len).sum();
        if total == 0 {
            return Err(Error::new("there are no samples"));
        }
        let threads = rayon::current_num_threads();
        let sorted = Vec::from_iter(classes).into_par_iter().map(|(name, times)| {
            let share_of_threads = (threads * times.len() + total / 2) / total;
            Class::new(name, times, share_of_threads)
        });
        let classes: Vec<Class> = sorted.collect();

        let counts = [options.samples_to_cover(total), total.div_ceil(4), total - total / 4];
        let [last, lower, upper] = counts.map(|count| least_time_for(&classes, count));
        let scale = Scale::new(unit, options.tick_length, last, upper - lower)?;
        let plans = Planner::new(&classes, &scale, scale.ticks_for(last)).plans(options.buckets)?;
        let detection = detect(&classes, min_difference, options.false_alarm_rate);
        let mut analysis = Self {
            options: options.clone(),
            reading,
            attacker_rate: attacker::rate_unpadded(&classes),
            guessing_rate: attacker::rate_of_guessing(&classes),
            classes,
            scale,
            min_difference,
            difference: None,
            sensitivity: None,
            plans,
            warnings,
        };
        if let Some(Detection { difference, sensitivity, too_small }) = detection {
            (analysis.difference, analysis.sensitivity) = (Some(difference), sensitivity);
            analysis.warn_of_small_classes(&too_small);
        }
        analysis.warn_of_thin_cover(total as u64);
        Ok(analysis)
    }

    fn warn_of_small_classes(&mut self, too_small: &[usize]) {
        if !too_small.is_empty() && self.verdict() != Verdict::Unknown {
            let names = listed(too_small.iter().map(|&it| quoted(self.classes[it].name())));
            let cause = format!("there are too few samples of {names} to show any difference");
            self.warnings.push(Warning::new(cause));
        }
    }

    fn warn_of_thin_cover(&mut self, total: u64) {
        if let Some(needed) = self.options.samples_for_an_overrun().filter(|&it| total < it) {
            self.warnings.push(Warning::new(format!(
                "too few samples to cover {}%, which takes at least {}: the last moment is just \
                 the slowest of {}, and about 1 new reply in {} will be slower",
                self.cover(),
                grouped(needed),
                grouped(total),
                grouped(total + 1)
            )));
        }
    }

    /// Whether the classes can be told apart.
    pub fn verdict(&self) -> Verdict {
        match &self.difference {
            None => Verdict::Planned,
            Some(difference) if difference.is_significant() => Verdict::Leak,
            Some(_) if self.sensitivity.is_some() => Verdict::NoEvidence,
            Some(_) => Verdict::Unknown,
        }
    }

    /// The classes, in the order in which they came.
    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// As [`Samples::reading`].
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
    }

    /// The unit and the tick.
    pub fn scale(&self) -> &Scale {
        &self.scale
    }

    /// The strongest difference, if there are several classes.
    pub fn difference(&self) -> Option<&Difference> {
        self.difference.as_ref()
    }

    /// How small a difference could have shown, if any could.
    pub fn sensitivity(&self) -> Option<&Sensitivity> {
        self.sensitivity.as_ref()
    }

    /// The share of one half of the samples whose class an attacker names rightly from one time,
    /// after training on the other half. It needs several classes.
    pub fn attacker_rate(&self) -> Option<f64> {
        self.attacker_rate
    }

    /// The rate of an attacker who sees no time, and names the commonest class.
    pub fn guessing_rate(&self) -> Option<f64> {
        self.guessing_rate
    }

    /// The percentage of the samples that the plans were asked to cover.
    pub fn cover(&self) -> f64 {
        self.options.cover
    }

    /// The greatest chance of a leak being found where there is none.
    pub fn false_alarm_rate(&self) -> f64 {
        self.options.false_alarm_rate
    }

    /// The difference that was allowed, in the samples' numbers.
    pub fn min_difference(&self) -> f64 {
        self.min_difference
    }

    /// The plans with 1, 2, 3, 4 and 8 buckets and the chosen one, by their number of buckets.
    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    /// The plan that [`Options::with_buckets`] chose.
    pub fn plan(&self) -> &Plan {
        &self.plans[self.plans.partition_point(|plan| plan.buckets() < self.options.buckets)]
    }

    /// The warnings of the reading, and of too few samples.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The chosen plan as a supervisor, with a model to verify it against.
    ///
    /// # Errors
    /// If the samples have no unit, or the last moment has over 1,000,000 ticks.
    pub fn handover(&self) -> Result<Handover, Error> {
        Handover::new(self)
    }
}
