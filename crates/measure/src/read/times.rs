//! Cells to times, in one unit and with one decimal mark for the whole file.

use super::cell::{Evidence, Number, is_missing};
use super::head::Head;
use super::rows::Row;
use crate::error::{DECIMAL_MARK, UNIT, quoted};
use crate::samples::TOO_LONG;
use crate::{DecimalMark, Error, ReadOptions, Unit, Warning};

/// Why the decimal mark is what it is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ground {
    Given,
    Line(usize),
}

pub(super) struct Times {
    /// Every time is converted to this.
    pub unit: Option<Unit>,
    /// For each column, the unit of a number that has none of its own.
    column_units: Vec<Option<Unit>>,
    mark: Option<(DecimalMark, Ground)>,
    /// Where the comma is the decimal mark, spreadsheets separate by semicolons.
    has_semicolons: bool,
    pub warning: Option<Warning>,
}

impl Times {
    pub fn new(head: &Head, columns: &[usize], options: &ReadOptions) -> Result<Self, Error> {
        let column_units = column_units(head, columns, options.unit)?;
        let numbers = head.rows.iter().flat_map(|row| {
            columns
                .iter()
                .filter_map(move |&column| Some((row, column, Number::parse(row.cell(column))?)))
        });
        let unit = columns.iter().find_map(|&column| column_units[column]);
        let mut times = Self {
            unit: unit.or(numbers.clone().next().and_then(|(.., number)| number.unit)),
            column_units,
            mark: options.decimal_mark.map(|mark| (mark, Ground::Given)),
            has_semicolons: head.splitter.separator() == Some(b';'),
            warning: None,
        };
        let (mut has_whole_numbers, mut ambiguous) = (false, None);
        for (row, column, number) in numbers {
            match number.evidence() {
                Evidence::Nothing => has_whole_numbers = true,
                Evidence::Ambiguous(sign) => ambiguous = ambiguous.or(Some((row, column, sign))),
                Evidence::Sure(mark) => {
                    times.mark.get_or_insert((mark, Ground::Line(row.line)));
                    break;
                }
            }
        }
        if let (None, Some((row, column, sign))) = (times.mark, ambiguous) {
            times.assume(sign, has_whole_numbers, row, column)?;
        }
        Ok(times)
    }

    /// Takes the sign in a number such as `1.234` for the decimal mark, where that is safe.
    fn assume(
        &mut self,
        sign: DecimalMark,
        has_whole_numbers: bool,
        row: &Row,
        column: usize,
    ) -> Result<(), Error> {
        if self.has_semicolons && !has_whole_numbers {
            let (cell, other) = (quoted(row.cell(column)), sign.other());
            let cause = format!(
                "{cell} is read with a decimal {sign}; if that marks thousands, set \
                 {DECIMAL_MARK} to {other}"
            );
            self.warning = Some(Warning::at(row.line, cause));
        } else if self.has_semicolons || sign == DecimalMark::Comma {
            return Err(ambiguous(row, column));
        }
        self.mark = Some((sign, Ground::Line(row.line)));
        Ok(())
    }

    /// The decimal mark, once it is known.
    pub fn mark(&self) -> Option<DecimalMark> {
        self.mark.map(|(mark, _)| mark)
    }

    /// Whether a number in this column that has no unit is a time as it stands.
    pub fn is_plain(&self, column: usize) -> bool {
        self.column_units[column] == self.unit
    }

    pub fn read(&mut self, row: &Row, column: usize) -> Result<f64, Error> {
        let cell = row.cell(column);
        let fault = |cause: &str| Error::at(row.line, format!("{} {cause}", quoted(cell)));
        let number = Number::parse(cell).ok_or_else(|| match cell {
            "" => Error::at(row.line, "the time is missing"),
            _ if is_missing(cell) => fault("stands for a missing time"),
            _ => fault("is not a time: that is a number, with or without ns, us, ms or s"),
        })?;
        let shift = match (number.unit.or(self.column_units[column]), self.unit) {
            (Some(own), Some(common)) => own.exponent() - common.exponent(),
            (None, None) => 0,
            (own, _) => {
                let state = if own.is_some() { "a unit" } else { "no unit" };
                let advice = format!("give that of plain numbers with {UNIT}");
                return Err(fault(&format!("has {state}, unlike the first time; {advice}")));
            }
        };
        match (number.evidence(), self.mark) {
            (Evidence::Sure(mark), None) => self.mark = Some((mark, Ground::Line(row.line))),
            (Evidence::Ambiguous(sign), None) => self.assume(sign, true, row, column)?,
            (Evidence::Ambiguous(sign), Some((mark, Ground::Line(_)))) if sign != mark => {
                return Err(ambiguous(row, column));
            }
            _ => {}
        }
        let (mark, ground) = self.mark.unwrap_or((DecimalMark::Point, Ground::Given));
        match (number.size(mark, shift), ground) {
            (None, Ground::Given) => Err(fault(&format!("is no number with a decimal {mark}"))),
            (None, Ground::Line(line)) => {
                Err(fault(&format!("does not fit the decimal {mark} of line {line}")))
            }
            (Some(time), _) if number.is_negative && time > 0.0 => Err(fault("is a negative time")),
            (Some(TOO_LONG..), _) => Err(fault("is too great for a duration: is it a timestamp?")),
            (Some(time), _) => Ok(time),
        }
    }
}

fn ambiguous(row: &Row, column: usize) -> Error {
    let cell = quoted(row.cell(column));
    let advice = format!("set {DECIMAL_MARK} to point or comma");
    Error::at(row.line, format!("{cell} could have decimals or thousands; {advice}"))
}

fn column_units(
    head: &Head,
    columns: &[usize],
    given: Option<Unit>,
) -> Result<Vec<Option<Unit>>, Error> {
    let mut units = vec![given; head.width()];
    let line = head.heading.as_ref().map_or(1, |heading| heading.line);
    let with_unit = columns.iter().find(|&&column| head.unit(column).is_some());
    for &column in columns {
        let title = head.title(column);
        match (head.unit(column), given, with_unit) {
            (Some(own), Some(given), _) if own != given => {
                let cause =
                    format!("the heading {title} says {own}, but the unit given is {given}");
                return Err(Error::at(line, cause));
            }
            (None, None, Some(&other)) => {
                let other = head.title(other);
                return Err(Error::at(line, format!("{other} has a unit, but {title} has none")));
            }
            (own, ..) => units[column] = own.or(given),
        }
    }
    Ok(units)
}
