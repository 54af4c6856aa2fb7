use timeveil_formats::Format;

use crate::{assert_faults, events, load, outline, warnings};

pub const TOKENS: &str = "% café\n<Generator>\n\"door\"\n<Alphabet>\nopen +C+ \"a&lt;b\" +Co+ \
    shut 0x1 ring 0x2\n</Alphabet>\n<States> idle \"1\" ajar#7 <Consecutive> 8 9 </Consecutive> \
    </States>\n<TransRel>\n1 open \"1\"\n2 a&lt;b 7 % why\najar shut 9\n</TransRel>\n\
    <InitStates> idle </InitStates>\n<MarkedStates> <Consecutive> 7 8 </Consecutive> \
    </MarkedStates>\n</Generator>\n";

pub const XML: &str = r#"<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE System SYSTEM "system.dtd">
<Generator name="door" ftype="System">
<!-- a > b -->
<Alphabet>
<Event name="été"><Controllable/><Observable value="false"/></Event>
<Event name="&#x41;&amp;&#66;"/>
</Alphabet>
<StateSet>
<State id="4" name="idle"><Initial/></State>
<State id="5"><Marked/></State>
<Consecutive from="6" to="7"/>
</StateSet>
<TransitionRelation>
<Transition x1="4" event="été" x2="5"/>
<Transition x1="5"
  event="A&amp;B" x2="7"></Transition>
</TransitionRelation>
</Generator>
"#;

#[test]
fn the_token_form() {
    let automaton = load(TOKENS, Format::Gen).unwrap();
    assert_eq!(outline(&automaton), "1 a<b ajar, ajar shut 9, idle open 1; idle; 8 ajar");
    assert!(events(&automaton).iter().eq(["a<b+c+h", "open+c", "ring", "shut+c+h"]));
    assert!(automaton.warnings().is_empty());
}

#[test]
fn the_xml_form() {
    let automaton = load(XML, Format::Gen).unwrap();
    assert_eq!(outline(&automaton), "5 A&B 7, idle été 5; idle; 5");
    assert!(events(&automaton).iter().eq(["A&B", "été+c+h"]));
    assert!(automaton.warnings().is_empty());
}

#[test]
fn only_the_transitions_are_required() {
    let file = "<Generator><T>1 a 4000000000 4000000000 b x</T><I>1</I><M/></Generator>";
    let automaton = load(file, Format::Gen).unwrap();
    assert_eq!(outline(&automaton), "1 a 4000000000, 4000000000 b x; 1; ");
}

#[test]
fn a_name_is_not_the_index_that_it_spells() {
    let file = "<Generator><S>\"2\" 2</S><T>\"2\" a 2</T><I>1</I></Generator>";
    assert_eq!(outline(&load(file, Format::Gen).unwrap()), "2 a 2~1; 2; ");
}

#[test]
fn old_files_list_the_controllable_events_last() {
    let file = "<cGenerator><Generator> g <A>a b</A><T/></Generator>\
        <EventAttributes><Controllable>b</Controllable></EventAttributes></cGenerator>";
    assert!(events(&load(file, Format::Gen).unwrap()).iter().eq(["a", "b+c"]));
}

#[test]
fn what_plug_ins_add_is_reported_once() {
    let file = "<Generator><A>a +CF+</A>\n<S>p <Invariant> c LT 1 </Invariant></S>\n\
        <T>p a p <Timing><Guard/></Timing>\np a p <Timing/></T><I>p</I>\n<Clocks>c</Clocks></Generator>";
    let automaton = load(file, Format::Gen).unwrap();
    assert_eq!(outline(&automaton), "p a p; p; ");
    assert_eq!(
        warnings(&automaton),
        [
            "line 1: the flag `+F+` is ignored",
            "line 2: the section `<Invariant>` is ignored",
            "line 3: the section `<Timing>` is ignored",
            "line 5: the section `<Clocks>` is ignored",
        ]
    );
}

#[test]
fn faults_are_named_with_their_line() {
    assert_faults(
        Format::Gen,
        &[
            ("<Generator>\n<T>\n1 a 2", "line 3: the file ends inside `<T>` of line 2"),
            ("<Generator><S>p</S>\n<T>p a q", "line 2: state `q` is not declared"),
            ("<Generator><A>a</A>\n<T>p b q", "line 2: event `b` is not declared"),
            ("<Generator><S>p\np", "line 2: state `p` is already declared"),
            ("<Generator><S>p 1", "line 1: two states have the index 1"),
            ("<Generator><T>1 a\n</T>", "line 2: the last transition is not"),
            ("<Generator><T>\n</S>", "line 2: expected the end of `<T>` of line 1, found `</S>`"),
            ("<Generator><A>\n\"a\n\n", "line 2: `\"` is never closed"),
            (
                "<Generator><S><Consecutive>1 4000000000</Consecutive>",
                "line 1: the range 1 to 4000000000 passes the limit",
            ),
            ("<Generator><S><Consecutive>3 1</Consecutive>", "line 1: a range needs two indices"),
            ("<Generator></Generator>", "line 1: the generator has no `<TransRel>`"),
            ("<Generator><T/></Generator>\n<Generator>", "line 2: expected nothing after"),
            ("<Alphabet>", "line 1: expected `<Generator>`"),
            (&"<Generator>".repeat(100_000), "line 1: expected a section"),
            (
                &format!("<Generator>{}", "<X>".repeat(100_000)),
                "line 1: sections are nested deeper",
            ),
        ],
    );
}
