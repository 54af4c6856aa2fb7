use std::time::Duration;

use proptest::prelude::*;
use timeveil_runtime::TickLength;

use crate::seeded;

fn tick(text: &str) -> TickLength {
    text.parse().unwrap()
}

#[test]
fn lengths_are_read_exactly() {
    for (text, nanos, shown) in [
        ("1ms", 1_000_000, "1 ms"),
        (" 0.5 s ", 500_000_000, "500 ms"),
        ("250us", 250_000, "250 µs"),
        ("250µs", 250_000, "250 µs"),
        ("250 \u{3bc}s", 250_000, "250 µs"),
        ("7ns", 7, "7 ns"),
        ("1.5min", 90_000_000_000, "90 s"),
        ("120s", 120_000_000_000, "2 min"),
        (".0015000000000000000000000s", 1_500_000, "1.5 ms"),
        ("1.236s", 1_236_000_000, "1236 ms"),
    ] {
        assert_eq!((tick(text).as_nanos(), &*tick(text).to_string()), (nanos, shown));
    }
}

#[test]
fn a_bad_length_says_why() {
    let refusal = |text: &str| text.parse::<TickLength>().unwrap_err().to_string();
    for text in ["", "5", "ms", ".ms", "1.2.3s", "-1ms", "1,5 ms", "1e3ms", "1 h", "1MS"] {
        assert!(refusal(text).starts_with(&format!("`{text}` is not a length of time")));
    }
    assert_eq!(refusal("0.0ms"), "a tick must be longer than zero");
    assert_eq!(
        refusal("1.5ns"),
        "a tick must be a whole number of nanoseconds, and `1.5ns` is not"
    );
    assert!(refusal(&format!("0.{}1s", "0".repeat(60))).contains("whole number"));
    for digits in [12, 35, 60] {
        assert!(refusal(&format!("{}s", "9".repeat(digits))).contains("584 years"));
    }
    assert!(TickLength::try_from(Duration::ZERO).is_err());
    assert!(TickLength::try_from(Duration::MAX).is_err());
}

#[test]
fn ticks_are_said_as_an_engineer_would() {
    for (length, least, most, said) in [
        ("1ms", 215, 215, "215 ms"),
        ("1ms", 1236, 1236, "1,236 ms"),
        ("1ms", 1_234_567, 1_234_567, "1,234,567 ms"),
        ("1ms", 2000, 2000, "2 s"),
        ("1ms", 0, 0, "0 ms"),
        ("100us", 15, 15, "1.5 ms"),
        ("10us", 123_405, 123_405, "1,234.05 ms"),
        ("0.1s", 3, 3, "300 ms"),
        ("1ms", 25, 55, "25 to 55 ms"),
        ("1ms", 900, 2000, "900 to 2,000 ms"),
        ("100us", 0, 15, "0 to 1.5 ms"),
        ("1min", 1, 100, "1 to 100 min"),
    ] {
        assert_eq!(tick(length).describe_range(least, most), said);
    }
    assert_eq!(tick("1min").times(u64::MAX), Duration::MAX);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_said_reads_back(digits in 1..2000u64, zeros in 0..10u32, ticks in 1..5000u64) {
        let length = TickLength::from_nanos(digits * 10u64.pow(zeros)).unwrap();
        prop_assert_eq!(tick(&length.to_string()), length);
        prop_assert_eq!(TickLength::try_from(Duration::from(length)), Ok(length));
        let said = tick(&length.describe(ticks).replace(',', ""));
        prop_assert_eq!(said.as_duration(), length.times(ticks));
    }
}
