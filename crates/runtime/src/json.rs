//! The supervisor file.
//!
//! A file is read in layers: its heading, then the list of states as raw text, then each state.
//! So a file of another kind or version is refused as such, whatever else it holds, and a fault
//! found only once all states are known still has a line.

use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Cause;
use crate::{Error, Supervisor, SupervisorBuilder, TickLength};

const FORMAT: &str = "timeveil-supervisor";
const VERSION: u64 = 1;

impl Supervisor {
    /// The text of a supervisor file, with one state on each line.
    pub fn to_json(&self) -> String {
        let mut json = format!(r#"{{"format": "{FORMAT}", "version": {VERSION}, "#);
        if let Some(tick) = self.tick() {
            json += &format!(r#""tick": {}, "#, quote(tick));
        }
        if let Some(length) = self.tick_length() {
            json += &format!(r#""tick_nanoseconds": {}, "#, length.as_nanos());
        }
        if self.own_names.is_some() {
            let pairs = self.own_names().map(|(a, seen)| format!("{}: {}", quote(a), quote(seen)));
            json += &format!(r#""own_names": {{{}}}, "#, join(pairs));
        }
        json += &format!(r#""initial": {}, "states": ["#, self.initial());
        for state in 0..self.state_count() {
            let withhold = join(self.withheld(state).map(quote));
            let next = join(self.transitions(state).map(|(s, to)| format!("{}: {to}", quote(s))));
            json += if state == 0 { "\n  " } else { ",\n  " };
            json += &format!(r#"{{"withhold": [{withhold}], "next": {{{next}}}}}"#);
        }
        json + "\n]}\n"
    }

    /// Reads the text of a supervisor file. Fields that this version does not know are ignored.
    ///
    /// # Errors
    /// If the text is not JSON, is another kind of file or a newer version, or is not a supervisor.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let file = File(text.strip_prefix('\u{feff}').unwrap_or(text));
        file.check_heading()?;
        let body: Body = file.parse(file.0)?;
        let built = file.read_states(&body.states)?.build(file.parse(body.initial.get())?);
        let mut supervisor = built.map_err(|error| {
            let part = match error.cause {
                Cause::BadTarget { state, .. } | Cause::DuplicateSymbol { state, .. } => {
                    body.states[state]
                }
                _ => body.initial,
            };
            Error { line: Some(file.line_of(part.get())), ..error }
        })?;
        supervisor.tick = body.tick;
        if let Some(part) = body.tick_nanoseconds.map(RawValue::get) {
            let length = part.parse().ok().and_then(TickLength::from_nanos);
            let fault = "`tick_nanoseconds` must be a whole number from 1 to 2^64 - 1";
            supervisor.tick_length = Some(length.ok_or_else(|| file.error(part, fault.into()))?);
        }
        if let Some(part) = body.own_names.map(RawValue::get) {
            let own_names = supervisor.own_names.insert(BTreeMap::new());
            for (action, seen) in file.parse::<Pairs<String>>(part)?.0 {
                if own_names.insert(action.clone(), seen).is_some() {
                    return Err(file.error(part, format!("`own_names` lists `{action}` twice")));
                }
            }
        }
        Ok(supervisor)
    }
}

fn quote(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

fn join(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

#[derive(Deserialize)]
#[serde(expecting = "a supervisor file")]
struct Heading<'a> {
    #[serde(borrow)]
    format: Option<&'a RawValue>,
    #[serde(borrow)]
    version: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a supervisor file")]
struct Body<'a> {
    #[serde(borrow)]
    initial: &'a RawValue,
    #[serde(borrow)]
    states: Vec<&'a RawValue>,
    tick: Option<String>,
    #[serde(borrow)]
    tick_nanoseconds: Option<&'a RawValue>,
    #[serde(borrow)]
    own_names: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "a state with `withhold` and `next`")]
struct State {
    withhold: Vec<String>,
    next: Pairs<u32>,
}

/// The whole text. Every `part` given to its methods is a slice of it.
struct File<'a>(&'a str);

impl<'a> File<'a> {
    fn check_heading(&self) -> Result<(), Error> {
        let heading: Heading = self.parse(self.0)?;
        let Some(format) = heading.format.map(RawValue::get) else {
            return Err(self.error(self.0, format!("not a `{FORMAT}` file: it has no `format`")));
        };
        let name: String = self.parse(format)?;
        if name != FORMAT {
            return Err(self.error(format, format!("the format is `{name}`, not `{FORMAT}`")));
        }
        let Some(version) = heading.version.map(RawValue::get) else {
            return Err(self.error(self.0, "missing field `version`".into()));
        };
        match self.parse(version)? {
            VERSION => Ok(()),
            other => Err(self.error(
                version,
                format!("the file has version {other}, and this release reads version {VERSION}"),
            )),
        }
    }

    fn read_states(&self, states: &[&'a RawValue]) -> Result<SupervisorBuilder, Error> {
        let mut builder = SupervisorBuilder::new(Vec::new());
        let mut indices = HashMap::new();
        for part in states {
            let state: State = self.parse(part.get())?;
            let mut index = |name: String| {
                *indices.entry(name).or_insert_with_key(|name| {
                    builder.names.push(name.clone());
                    builder.names.len() as u32 - 1
                })
            };
            let withhold: Vec<_> = state.withhold.into_iter().map(&mut index).collect();
            let next: Vec<_> = state.next.0.into_iter().map(|(s, to)| (index(s), to)).collect();
            builder.add_state(withhold, next);
        }
        Ok(builder)
    }

    fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Result<T, Error> {
        serde_json::from_str(part).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
            let line = self.line_of(part) + error.line().saturating_sub(1);
            let prefix = if error.is_data() { "" } else { "not valid JSON: " };
            Error { cause: Cause::File(format!("{prefix}{cause}")), line: Some(line) }
        })
    }

    fn error(&self, part: &str, message: String) -> Error {
        Error { cause: Cause::File(message), line: Some(self.line_of(part)) }
    }

    fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.0.as_ptr().addr();
        1 + self.0[..offset].matches('\n').count()
    }
}

/// A JSON object with its repeated keys kept, where a map would silently drop all but one.
struct Pairs<V>(Vec<(String, V)>);

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Pairs<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(PairsVisitor(PhantomData))
    }
}

struct PairsVisitor<V>(PhantomData<V>);

impl<'de, V: Deserialize<'de>> Visitor<'de> for PairsVisitor<V> {
    type Value = Pairs<V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Pairs<V>, A::Error> {
        let mut pairs = Vec::new();
        while let Some(pair) = map.next_entry()? {
            pairs.push(pair);
        }
        Ok(Pairs(pairs))
    }
}
