//! Limits on time and memory, as a user writes them.

use std::time::Duration;

/// A smaller limit is less than the program takes to start, so the unit was forgotten.
const LEAST_MEMORY: f64 = (1 << 20) as f64;

pub fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = quantity(text, |unit| match unit {
        "ms" => Some(0.001),
        "" | "s" => Some(1.0),
        "m" | "min" => Some(60.0),
        "h" => Some(3600.0),
        _ => None,
    });
    let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a time above 0, as in 30s, 500ms, 2m or 1h")
}

pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    let bytes = quantity(text, |unit| {
        let prefix = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
        let mut powers = ["", "k", "m", "g", "t"].into_iter().zip(0..);
        powers.find(|&(known, _)| known == prefix).map(|(_, power)| 1024_f64.powi(power))
    });
    let bytes = bytes.filter(|&bytes| bytes >= LEAST_MEMORY);
    bytes.map(|bytes| bytes as u64).ok_or("expected a size of at least 1M, as in 512M or 2G")
}

/// A decimal number, times the worth of the unit that follows it in any letter case.
fn quantity(text: &str, worth: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let unit = text.trim_start_matches(|it: char| it.is_ascii_digit() || it == '.');
    let number: f64 = text.strip_suffix(unit)?.parse().ok()?;
    Some(number * worth(&unit.trim().to_lowercase())?)
}
