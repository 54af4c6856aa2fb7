use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::measure::{DecimalMark, Options, ReadOptions, Span, Unit};
use crate::{Measurement, Supervisor};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{Context, Halt};
use crate::host::output::{Output, Outputs, Staged, cannot_write};
use crate::host::paths::{extension, is_standard_stream};
use crate::program::failure::Failure;
use crate::program::interrupt::{fatal_during, while_reading};
use crate::program::page::ReportFlag;
use crate::program::vocabulary::FLAGS;

#[derive(clap::Args)]
pub struct Measure {
    /// Measured durations, as a table or as JSON Lines; - for standard input
    file: PathBuf,
    /// Choose the plan with this many moments
    #[arg(long, value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    buckets: u32,
    /// The percentage of samples that are ready by the last moment
    #[arg(long, value_name = "PERCENT", default_value_t = 99.9, value_parser = parse_cover)]
    cover: f64,
    /// Round times up to this, as in 100us [default: gives the last moment 100 to 999 ticks]
    #[arg(long, value_name = "TIME")]
    tick_length: Option<Span>,
    /// Say `leak` only if classes differ by more than this, as in 50us [default: 0]
    #[arg(long, value_name = "TIME")]
    min_difference: Option<Span>,
    /// The greatest chance of `leak` where the classes do not differ
    #[arg(long, value_name = "RATE", default_value_t = 0.001)]
    false_alarm_rate: f64,
    /// Write the plan as a supervisor to this .json or .bin file; repeat for each
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Write the .tpa model that the supervisor is verified against
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlag,
    #[command(flatten, next_help_heading = "Reading the samples")]
    layout: Layout,
}

#[derive(clap::Args)]
struct Layout {
    /// The unit of plain numbers: ns, us, ms or s [default: the heading's, or none]
    #[arg(long)]
    unit: Option<Unit>,
    /// The column of the classes, by its heading or its number
    #[arg(long, visible_alias = "class", value_name = "COLUMN", conflicts_with = "wide")]
    class_column: Option<String>,
    /// The column of the times; if it is repeated, each column is a class
    #[arg(long, visible_alias = "time", value_name = "COLUMN")]
    time_column: Vec<String>,
    /// Take each column of numbers for a class
    #[arg(long)]
    wide: bool,
    /// What stands before decimals; the other sign may stand between thousands
    #[arg(long, value_name = "MARK", value_parser = decimal_marks())]
    decimal_mark: Option<DecimalMark>,
}

fn parse_cover(text: &str) -> Result<f64, &'static str> {
    let percent = text.trim_end_matches('%').parse().ok();
    percent.filter(|&it| it > 0.0 && it <= 100.0).ok_or("expected a percentage, as in 99.9")
}

fn decimal_marks() -> impl TypedValueParser<Value = DecimalMark> {
    PossibleValuesParser::new(["point", "comma"])
        .map(|name| if name == "point" { DecimalMark::Point } else { DecimalMark::Comma })
}

impl Layout {
    fn options(&self) -> ReadOptions {
        let options = if self.wide { ReadOptions::new().with_wide() } else { ReadOptions::new() };
        let options = self.unit.into_iter().fold(options, ReadOptions::with_unit);
        let options = self.class_column.iter().fold(options, ReadOptions::with_class_column);
        let options = self.time_column.iter().fold(options, ReadOptions::with_time_column);
        self.decimal_mark.into_iter().fold(options, ReadOptions::with_decimal_mark)
    }
}

/// What an output holds.
#[derive(Clone, Copy)]
enum Content {
    Supervisor(fn(&Supervisor) -> Vec<u8>),
    Model,
}

impl Measure {
    pub fn run(&self, context: &mut Context) -> Result<(), Failure> {
        context.note_input(&self.file)?;
        let name = match is_standard_stream(&self.file) {
            true => "standard input".to_owned(),
            false => self.file.display().to_string(),
        };
        let mut outputs = Outputs::apart_from(context.inputs.paths());
        context.console.set_page(self.report.claim(Path::new(&name), &mut outputs)?);
        let files = self.claim(&mut outputs)?;
        let outcome = self.measure(&name, &files, context);
        context.settle(&name, outcome)
    }

    fn claim(&self, outputs: &mut Outputs) -> Result<Vec<(Content, Output)>, crate::Error> {
        let mut files = Vec::new();
        for path in &self.output {
            let output = outputs.claim(path)?;
            let content = match extension(path).as_str() {
                "json" | "" => Content::Supervisor(|it| it.to_json().into_bytes()),
                "bin" => Content::Supervisor(Supervisor::to_bincode),
                _ => return Err(cannot_write(path, "a plan is written as .json or .bin")),
            };
            files.push((content, output));
        }
        if let Some(path) = &self.model {
            files.push((Content::Model, outputs.claim(path)?));
            if extension(path) != "tpa" {
                return Err(cannot_write(path, "a model is a .tpa file"));
            }
        }
        Ok(files)
    }

    fn measure(
        &self,
        name: &str,
        files: &[(Content, Output)],
        context: &mut Context,
    ) -> Result<(), Halt> {
        let measured = self.read(name, context)?;
        if !files.is_empty() {
            let handover = measured.handover(&context.budget)?;
            context.console.warn_all(handover.warning().map(|warning| measured.spell(warning)));
            let mut staged = Vec::new();
            for (content, output) in files {
                staged.push(output.stage(|out| match content {
                    Content::Supervisor(encode) => out.write_all(&encode(handover.supervisor())),
                    Content::Model => out.write_all(handover.model().as_bytes()),
                })?);
            }
            staged.into_iter().try_for_each(Staged::commit)?;
        }
        Ok(context.console.show(measured.answer())?)
    }

    fn read(&self, name: &str, context: &Context) -> Result<Measurement, Halt> {
        let options = Options::new()
            .with_buckets(self.buckets as usize)
            .with_cover(self.cover)
            .with_false_alarm_rate(self.false_alarm_rate);
        let options = self.tick_length.into_iter().fold(options, Options::with_tick_length);
        let options = self.min_difference.into_iter().fold(options, Options::with_min_difference);
        let (reading, budget) = (self.layout.options(), &context.budget);
        let read = |input: &mut dyn Read| {
            Ok(Measurement::read_in(&FLAGS, name, input, &reading, &options, budget)?)
        };
        if is_standard_stream(&self.file) {
            return fatal_during(|| read(&mut io::stdin()));
        }
        while_reading(&self.file, || {
            read(&mut File::open(&self.file).map_err(|it| Failure::in_file(&self.file, it))?)
        })
    }
}
