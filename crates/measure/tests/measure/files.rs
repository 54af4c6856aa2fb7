//! Files as people save them give the result of the clean file.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use timeveil_measure::{DecimalMark, ReadOptions, Samples, Unit};

use crate::{read, read_with};

const CLEAN: &str = "a 12.5 1250, b 3 4.25 ms";

#[test]
fn every_way_to_save_a_table_gives_the_same_samples() {
    let files = [
        "class,time_ms\na,12.5\nb,3\na,1250\nb,4.25\n",
        "class,time_ms\r\na,12.5\r\nb,3\ra,1250\nb,4.25",
        "\u{feff}class;Time (ms)\na;12,5\nb;3\na;1\u{a0}250\nb;4,25\n",
        "class\ttimeMs\na\t12,5\nb\t3\na\t1.250,0\nb\t4,25\n",
        "class  time_ms\na   12.5\nb 3\n a 1250\nb 4.25 \n",
        "class | ms\na | 12.5\nb | 3\na | 1.25e3\nb | +4.25\n",
        "\"\",\"V1\",\"ms\"\n\"1\",\"a\",12.5\n\"2\",\"b\",3\n\"3\",\"a\",\"1,250.0\"\n\"4\",\"b\",4.25\n",
        "class, time_ms,\n\"a\", \"12.5\",\n\n,,\nb , 3,\n  \na, 1250,\nb, 4.25,\n,,\n",
        "sep=;\nLogin times, staging\n\nclass;time_ms\na;12.5\nb;3\na;1250\nb;4.25\n",
        "Response time,\nSamples,4\nHost,alpha\nuser,time_ms\na,12.5\nb,3\na,1250\nb,4.25\n",
        "Samples,4\n\nwho,ms\na,12.5\nb,3\na,1250\nb,4.25\n",
        "V1,V2\n,ms\na,12.5\nb,3\na,1250\nb,4.25\n",
        "# class,time_ms\na,12.5\nb,3\n# warm now\na,1250\nb,4.25\n",
        "My timings\na,12.5ms\nb,3000 µs\na,1.25s\nb,4250000ns\n",
        "7;a;12.5ms\n8;b;3ms\n9;a;1250ms\n12;b;4.25ms\n",
        "time_ms,note,class\n12.5,\"two\nlines, too\",a\n3,,b\n1250,x,a\n4.25,y,b\n",
        "at,who,status,latency_ms\n2026-01-01 10:00,a,200,12.5\n2026-01-01 10:01,b,404,3\n\
         2026-01-01 10:02,a,200,1250\n2026-01-01 10:03,b,404,4.25\n",
        "a_ms,b_ms\n12.5,3\n1250,4.25\n",
        "run,a (ms),b (us)\n1,12.5,3000\n2,1250,4250\n",
        "{\"class\": \"a\", \"ms\": 12.5}\n{\"ms\": 3, \"class\": \"b\", \"tags\": [1]}\n\n\
         {\"class\": \"\\u0061\", \"ms\": \"1.25s\"}\n{\"class\": \"b\", \"ms\": 425e-2}\n",
        "{\"a_ms\": 12.5, \"b_ms\": 3}\n{\"a_ms\": 1250, \"b_ms\": 4.25}\n",
    ];
    for file in files {
        assert_eq!(read(file), CLEAN, "{file}");
    }
}

#[test]
fn every_encoding_gives_the_same_samples() {
    let text = "class,time_µs\ncafé,1\nthé,2\ncafé,3\n";
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        mark.encode_utf16().chain(text.encode_utf16()).flat_map(order).collect()
    };
    let latin: Vec<u8> = text.chars().map(|it| it as u8).collect();
    for mark in ["", "\u{feff}"] {
        for file in [utf16(mark, u16::to_le_bytes), utf16(mark, u16::to_be_bytes), latin.clone()] {
            assert_eq!(read(file), "café 1 3, thé 2 µs");
        }
    }
    assert_eq!(warnings(&latin), "line 1: the file is not UTF-8; read as Latin-1, it has `µ` here");
}

