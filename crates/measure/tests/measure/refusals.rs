//! What cannot be read for certain is an error with its line.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_measure::{Options, ReadOptions, Samples, Unit};

use crate::{read, read_with};

#[test]
fn a_spoilt_time_is_an_error_in_any_row_of_any_layout() {
    type Row = fn(usize, &str) -> String;
    let layouts: [(&str, Row); 7] = [
        ("class,time\n", |row, time| format!("{},{time}\n", ["a", "b"][row % 2])),
        ("Title\n\nV1,V2\n", |row, time| format!("{},{time}\n", ["a", "b"][row % 2])),
        ("", |row, time| format!("{},{time}\n", ["a", "b"][row % 2])),
        ("", |row, time| format!("{row};{};{time}\n", ["a", "b"][row % 2])),
        ("known,unknown\n", |row, time| format!("{row}.5,{time}\n")),
        ("time\n", |_, time| format!("\"{time}\"\n")),
        ("", |row, time| format!("{{\"class\": \"c{}\", \"time\": \"{time}\"}}\n", row % 2)),
    ];
    for (heading, row) in layouts {
        for spoilt in ["", "-3", "\u{2212}3", "NaN", "n/a", "inf", "oops", "3x", "1.2.3", "1e99"] {
            for place in 0..7 {
                let time = |at| if at == place { spoilt.to_owned() } else { format!("{at}.25") };
                let file: String = (0..8).map(|at| row(at, &time(at))).collect();
                let line = heading.lines().count() + place + 1;
                let found = read(format!("{heading}{file}"));
                assert!(found.starts_with(&format!("line {line}: ")), "{heading}{file}{found}");
            }
        }
    }
}

#[test]
fn each_fault_is_named() {
    let cases = [
        ("", "there are no samples"),
        ("class,time\n", "there are no samples"),
        ("class,time\na,1\nb,oops\nc,3\n", "line 3: `oops` is not a time"),
        ("timeout\n0.1\n0.2\n", "line 1: `timeout` is not a time"),
        ("0.1.8\n0.1\n0.2\n", "line 1: `0.1.8` is not a time"),
        ("#DIV/0!\n0.1\n0.2\n", "line 1: `#DIV/0!` is not a time"),
        ("class,time\nb,oops\nc,3\n", "line 2: `oops` is not a time"),
        ("class,time\na,1\n,2\n", "line 3: the class is missing"),
        ("class,time\na,1\nb\n", "line 3: the time is missing"),
        ("class,time\na,987\nb,1,234\n", "line 3: there are 3 cells, not 2"),
        ("class,time,\na,1,234\nb,2,345\n", "line 2: there are 3 cells, not 2"),
        ("a,1,234\nb,2,345\n", "line 1: cannot tell which column holds the times"),
        ("a,987\nb,\"1,234\"\n", "line 2: `1,234` could have decimals or thousands"),
        ("a,9.5\nb,\"1,234\"\n", "line 2: `1,234` could have decimals or thousands"),
        ("a;987\nb;1.234\n", "line 2: `1.234` could have decimals or thousands"),
        ("a;9,5\nb;1.234\n", "line 2: `1.234` could have decimals or thousands"),
        ("987\n1,234\n", "line 2: `1,234` could have decimals or thousands"),
        ("time\n1,234\n2,345\n", "line 2: `1,234` could have decimals or thousands"),
        ("a;9,5\nb;1.25\n", "line 2: `1.25` does not fit the decimal comma of line 1"),
        ("a,5ms\nb,5\n", "line 2: `5` has no unit"),
        ("a,5\nb,5ms\n", "line 2: `5ms` has a unit"),
        ("a_ms,b\n1.5,2\n", "line 1: cannot tell which column holds the classes"),
        ("a_ms,b_ms,c\n1.5,2,3\n", "line 1: `a_ms` has a unit, but `c` has none"),
        ("a,a\n1.5,2\n", "line 1: two columns are called `a`"),
        ("a,b\n1.5,\n2.5,\n", "line 2: `b` is empty"),
        ("class,time\n,1\n,2\n", "line 2: `class` is empty"),
        ("0;;5\n1;;7\n2;;6\n", "line 1: column 2 is empty"),
        ("user,route,time\na,x,1\n", "line 1: cannot tell which column holds the classes"),
        ("class,time\na,1\nb,2\nTotal,3\n", "line 4: `Total` looks like a summary"),
        ("class,time\na,1\n\"b,2\nc,3\n", "line 3: a quote is opened here and never closed"),
        ("class,time\na,1\n\"b,2\n\"c,3\n", "line 3: the class runs over several lines"),
        ("class,time\na,1\nb\0,2\n", "line 3: a NUL byte"),
        ("{\"class\": \"a\", \"time\": 1}\n{\"class\": \"a\"}\n", "line 2: the time is missing"),
        ("{\"time\": 1}\n{\"time\": 1, \"time\": 2}\n", "line 2: the key `time` is there twice"),
        ("{\"time\": 1}\n{\"time\": 1} 2\n", "line 2: JSON Lines has one whole object"),
        ("[\n{\"time\": 1}\n]\n", "line 1: JSON Lines has one whole object"),
        ("PK\x03\x04", "this is a workbook or an archive"),
    ];
    for (file, expected) in cases {
        assert!(read(file).starts_with(expected), "{file}: {}", read(file));
    }
    assert!(read(b"\xef\xbb\xbfa,1\n\xe9,2\n").starts_with("line 2: the file starts as UTF-8"));
    assert!(read(b"\xff\xfe1\0\n\0\0\xd82\0").starts_with("line 2: the file starts as UTF-16LE"));
}

