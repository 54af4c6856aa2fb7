//! Processes that come from other files. The caller opens those, through a resolver.

mod automaton;
mod components;
mod graph;

pub use automaton::ImportedAutomaton;
pub(crate) use components::Components;
use timeveil_syntax::Dialect;
use timeveil_syntax::tree::Import;

/// What an `import` asks for. See [`Model::parse_with`](crate::Model::parse_with).
#[derive(Clone, Copy, Debug)]
pub struct ImportRequest<'a> {
    pub(crate) importer: &'a str,
    pub(crate) import: &'a Import,
}

impl<'a> ImportRequest<'a> {
    /// The name of the file that holds the `import`. Paths are meant from its folder.
    pub fn importer(&self) -> &'a str {
        self.importer
    }

    /// The paths as written, at least one. Several are automata, which the resolver composes by
    /// their shared events.
    pub fn paths(&self) -> &'a [String] {
        &self.import.paths
    }

    /// The event that is the tick. The resolver may leave it an ordinary event.
    pub fn tick(&self) -> Option<&'a str> {
        self.import.tick.as_ref().map(|word| word.text.as_str())
    }

    /// The event that is silent. A resolver needs it to override a format's own default, and to
    /// keep components from sharing it.
    pub fn silent(&self) -> Option<&'a str> {
        self.import.silent.as_ref().map(|word| word.text.as_str())
    }
}

/// A resolver's answer: [`Imported::model`], or an [`ImportedAutomaton`] through `From`.
#[derive(Clone, Debug)]
pub struct Imported(pub(crate) Content);

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Model { dialect: Dialect, file_name: String, text: String },
    Automaton(Box<ImportedAutomaton>),
}

impl Imported {
    /// The text of a model. `file_name` is used in messages, is the
    /// [importer](ImportRequest::importer) of the model's own imports, and reveals a cycle when it
    /// comes up again.
    pub fn model(dialect: Dialect, file_name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Content::Model { dialect, file_name: file_name.into(), text: text.into() })
    }
}

impl From<ImportedAutomaton> for Imported {
    fn from(automaton: ImportedAutomaton) -> Self {
        Self(Content::Automaton(Box::new(automaton)))
    }
}