fn warnings(file: impl AsRef<[u8]>) -> String {
    let samples = Samples::read(file.as_ref(), &ReadOptions::new()).unwrap();
    samples.warnings().iter().map(ToString::to_string).collect()
}

fn reading(file: &str) -> String {
    Samples::read(file.as_bytes(), &ReadOptions::new()).unwrap().reading().unwrap().to_owned()
}

#[test]
fn times_may_come_alone_or_in_columns_of_different_lengths() {
    assert_eq!(read("0.183\n\n0.2\n"), "all 0.183 0.2");
    assert_eq!(read("12 ms\n1.5 s\n"), "all 12 1500 ms");
    assert_eq!(read("Login time\nseconds\n1\n2\n"), "all 1 2 s");
    assert_eq!(read("Login time\n\"\"\nseconds\n1\n2\n"), "all 1 2 s");
    assert_eq!(read("time,Remarks\n1,checked\n2,checked\n"), "all 1 2");
    assert_eq!(read("Run 5\nTime (ms)\n1\n2\n"), "all 1 2 ms");
    assert_eq!(reading("Staging\nms\n1\n"), "times from `ms`, with no classes, below a title");
    assert_eq!(read(",time\n0,5.5\n1,6.5\n2,4\n"), "all 5.5 6.5 4");
    assert_eq!(read("known,unknown\n5,1\n6,2\n7,\n8\n"), "known 5 6 7 8, unknown 1 2");
    assert_eq!(read("known,unknown\n5,1\n,2\n"), "known 5, unknown 1 2");
}

#[test]
fn numbers_are_classes_where_they_are_few_and_the_times_many() {
    let rows = |row: fn(u32) -> String| (0..400).map(row).collect::<String>();
    let numbered = rows(|i| format!("{};{}\n", i % 3, 1000 + i));
    assert_eq!(reading(&numbered), "classes from column 1, times from column 2");
    let mona = rows(|i| format!("{i};{};{}\n", i % 2, 1000 + i));
    assert_eq!(reading(&mona), "classes from column 2, times from column 3, ignoring column 1");
    let wide = format!("Title\n\nx,y\n{}", rows(|i| format!("{},{}\n", 185 + i % 31, 25 + i % 90)));
    assert_eq!(reading(&wide), "a class in each column, `x` and `y`, below a title");
    assert_eq!(read("label,time\n0,5\n1,5\n"), "0 5, 1 5");
}

#[test]
fn a_class_of_a_wide_table_can_have_any_name() {
    for name in ["secret", "case", "no", "comment", "run", "valid_id"] {
        let file = format!("{name},other\n5,1\n3,2\n9,3\n4,4\n7,5\n");
        assert_eq!(read(file), format!("{name} 5 3 9 4 7, other 1 2 3 4 5"));
    }
}

#[test]
fn a_comma_is_a_decimal_mark_where_the_file_shows_it() {
    assert_eq!(read("time_s\n12,5\n13,25\n"), "all 12.5 13.25 s");
    assert_eq!(warnings("time_s\n12,5\n13,25\n"), "");
    assert_eq!(read("0,183\n0,201\n"), "all 0.183 0.201");
    assert_eq!(read("1,05\n2,5\n"), "all 1.05 2.5");
    assert_eq!(read("a;1,234\nb;0,987\n"), "a 1.234, b 0.987");
    assert_eq!(read("a,1.234\nb,987\n"), "a 1.234, b 987");
}

