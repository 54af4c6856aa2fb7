//! Exact decimal numbers, for the places where floating point would be off by one.
//!
//! A sample is kept as the `f64` nearest to what was written. Rounding to nearest keeps the order of
//! numbers, so comparing a sample with the `f64` nearest to an exact decimal gives the answer that
//! the decimals would give, for up to 15 significant digits.

use std::fmt;

/// The powers of ten that an `f64` holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// An `f64` holds every whole number up to this.
pub(crate) const EXACT: u64 = 1 << 53;

/// `digits` times ten to the power `exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: u128,
    pub exponent: i32,
}

impl Decimal {
    pub fn power_of_ten(exponent: i32) -> Self {
        Self { digits: 1, exponent }
    }

    /// The shortest decimal that rounds to `number`, which is finite. So 99.9 is 999 tenths.
    pub fn shortest(number: f64) -> Self {
        let text = format!("{:e}", number.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
        let digits = mantissa.replace('.', "");
        let exponent = exponent.parse::<i32>().unwrap_or(0) + 1 - digits.len() as i32;
        Self { digits: digits.parse().unwrap_or(0), exponent }
    }

    pub fn times(self, factor: u64) -> Self {
        Self { digits: self.digits.saturating_mul(factor.into()), ..self }
    }

    /// The exponent of the leading digit.
    pub fn magnitude(self) -> i32 {
        self.exponent + self.digits.checked_ilog10().unwrap_or(0) as i32
    }

    /// The nearest `f64`.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match POWERS.get(self.exponent.unsigned_abs() as usize) {
            // Both operands are exact, so the result is rounded only once.
            Some(power) if self.digits <= EXACT.into() => {
                let digits = self.digits as i64 as f64;
                if self.exponent < 0 { digits / power } else { digits * power }
            }
            _ => self.to_f64_by_parsing(),
        }
    }

    #[cold]
    fn to_f64_by_parsing(self) -> f64 {
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::INFINITY)
    }
}

/// All the digits, with commas between the thousands.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.digits == 0 {
            return f.write_str("0");
        }
        let (zeros, decimals) = (self.exponent.max(0) as usize, (-self.exponent).max(0) as usize);
        let digits = format!("{:0>1$}{2}", self.digits, decimals + 1, "0".repeat(zeros));
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        for (place, digit) in whole.chars().enumerate() {
            let starts_group = place > 0 && (whole.len() - place).is_multiple_of(3);
            write!(f, "{}{digit}", if starts_group { "," } else { "" })?;
        }
        match fraction.trim_end_matches('0') {
            "" => Ok(()),
            fraction => write!(f, ".{fraction}"),
        }
    }
}

/// A count with commas between the thousands.
pub fn grouped(count: u64) -> String {
    Decimal::power_of_ten(0).times(count).to_string()
}
