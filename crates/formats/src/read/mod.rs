//! The readers. Each takes its text from [`Lines`], and most collect what they find in a [`Draft`].
//!
//! A reader follows the parser of the tool that the format is from. What it cannot read it refuses,
//! unless that is known to change no answer, and then it warns.

mod aut;
mod draft;
mod faudes;
mod fsm;
mod lines;
mod mata;
mod names;
mod options;
mod supremica;

use std::io::Read;

pub(crate) use self::aut::sort_multi_action;
use self::draft::Draft;
pub(crate) use self::fsm::heading as fsm_heading;
use self::lines::Lines;
pub use self::options::ReadOptions;
pub(crate) use self::supremica::ROOTS as SUPREMICA_ROOTS;
use crate::error::shown;
use crate::{Automaton, Error, Format, Warning, snapshot, text};

/// Reads an automaton, in any encoding that [`Text`](crate::Text) knows. `input` needs no buffer.
/// Of a file with several automata this is their [product](Automaton::compose).
///
/// ```
/// use timeveil_formats::{ReadOptions, read};
///
/// let file = "<Generator> <A> open +C+ </A> <T> shut open ajar </T> <I> shut </I> </Generator>";
/// let door = read(file.as_bytes(), &ReadOptions::new())?;
/// assert_eq!(door.state_names(), ["shut", "ajar"]);
/// assert!(door.is_controllable(door.alphabet().symbol("open").unwrap()));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
///
/// # Errors
/// If the file is malformed or cut off, holds something that is not supported and could change an
/// answer, or its format cannot be told or is one that is only written. Also if `input` fails, or
/// the budget or a limit runs out, which [`Error::stop`] tells.
pub fn read(mut input: impl Read, options: &ReadOptions) -> Result<Automaton, Error> {
    let mut parts = vec![multiply(read_parts(&mut input, options)?, options)?];
    name_events(&mut parts, options)?;
    Ok(parts.swap_remove(0))
}

/// [`read_components`], but automata that share a silent label come as their product.
#[doc(hidden)]
pub fn read_apart(mut input: impl Read, options: &ReadOptions) -> Result<Vec<Automaton>, Error> {
    let mut parts = read_parts(&mut input, options)?;
    if shared_silent_label(&parts, options).is_some() {
        parts = vec![multiply(parts, options)?];
    }
    name_events(&mut parts, options)?;
    Ok(parts)
}

fn multiply(mut parts: Vec<Automaton>, options: &ReadOptions) -> Result<Automaton, Error> {
    if parts.len() == 1 {
        return Ok(parts.swap_remove(0));
    }
    let mut product = Automaton::compose(&parts, &options.budget)?;
    product.warnings.extend(parts.into_iter().flat_map(|part| part.warnings));
    Ok(product)
}

fn shared_silent_label<'a>(parts: &[Automaton], options: &'a ReadOptions) -> Option<&'a String> {
    let owners = |label| parts.iter().filter(move |part| part.alphabet.symbol(label).is_some());
    options.silent_labels.iter().find(|label| owners(label).count() > 1)
}

/// Reads the automata of a file without multiplying them out. Only Supremica's files have more than
/// one, and no file has none. What concerns the whole file is among the warnings of the first.
///
/// ```
/// use timeveil_formats::{ReadOptions, read_components};
///
/// let file = r#"<Automata>
///   <Automaton name="Door"> <States> <State id="0" initial="true"/> </States> </Automaton>
///   <Automaton name="Bell"> <States> <State id="0" initial="true"/> </States> </Automaton>
/// </Automata>"#;
/// let parts = read_components(file.as_bytes(), &ReadOptions::new())?;
/// assert!(parts.iter().map(|part| part.name()).eq(["Door", "Bell"]));
/// # Ok::<(), timeveil_formats::Error>(())
/// ```
///
/// # Errors
/// As for [`read`]. Also if a silent label is an event of several automata, since they could no
/// longer take it together.
pub fn read_components(
    mut input: impl Read,
    options: &ReadOptions,
) -> Result<Vec<Automaton>, Error> {
    let mut parts = read_parts(&mut input, options)?;
    name_events(&mut parts, options)?;
    Ok(parts)
}

/// Gives the silent labels and the tick their roles.
fn name_events(parts: &mut [Automaton], options: &ReadOptions) -> Result<(), Error> {
    if let Some(label) = shared_silent_label(parts, options) {
        let cause = "is an event of several automata, and can be silent only in their product";
        return Err(Error::general(format!("{} {cause}", shown(label))));
    }
    let mut has_tick = false;
    for part in parts.iter_mut() {
        part.silence(|name| options.silent_labels.iter().any(|label| label == name));
        part.warnings.sort_by_key(Warning::line);
        if let Some(tick) = options.tick.as_ref().filter(|it| part.alphabet.symbol(it).is_some()) {
            part.alphabet.intern_tick(tick);
            has_tick = true;
        }
    }
    if let Some(tick) = options.tick.as_ref().filter(|_| !has_tick) {
        let cause = format!("there is no event {} to be the tick", shown(tick));
        parts[0].warnings.push(Warning::general(cause));
    }
    Ok(())
}

fn read_parts(input: &mut dyn Read, options: &ReadOptions) -> Result<Vec<Automaton>, Error> {
    let mut start = Vec::new();
    let format = match options.format {
        Some(format) => format,
        None => {
            input.take(text::BLOCK as u64).read_to_end(&mut start)?;
            let unknown = "this does not start like a .fsm, .gen, .aut, .mata or snapshot file";
            let cause = if start.is_empty() { "the file is empty" } else { unknown };
            Format::sniff(&start).ok_or_else(|| Error::new(1, cause))?
        }
    };
    let input = &mut start.chain(input);
    match (format, options.component.as_deref()) {
        (Format::Supremica, chosen) => supremica::read(input, chosen, &options.budget),
        (_, Some(name)) => Err(Error::general(format!(
            "a {format} file holds one automaton, so there is no {} to choose",
            shown(name)
        ))),
        (_, None) => Ok(vec![read_single(format, input, options)?]),
    }
}

fn read_single(
    format: Format,
    input: &mut dyn Read,
    options: &ReadOptions,
) -> Result<Automaton, Error> {
    let meter = options.budget.meter("reading the automaton");
    if format == Format::Snapshot {
        return snapshot::read(input, meter);
    }
    let mut lines = Lines::new(input)?;
    let mut automaton = match format {
        Format::Fsm => fsm::read(&mut lines, Draft::new(meter)),
        Format::Gen => faudes::read(&mut lines, Draft::new(meter), options.wants_bare_graph),
        Format::Mata => mata::read(&mut lines, Draft::new(meter), &options.budget),
        Format::Aut => {
            aut::read(&mut lines, meter, &options.silent_labels, options.tick.as_deref())
        }
        _ => Err(Error::general(format!("a {format} file cannot be read as an automaton"))),
    }?;
    automaton.warnings.extend(lines.into_warning());
    Ok(automaton)
}