#[test]
fn options_that_do_not_fit_the_file_are_errors() {
    let file = "class,time_us\na,1\n";
    let found = read_with(file, &ReadOptions::new().with_unit(Unit::Milliseconds));
    assert_eq!(found, "line 1: the heading `time_us` says µs, but the unit given is ms");
    let found = read_with(file, &ReadOptions::new().with_time_column("3"));
    assert_eq!(found, "line 1: no single column is called `3`: there are `class` and `time_us`");
    let found = read_with(file, &ReadOptions::new().with_time_column("1").with_class_column("1"));
    assert_eq!(found, "one column is named twice");
}

#[test]
fn a_layout_that_later_rows_contradict_is_an_error() {
    let rows = |row: fn(u32) -> String| (0..12_000).map(row).collect::<String>();
    let numbered = rows(|i| format!("{};{i}\n", i % 2));
    assert!(read(numbered + "0.5;7\n").starts_with("line 12001: `0.5` does not fit"));
    let sorted = rows(|i| format!("{};{}\n", 5 + i % 2, i.max(11_000)));
    assert!(read(sorted).starts_with("the first column could hold classes or times"));
}

#[test]
fn endless_input_ends_in_an_error() {
    let error = Samples::read(std::io::repeat(b'7'), &ReadOptions::new()).unwrap_err();
    assert_eq!(error.to_string(), "line 1: the line is over 16 MiB long");
}

const PIECES: [&str; 26] = [
    "\n", "\n", "\n", "\r", ",", ",", ";", "\t", " ", "\"", "0", "1", "234", ".", "e-3", "-", "ms",
    "µs", "a", "time", "class", "# ", "n/a", "{\"a\":", "}", "sep=",
];

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_text_is_an_error_or_can_be_analysed(pieces in vec(select(&PIECES[..]), 0..14)) {
        if let Ok(samples) = Samples::read(pieces.concat().as_bytes(), &ReadOptions::new()) {
            prop_assert!(samples.classes().all(|class| !samples.times(class).unwrap().is_empty()));
            let has_unit = samples.unit().is_some();
            prop_assert_eq!(samples.analyze(&Options::new())?.handover().is_ok(), has_unit);
        }
    }
}
