use timeveil_formats::{Format, ReadOptions, read};

use crate::{events, faudes, load, outline, store};

/// A file of the first version, which must always load.
const VERSION_1: &[u8] = include_bytes!("../../../../fixtures/stored/plant-1.snapshot");

fn with_checksum(mut file: Vec<u8>) -> Vec<u8> {
    file.truncate(file.len() - 4);
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

#[test]
fn the_first_version_loads() {
    let stored = read(VERSION_1, &ReadOptions::new()).unwrap();
    let original = load(faudes::TOKENS, Format::Gen).unwrap();
    assert_eq!((outline(&stored), events(&stored)), (outline(&original), events(&original)));
    assert_eq!(store(&original, Format::Snapshot).unwrap().0, VERSION_1);
}

#[test]
fn a_newer_file_is_refused_by_name() {
    let mut file = VERSION_1.to_vec();
    file[8] = 2;
    let error = load(with_checksum(file), Format::Snapshot).unwrap_err();
    assert_eq!(error.to_string(), "the snapshot has version 2, and this release reads version 1");
}

#[test]
fn any_cut_or_change_is_refused() {
    for at in 0..VERSION_1.len() {
        let mut changed = VERSION_1.to_vec();
        changed[at] ^= 4;
        for file in [&VERSION_1[..at], &changed] {
            assert!(load(file, Format::Snapshot).unwrap_err().to_string().contains("snapshot"));
        }
    }
}

#[test]
fn a_right_checksum_does_not_make_counts_trusted() {
    for at in 12..VERSION_1.len() - 4 {
        for number in [&[9][..], b"\xfc\xff\xff\xff\xff", b"\xfd\xff\xff\xff\xff\xff\xff\xff\xff"] {
            let mut file = VERSION_1.to_vec();
            file.splice(at..=at, number.iter().copied());
            match load(with_checksum(file), Format::Snapshot) {
                Ok(automaton) => assert_eq!(automaton.nfa().state_count(), 5),
                Err(error) => assert!(error.to_string().starts_with("the snapshot is damaged")),
            }
        }
    }
}