#[test]
fn every_guess_is_a_warning() {
    let coarse: String = (0..40).map(|row| format!("{};{}\n", 20 + row % 9, 100 + row)).collect();
    let cases = [
        ("0,183\n0,201\n", "line 1: `0,183` is read as one time"),
        ("0,183\n1,201\n0,190\n1,222\n", "line 1: `0,183` is read as two columns"),
        ("a;1,234\nb;2,345\n", "line 1: `1,234` is read with a decimal comma"),
        ("a;1.234\nb;2.345\n", "line 1: `1.234` is read with a decimal point"),
        ("128;256\n5.5;6.5\n", "line 1: this is read as times"),
        ("Samples,2\n\nclass,time\na,1\nb,2\n", "line 1: this stands above the heading"),
        (&format!("a.,1\n{}", "a,2\n".repeat(19)), "line 1: `a.` has no other sample"),
        ("known\noops\n1\n2\n", "line 2: this is taken for the heading"),
        (&coarse, "9 numbers are taken for classes"),
        ("a,1\nb,2\nA,3\n", "line 3: `a` and `A` are two classes"),
    ];
    for (file, expected) in cases {
        assert!(warnings(file).starts_with(expected), "{file}: {}", warnings(file));
    }
}

#[test]
fn options_override_what_would_be_inferred() {
    let new = ReadOptions::new;
    let table = "user,route,cpu,wall\na,x,1,2\nb,x,3,4\n";
    assert_eq!(
        read_with(table, &new().with_class_column("USER").with_time_column("4")),
        "a 2, b 4"
    );
    let both = new().with_time_column("wall").with_time_column("cpu");
    assert_eq!(read_with(table, &both), "wall 2 4, cpu 1 3");
    assert_eq!(read_with("x,y\n0,5\n1,6\n0,7\n", &new().with_wide()), "x 0 1 0, y 5 6 7");
    assert_eq!(read_with("5,7\n6,7\n", &new().with_class_column("1")), "5 7, 6 7");
    assert_eq!(read_with("5\n2s\n", &new().with_unit(Unit::Milliseconds)), "all 5 2000 ms");
    let [point, comma] =
        [DecimalMark::Point, DecimalMark::Comma].map(|it| new().with_decimal_mark(it));
    assert_eq!(read_with("a\t1,234\nb\t987\n", &point), "a 1234, b 987");
    assert_eq!(read_with("a\t1,234\nb\t9.876\n", &comma), "a 1.234, b 9876");
    assert_eq!(read_with("12,5\n13,7\n", &comma), "all 12.5 13.7");
}

#[test]
fn a_file_of_many_blocks_loses_no_row_and_counts_its_lines() {
    // Rows of seven bytes put the end of a block at every place in one, between `\r` and `\n` too.
    for padding in 0..7 {
        let file = format!("class,time{}\r\n{}", " ".repeat(padding), "a,1.5\r\n".repeat(40_000));
        let samples = Samples::read(file.as_bytes(), &ReadOptions::new()).unwrap();
        assert_eq!(samples.times("a"), Some(&vec![1.5; 40_000][..]));
        assert_eq!(read(file + "a,-1"), "line 40002: `-1` is a negative time");
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    /// Plain rows take another path through the reader than rows with spaces.
    #[test]
    fn a_time_is_the_nearest_float_on_either_path(
        rows in vec((select(&["a", "b c", "\"a\"", "é", "eight by", "eight bytes and more"][..]), r"[0-9]{1,17}(\.[0-9]{0,19})?(e-[0-9])?"), 1..20),
        separator in select(&[",", ";", "\t"][..]),
        padding in select(&["", " "][..]),
    ) {
        let mut file = format!("class{separator}time\nfirst{separator}0.5\n");
        for (class, time) in &rows {
            file += &format!("{class}{separator}{time}{padding}\n");
        }
        let samples = Samples::read(file.as_bytes(), &ReadOptions::new()).unwrap();
        for name in samples.classes().skip(1) {
            let own = rows.iter().filter(|(class, _)| class.trim_matches('"') == name);
            let times: Vec<f64> = own.map(|(_, time)| time.parse().unwrap()).collect();
            prop_assert_eq!(samples.times(name).unwrap(), times);
        }
        let count = |name| samples.times(name).unwrap().len();
        prop_assert_eq!(samples.classes().map(count).sum::<usize>(), rows.len() + 1);
    }
}
