//! Which language a file is in.

use std::path::Path;

use crate::formats::Format;
use crate::syntax::{self, Dialect, SourceFile};

/// The file and the name in `cell.xml:Press`, unless the whole is the name of a file. Supremica's
/// names may hold anything, so the extension and not the last colon tells where the file ends.
pub fn split_component(path: &Path) -> Option<(&Path, &str)> {
    let text = path.to_str()?;
    let is_after_extension = |&colon: &usize| {
        let extension = Path::new(&text[..colon]).extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("xml") || extension.eq_ignore_ascii_case("wmod")
    };
    let colon = text.match_indices(':').map(|(at, _)| at).find(is_after_extension)?;
    (!path.exists()).then(|| (Path::new(&text[..colon]), &text[colon + 1..]))
}

/// A kind of file that holds a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// Processes: `.tpa`, `.ccs` or `.tccs`.
    Model(Dialect),
    /// A CAAL project: `.caal`.
    Project,
    /// An automaton file.
    Automaton(Format),
}

impl FileFormat {
    /// The format of files with this extension, which has no dot and is in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "tpa" => Self::Model(Dialect::Tpa),
            "ccs" => Self::Model(Dialect::Ccs),
            "tccs" => Self::Model(Dialect::Tccs),
            "caal" => Self::Project,
            other => Self::Automaton(Format::from_extension(other)?),
        })
    }

    /// The format that the extension of `path` names.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::from_extension(path.extension()?.to_str()?)
    }

    /// The format of a text that is no automaton: the first dialect whose grammar it fits.
    pub(super) fn of_text(text: &str) -> Self {
        let start = text.trim_start();
        if start.starts_with('{') {
            return Self::Project;
        }
        let source = SourceFile::new("", text);
        let dialects = [Dialect::Tpa, Dialect::Ccs, Dialect::Tccs];
        let fitting = dialects.into_iter().find(|&it| syntax::parse_as(it, &source).is_ok());
        // The errors of a broken file should come from the language that it looks like.
        let looks_like_caal = start.starts_with('*') || start.starts_with("agent ");
        Self::Model(fitting.unwrap_or(if looks_like_caal { Dialect::Tccs } else { Dialect::Tpa }))
    }
}
