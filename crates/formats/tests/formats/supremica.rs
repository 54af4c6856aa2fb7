use timeveil_automata::Budget;
use timeveil_formats::{Automaton, Format, ReadOptions, read, read_components};

use crate::{events, load, names, outline, store, warnings};

pub const AUTOMATA: &str = include_str!("../../../../fixtures/formats/cell.xml");
pub const MODULE: &str = include_str!("../../../../fixtures/formats/cell.wmod");

fn component(file: &str, name: &str) -> Automaton {
    read(file.as_bytes(), &ReadOptions::new().with_component(name)).unwrap()
}

#[test]
fn all_automata_make_one_plant() {
    for file in [AUTOMATA, MODULE] {
        let plant = read(file.as_bytes(), &ReadOptions::new()).unwrap();
        assert_eq!((plant.nfa().state_count(), plant.nfa().edge_count()), (6, 8));
        assert!(events(&plant).iter().eq(["jam+h", "put", "start+c", "take+c"]));
        let marked = names(&plant, plant.nfa().accepting().iter());
        assert_eq!(marked, ["(idle,empty)", "(idle,full)"].into());
        assert!(plant.warnings().is_empty());

        let parts = read_components(file.as_bytes(), &ReadOptions::new()).unwrap();
        assert!(parts.iter().map(Automaton::name).eq(["Press", "Tray(1)"]));
        assert_eq!(outline(&Automaton::compose(&parts, &Budget::new()).unwrap()), outline(&plant));
        assert!(store(&plant, Format::Supremica).unwrap_err().to_string().contains("only read"));
    }
}

#[test]
fn a_name_picks_one() {
    let refusal = |file: &str| {
        read(file.as_bytes(), &ReadOptions::new().with_component("Tray")).unwrap_err().to_string()
    };
    for file in [AUTOMATA, MODULE] {
        let tray = component(file, "Tray(1)");
        assert_eq!(outline(&tray), "empty put full, full take empty; empty; empty full");
        assert_eq!(refusal(file), "no automaton is named `Tray`; the file has `Press`, `Tray(1)`");
        let twins = file.replace("Press", "Tray").replace("Tray(1)", "Tray");
        assert_eq!(refusal(&twins), "several automata are named `Tray`");
    }
    assert!(refusal("des (0,0,1)").starts_with("a .aut file holds one automaton"));
}

#[test]
fn a_shared_event_is_silenced_only_once_it_has_been_shared() {
    let options = ReadOptions::new().with_silent_label("put").with_tick("take");
    let plant = read(AUTOMATA.as_bytes(), &options).unwrap();
    let plain = outline(&load(AUTOMATA, Format::Supremica).unwrap());
    assert_eq!(outline(&plant).matches(" - ").count(), plain.matches(" put ").count());
    assert!(plant.alphabet().tick().is_some() && plant.warnings().is_empty());
    let error = read_components(AUTOMATA.as_bytes(), &options).unwrap_err();
    assert!(error.to_string().starts_with("`put` is an event of several automata"));
}

#[test]
fn blocked_and_epsilon_events_are_read() {
    let blocked = "<LabelBlock><SimpleIdentifier Name='jam'/><SimpleIdentifier Name=':accepting'/></LabelBlock>";
    let file = MODULE.replace("<Graph Deterministic=\"true\">", &format!("<Graph>{blocked}"));
    let plant = load(file, Format::Supremica).unwrap();
    assert_eq!((plant.nfa().state_count(), plant.nfa().accepting().len()), (4, 0));

    let file = AUTOMATA.replace("observable=\"false\"", "epsilon='true'");
    assert!(outline(&component(&file, "Press")).starts_with("busy - stuck"));
}

#[test]
fn what_is_read_in_another_sense_gets_a_warning() {
    let file = AUTOMATA
        .replace("\"Tray(1)\" type=\"Plant\"", "'Tray' type='Specification'")
        .replace("name=\"stuck\"", "forbidden='true'");
    assert_eq!(
        warnings(&load(&file, Format::Supremica).unwrap()),
        [
            "line 13: a forbidden state is read as any other: it is neither secret nor avoided",
            "line 21: automata that the file does not call plants are part of the plant too: `Tray`",
        ]
    );
    assert!(component(&file, "Tray").warnings().is_empty());
}

#[test]
fn libfaudes_keeps_its_xml() {
    assert_eq!(Format::from_extension("xml"), None);
    assert_eq!(
        Format::sniff(b"<?xml version='1.0'?><!-- <Module> --><Generator>"),
        Some(Format::Gen)
    );
    assert_eq!(Format::sniff(b"<m:Module xmlns:m='m'>"), Some(Format::Supremica));
}

#[test]
fn faults_are_named_with_their_line() {
    let (list, take) = ("<ComponentList>", "<SimpleIdentifier Name=\"take\"/>");
    let deep = "<A>".repeat(100_000);
    for (file, old, new, message) in [
        (
            MODULE,
            list,
            "<ComponentList><VariableComponent Name='n'/>",
            "line 11: `<VariableComponent>` named `n` is refused: variables",
        ),
        (
            MODULE,
            list,
            "<ComponentList><ForeachComponent Name='i'/>",
            "line 11: `<ForeachComponent>` named `i` is refused: templates",
        ),
        (MODULE, list, "<ComponentList><Instance/>", "line 11: `<Instance>` is refused: templates"),
        (
            MODULE,
            "<Guards/>",
            "<Guards><IntConstant/></Guards>",
            "line 39: `<Guards>` is refused: guards",
        ),
        (
            MODULE,
            "<SimpleNode Name=\"full\"/>",
            "<GroupNode/>",
            "line 33: `<GroupNode>` is refused: groups",
        ),
        (
            MODULE,
            take,
            "<IndexedIdentifier Name='take'/>",
            "line 38: `<IndexedIdentifier>` named `take` is refused",
        ),
        (MODULE, take, "<SimpleIdentifier Name='tak'/>", "line 38: event `tak` is not declared"),
        (MODULE, take, "", "line 37: `<Edge>` has no event"),
        (MODULE, "Target=\"stuck\"", "Target='lost'", "line 25: state `lost` is not declared"),
        (
            MODULE,
            "Observable=\"false\"",
            "Observable='no'",
            "line 8: `<EventDecl>` has `no` for `Observable`",
        ),
        (
            AUTOMATA,
            "observable=",
            "Observable=",
            "line 8: `<Event>` has the unknown attribute `Observable`",
        ),
        (
            AUTOMATA,
            "observable=",
            "prioritized=",
            "line 8: `<Event>` with `prioritized=\"false\"` is not",
        ),
        (
            AUTOMATA,
            "dest=\"-1\"",
            "dest='7'",
            "line 18: `<Transition>` has the undeclared `dest` `7`",
        ),
        (AUTOMATA, "id=\"-1\"", "id='1'", "line 13: `<State>` has the `id` `1` of an earlier one"),
        (AUTOMATA, "</Automata>", "", "line 3: `<Automata>` is never closed"),
        (AUTOMATA, "</Automata>", "</Automaton>", "line 35: the XML is malformed"),
        (AUTOMATA, "</Automata>", "</Automata><Automata/>", "line 35: expected nothing after"),
        (AUTOMATA, AUTOMATA, "<Automata/>", "line 1: `<Automata>` holds no automaton"),
        (AUTOMATA, AUTOMATA, &deep, "line 1: elements are nested deeper"),
    ] {
        let error = load(file.replace(old, new), Format::Supremica).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}
