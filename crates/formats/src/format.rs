//! The kinds of file, and how to tell them.

use std::fmt;

use quick_xml::events::Event;

use crate::read::{SUPREMICA_ROOTS, fsm_heading};
use crate::{snapshot, text};

/// A kind of automaton file.
///
/// ```
/// use timeveil_formats::Format;
///
/// assert_eq!(Format::from_extension("GEN"), Some(Format::Gen));
/// assert_eq!(Format::sniff(b"des (0, 0, 1)"), Some(Format::Aut));
/// assert_eq!(Format::Aut.to_string(), ".aut");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.fsm`, of UMDES, DESops, VEiP and EdiSyn.
    Fsm,
    /// `.gen`, of libFAUDES.
    Gen,
    /// `.aut`, of CADP and mCRL2.
    Aut,
    /// `.mata`, of Mata.
    Mata,
    /// `.dot` or `.gv`, of Graphviz. It is only written.
    Dot,
    /// `.tpa`, a process. It is only written here; `timeveil-semantics` reads it.
    Tpa,
    /// `.snapshot` or `.bin`, a binary file that holds all of an [`Automaton`](crate::Automaton).
    Snapshot,
    /// `.wmod` or `.xml`, of Supremica. It is only read. Other tools write `.xml` files too, so that
    /// extension does not tell this format; the content does.
    Supremica,
}

impl Format {
    /// The format of files with this extension, which has no dot and is in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "fsm" => Self::Fsm,
            "gen" => Self::Gen,
            "aut" => Self::Aut,
            "mata" => Self::Mata,
            "dot" | "gv" => Self::Dot,
            "tpa" => Self::Tpa,
            "snapshot" | "bin" => Self::Snapshot,
            "wmod" => Self::Supremica,
            _ => return None,
        })
    }

    /// The usual extension, with no dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Fsm => "fsm",
            Self::Gen => "gen",
            Self::Aut => "aut",
            Self::Mata => "mata",
            Self::Dot => "dot",
            Self::Tpa => "tpa",
            Self::Snapshot => "snapshot",
            Self::Supremica => "wmod",
        }
    }

    /// The format of a file that starts with these bytes, in any encoding. They should reach past
    /// any leading comments. A process has no telling start, so this is never [`Format::Tpa`].
    pub fn sniff(start: &[u8]) -> Option<Self> {
        if start.starts_with(snapshot::MAGIC) {
            return Some(Self::Snapshot);
        }
        let text = text::preview(start);
        let mut lines = text.split(['\n', '\r']).map(str::trim);
        let first = lines.find(|line| !line.is_empty() && !line.starts_with(['#', '%']))?;
        let follows = |word, next: &[char]| {
            first.strip_prefix(word).is_some_and(|rest| rest.trim_start().starts_with(next))
        };
        Some(match first {
            _ if first.starts_with('<') && is_from_supremica(&text) => Self::Supremica,
            _ if first.starts_with('<') => Self::Gen,
            _ if first.starts_with('@') => Self::Mata,
            _ if follows("des", &['(']) => Self::Aut,
            _ if first.split([' ', '{']).next() == Some("digraph") => Self::Dot,
            _ if fsm_heading(first).is_some() => Self::Fsm,
            _ => return None,
        })
    }
}

fn is_from_supremica(start: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(start);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                return SUPREMICA_ROOTS.contains(&root.local_name().into_inner());
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

impl fmt::Display for Format {
    /// The usual extension, with its dot.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ".{}", self.extension())
    }
}
