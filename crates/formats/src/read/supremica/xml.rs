//! An XML file as a tree of elements, each with its line.

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use timeveil_automata::Meter;

use crate::Error;
use crate::error::shown;
use crate::text::count_lines;

const MOST_NESTING: usize = 200;

pub(super) struct Element {
    /// Without the prefix of its namespace, since files differ in those.
    pub(super) name: String,
    pub(super) line: usize,
    attributes: Vec<(String, String)>,
    /// Without those that only say how things are drawn or described.
    pub(super) children: Vec<Element>,
}

impl Element {
    pub(super) fn parse(text: &str, meter: &mut Meter) -> Result<Self, Error> {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut root) = (Vec::<Self>::new(), None);
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = text.floor_char_boundary(reader.buffer_position() as usize);
            line += count_lines(&text[counted..position]);
            counted = position;
            meter.work(1)?;
            match reader.read_event().map_err(|error| malformed(line, error))? {
                Event::Start(_) if root.is_some() => {
                    return Err(Error::new(line, "expected nothing after the outermost element"));
                }
                Event::Start(_) if open.len() == MOST_NESTING => {
                    let cause =
                        format!("elements are nested deeper than the limit of {MOST_NESTING}");
                    return Err(Error::new(line, cause));
                }
                Event::Start(tag) => open.push(Self::start(&tag, line)?),
                Event::End(_) => match (open.pop(), open.last_mut()) {
                    (Some(element), Some(_)) if element.is_decoration() => {}
                    (Some(element), Some(parent)) => parent.children.push(element),
                    (element, _) => root = element,
                },
                Event::Eof => break,
                _ => {}
            }
        }
        match open.last() {
            Some(inner) => Err(inner.error("is never closed; is the file cut off?")),
            None => root.ok_or_else(|| Error::new(1, "the file has no XML element")),
        }
    }

    fn start(tag: &BytesStart, line: usize) -> Result<Self, Error> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute.map_err(|error| malformed(line, error))?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|error| malformed(line, error))?.into_owned();
            attributes.push((attribute.key.into_inner().to_owned(), value));
        }
        let name = tag.local_name().into_inner().to_owned();
        Ok(Self { name, line, attributes, children: Vec::new() })
    }

    fn is_decoration(&self) -> bool {
        self.name.ends_with("Geometry")
            || self.name.ends_with("Layout")
            || matches!(self.name.as_str(), "Comment" | "AttributeMap" | "Animations")
    }

    /// `fact` completes "`<State>` …".
    pub(super) fn error(&self, fact: &str) -> Error {
        Error::new(self.line, format!("{} {fact}", shown(&format!("<{}>", self.name))))
    }

    pub(super) fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == key).map(|(_, value)| value.as_str())
    }

    pub(super) fn require(&self, key: &str) -> Result<&str, Error> {
        self.get(key).ok_or_else(|| self.error(&format!("has no `{key}`")))
    }

    pub(super) fn truth(&self, key: &str, default: bool) -> Result<bool, Error> {
        match self.get(key) {
            None => Ok(default),
            Some("true" | "True" | "1") => Ok(true),
            Some("false" | "False" | "0") => Ok(false),
            Some(other) => {
                Err(self.error(&format!("has {} for `{key}`, not `true` or `false`", shown(other))))
            }
        }
    }

    /// Refuses an attribute that is not among `known`. It may be a misspelt flag.
    pub(super) fn confirm_attributes(&self, known: &[&str]) -> Result<(), Error> {
        let is_known = |key: &str| known.contains(&key) || key.starts_with("xmlns");
        match self.attributes.iter().find(|(key, _)| !is_known(key)) {
            Some((key, _)) => Err(self.error(&format!("has the unknown attribute {}", shown(key)))),
            None => Ok(()),
        }
    }

    /// Refuses a child that is not among `known`.
    pub(super) fn confirm_children(&self, known: &[&str]) -> Result<(), Error> {
        let other = self.children.iter().find(|child| !known.contains(&child.name.as_str()));
        other.map_or(Ok(()), |child| Err(child.unsupported()))
    }

    pub(super) fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// What is in the children named `list`, all of which must be named `item`.
    pub(super) fn items(&self, list: &str, item: &str) -> Result<Vec<&Self>, Error> {
        self.all(list).try_for_each(|list| list.confirm_children(&[item]))?;
        let lists = self.children.iter().filter(|child| child.name == list);
        Ok(lists.flat_map(|list| &list.children).collect())
    }

    pub(super) fn unsupported(&self) -> Error {
        let feature = match self.name.as_str() {
            "VariableComponent" => "variables are",
            "Guards" | "Actions" | "Conditional" => "guards and actions are",
            "Instance" | "RangeList" | "IndexedIdentifier" | "QualifiedIdentifier" => {
                "templates and arrays are"
            }
            name if name.starts_with("Foreach") => "templates and arrays are",
            "EventAlias" => "aliases of events are",
            "GroupNode" => "groups of states are",
            _ => {
                return self
                    .error("is not supported here, and an answer without it could be wrong");
            }
        };
        let name = self.get("Name").map(|name| format!("named {} ", shown(name)));
        self.error(&format!("{}is refused: {feature} not supported", name.unwrap_or_default()))
    }
}

fn malformed(line: usize, error: impl ToString) -> Error {
    Error::new(line, format!("the XML is malformed: {}", shown(&error.to_string())))
}
