use timeveil_runtime::{Supervisor, SupervisorBuilder};

use crate::padding;

fn refusal(bytes: &[u8]) -> String {
    Supervisor::from_bytes(bytes).unwrap_err().to_string()
}

/// A file of version 1 with this body, and the right checksum.
fn sealed(body: &[u8]) -> Vec<u8> {
    let mut bytes = [b"\x89TVSUP\r\n\x01\0\0\0", body].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn version_1_stays_readable() {
    let file = sealed(b"\x02\x01l\x01t\x01\x01\0\x01\x01\0\0\x01\x01t\0");
    let supervisor = Supervisor::from_bytes(&file).unwrap();
    assert_eq!(supervisor.to_string(), "state 0 (initial): withholds l\n  t -> 0\n");
    assert_eq!(supervisor.to_bincode(), file);
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let bytes = padding().to_bincode();
    for at in 0..bytes.len() {
        assert!(Supervisor::from_bytes(&bytes[..at]).is_err());
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[at] ^= 1 << bit;
            assert!(Supervisor::from_bytes(&damaged).is_err());
        }
    }
}

#[test]
fn a_newer_version_is_named() {
    let mut bytes = padding().to_bincode();
    bytes[8] = 7;
    assert_eq!(refusal(&bytes), "the file has version 7, and this release reads versions 1 and 2");
}

#[test]
fn declared_counts_allocate_nothing() {
    let huge = [&[253][..], &(1u64 << 40).to_le_bytes()].concat();
    for before in [&[][..], &[1], &[0], &[0, 1], &[0, 1, 0], &[0, 1, 0, 0, 0, 0, 1]] {
        let file = sealed(&[before, &huge].concat());
        let used = allocation_counter::measure(|| assert!(refusal(&file).contains("malformed")));
        assert!(used.bytes_total < 4096, "{used:?}");
    }
    assert!(refusal(&sealed(b"\x01\x01t\x01\0\x01\0\x09\0\0\0")).contains("goes to state 9"));
}

#[test]
fn names_stay_text_in_dot() {
    let mut builder = SupervisorBuilder::new(["a\"]", "\\N", "&lt;"].map(Into::into).into());
    builder.add_state([0], [(1, 0), (2, 0)]);
    let dot = builder.build(0).unwrap().to_dot();
    assert!(dot.contains(r#"0 [label="0\nwithholds \"a\\\"]\"", "#), "{dot}");
    assert!(dot.contains(r#"0 -> 0 [label="&amp;lt;, \\N"];"#), "{dot}");
}

#[test]
fn the_stored_files_load_whole() {
    let mut builder = SupervisorBuilder::new(["ask", "réponse 1", "t"].map(Into::into).into());
    builder.add_state([1], [(2, 1)]);
    builder.add_state([], [(0, 0), (1, 1), (2, 1)]);
    let names = [("request", "ask"), ("réponse 1", "réponse 1")];
    let expected = builder.build(1).unwrap().with_tick("t").with_own_names(names);
    let json = include_bytes!("../../../../fixtures/stored/supervisor-1.json");
    let binary = include_bytes!("../../../../fixtures/stored/supervisor-1.bin");
    assert_eq!(Supervisor::from_bytes(json).unwrap(), expected);
    assert_eq!(Supervisor::from_bytes(binary).unwrap(), expected);
    // Without a tick length, version 1 is still what is written.
    assert_eq!(expected.to_json().as_bytes(), json);
    assert_eq!(expected.to_bincode(), binary);

    let expected = expected.with_tick_length("250us".parse().unwrap());
    let json = include_bytes!("../../../../fixtures/stored/supervisor-1-tick-length.json");
    let binary = include_bytes!("../../../../fixtures/stored/supervisor-2.bin");
    assert_eq!(Supervisor::from_bytes(json).unwrap(), expected);
    assert_eq!(Supervisor::from_bytes(binary).unwrap(), expected);
    assert_eq!(expected.to_json().as_bytes(), json);
    assert_eq!(expected.to_bincode(), binary);
}
