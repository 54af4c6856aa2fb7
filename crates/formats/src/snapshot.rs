//! The snapshot file: a magic number, a version, a bincode body, and a CRC-32 of all that.
//!
//! The version and the checksum are four bytes each, little-endian. Lists are decoded an item at a
//! time, so memory follows the bytes that are there and never a count that the file declares.

use std::io::{Read, Write};

use bincode::config::standard;
use bincode::{BorrowDecode, Encode};
use timeveil_automata::{Alphabet, Meter, NfaBuilder, StateId, StateSet, Symbol};

use crate::automaton::Flags;
use crate::{Automaton, Error, Language};

pub(crate) const MAGIC: &[u8] = b"\x89TVPLANT";
const VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 30;
const TOO_LARGE: &str = "the snapshot is over the limit of 1 GiB";

/// A name, and whether it is controllable and observable, if that is known.
type Event<'a> = (&'a str, Option<(bool, bool)>);
/// A name, and whether it is initial, marked and secret. Its transitions follow.
type State<'a> = (&'a str, bool, bool, bool);
/// An event, unless it is silent, and a target.
type Transition = (Option<usize>, usize);

pub(crate) fn write(
    out: &mut dyn Write,
    automaton: &Automaton,
    meter: &mut Meter,
) -> Result<(), Error> {
    let Automaton { name, nfa, alphabet, language, flags, secret_states, .. } = automaton;
    let event = |event: Symbol| -> Event {
        (alphabet.name(event), flags[event.index()].map(|it| (it.controllable, it.observable)))
    };
    let events: Vec<Event> = alphabet.symbols().map(event).collect();
    let mut bytes = [MAGIC, &VERSION.to_le_bytes()].concat();
    append(&mut bytes, (name, *language == Language::Accepted, events))?;
    append(&mut bytes, (alphabet.tick().map(Symbol::index), nfa.state_count()))?;
    let initial: StateSet = nfa.initial().iter().copied().collect();
    for (state, name) in nfa.states().zip(&automaton.state_names) {
        let [initial, marked, secret] =
            [&initial, nfa.accepting(), secret_states].map(|set| set.contains(state));
        let transitions = nfa.edges(state).iter().map(|edge| {
            ((!edge.symbol.is_silent()).then_some(edge.symbol.index()), edge.target.index())
        });
        let transitions: Vec<Transition> = transitions.collect();
        meter.work(1 + transitions.len())?;
        append::<(State, _)>(&mut bytes, ((name, initial, marked, secret), transitions))?;
    }
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    Ok(out.write_all(&bytes)?)
}

fn append<T: Encode>(bytes: &mut Vec<u8>, value: T) -> Result<(), Error> {
    match bincode::encode_into_std_write(value, bytes, standard()) {
        Ok(_) if bytes.len() + size_of::<u32>() <= MAX_BYTES => Ok(()),
        _ => Err(Error::general(TOO_LARGE)),
    }
}

pub(crate) fn read(input: &mut dyn Read, meter: Meter) -> Result<Automaton, Error> {
    let bytes = load(input)?;
    let mut body = Body { rest: &bytes[MAGIC.len() + size_of::<u32>()..], meter };
    let (name, is_accepted): (&str, bool) = body.item()?;
    let (alphabet, flags) = body.events()?;
    let automaton = Automaton { flags, ..body.states(alphabet)? };
    if !body.rest.is_empty() {
        return Err(damaged("it goes on after its end"));
    }
    let language = if is_accepted { Language::Accepted } else { Language::Traces };
    Ok(automaton.with_name(name).with_language(language))
}

/// The file without its checksum, once all but the body has been checked.
fn load(input: &mut dyn Read) -> Result<Vec<u8>, Error> {
    let (mut bytes, heading) = (Vec::new(), MAGIC.len() + size_of::<u32>());
    input.take(heading as u64).read_to_end(&mut bytes)?;
    let cut = || damaged("it is cut short");
    let foreign = || Error::general("this is not a snapshot of an automaton");
    let version = bytes.strip_prefix(MAGIC).ok_or_else(foreign)?.first_chunk().ok_or_else(cut)?;
    let version = u32::from_le_bytes(*version);
    if version != VERSION {
        let cause =
            format!("the snapshot has version {version}, and this release reads version {VERSION}");
        return Err(Error::general(cause));
    }
    input.take((MAX_BYTES - heading + 1) as u64).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_BYTES {
        return Err(Error::general(TOO_LARGE));
    }
    let checksum = u32::from_le_bytes(*bytes[heading..].last_chunk().ok_or_else(cut)?);
    bytes.truncate(bytes.len() - size_of::<u32>());
    if crc32fast::hash(&bytes) == checksum {
        Ok(bytes)
    } else {
        Err(damaged("its checksum does not match"))
    }
}

fn damaged(how: &str) -> Error {
    Error::general(format!("the snapshot is damaged: {how}"))
}

/// What is left to read.
struct Body<'a, 'b> {
    rest: &'a [u8],
    meter: Meter<'b>,
}

impl<'a> Body<'a, '_> {
    fn item<T: BorrowDecode<'a, ()>>(&mut self) -> Result<T, Error> {
        self.meter.work(1)?;
        let decoded = bincode::borrow_decode_from_slice(self.rest, standard());
        let (item, length) = decoded.map_err(|_| damaged("its contents are malformed"))?;
        self.rest = &self.rest[length..];
        Ok(item)
    }

    fn events(&mut self) -> Result<(Alphabet, Vec<Option<Flags>>), Error> {
        let (mut alphabet, mut flags) = (Alphabet::new(), Vec::new());
        for position in 0..self.item::<usize>()? {
            let (name, known): Event = self.item()?;
            if alphabet.intern(name).index() != position {
                return Err(damaged("two events have the same name"));
            }
            flags.push(known.map(|(controllable, observable)| Flags { controllable, observable }));
        }
        if let Some(tick) = self.item::<Option<usize>>()? {
            let name = alphabet.name(Symbol::new(below(alphabet.len(), tick)?)).to_owned();
            alphabet.intern_tick(&name);
        }
        Ok((alphabet, flags))
    }

    fn states(&mut self, alphabet: Alphabet) -> Result<Automaton, Error> {
        let (mut nfa, mut names, mut secrets) = (NfaBuilder::new(), Vec::new(), Vec::new());
        let (count, mut marks): (usize, _) = (self.item()?, StateSet::new());
        for state in (0..count).map(StateId::new) {
            let (name, is_initial, is_marked, is_secret): State = self.item()?;
            names.push(name.to_owned());
            self.meter.states(names.len())?;
            if is_initial {
                nfa.add_initial(state);
            }
            if is_marked {
                marks.insert(state);
            }
            if is_secret {
                secrets.push(state);
            }
            for _ in 0..self.item::<usize>()? {
                let (event, target): Transition = self.item()?;
                let event = event.map(|event| below(alphabet.len(), event)).transpose()?;
                let target = StateId::new(below(count, target)?);
                nfa.add_edge(state, event.map_or(Symbol::SILENT, Symbol::new), target);
            }
        }
        // Marking every state first makes room for those that no transition mentions.
        let nfa = nfa.build().with_accepting((0..count).map(StateId::new).collect());
        Ok(Automaton::named(alphabet, nfa.with_accepting(marks), names).with_secret_states(secrets))
    }
}

fn below(count: usize, index: usize) -> Result<usize, Error> {
    if index < count {
        Ok(index)
    } else {
        Err(damaged("it refers to a state or event that it lacks"))
    }
}
