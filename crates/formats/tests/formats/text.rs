use timeveil_formats::Text;

const CLEAN: &str = "1\n\ncafé\t0\t0\n";

fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, String> {
    Text::read(&bytes.into()[..]).map(|text| text.as_str().to_owned()).map_err(|e| e.to_string())
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{}", CLEAN.replace('\n', line_end));
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.into_bytes(), little, big] {
                assert_eq!(decode(bytes).unwrap(), CLEAN);
            }
        }
    }
}

#[test]
fn latin1_is_read_with_a_warning() {
    let text = Text::read(&b"1\r\n\r\ncaf\xe9\t0\t0\r\n"[..]).unwrap();
    assert_eq!(text.as_str(), CLEAN);
    assert_eq!(text.warning().unwrap().line(), Some(3));
    assert_eq!(decode(*b"\xc3\xa9 \xe9").unwrap(), "é é");
}

#[test]
fn damaged_and_binary_files_are_refused() {
    let damaged = "line 2: the file starts as UTF-16LE, but is damaged here";
    assert_eq!(decode(*b"\xff\xfea\0\n\0b").unwrap_err(), damaged);
    assert_eq!(decode(*b"ab\n\0").unwrap_err(), "line 2: a NUL byte: this is not text");
    assert!(decode(*b"\xff\xfe\0\0a\0\0\0").unwrap_err().contains("UTF-32"));
}

#[test]
fn an_endless_input_is_refused_at_its_first_fault() {
    let error = Text::read(std::io::repeat(0)).unwrap_err();
    assert_eq!(error.to_string(), "line 1: a NUL byte: this is not text");
}
