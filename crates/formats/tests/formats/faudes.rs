use timeveil_automata::Budget;
use timeveil_formats::{Automaton, Format, ReadOptions, read};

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

fn flags_of(file: &str) -> String {
    Vec::from_iter(events(&load(file, Format::Gen).unwrap())).join(" ")
}

#[test]
fn an_old_list_of_observable_events_hides_the_others() {
    let inner = "<Generator> g <A>a b c</A><T/></Generator>";
    let lists = "<Controllable>a</Controllable><Observable>a b</Observable>";
    for file in [
        format!("<cGenerator>{inner}{lists}</cGenerator>"),
        format!("<cGenerator>{inner}<EventAttributes>{lists}</EventAttributes></cGenerator>"),
        format!("<cGenerator><A>a b c</A><T/>{lists}</cGenerator>"),
        format!("{inner}{lists}"),
        format!("<aGenerator>{inner}<EventAttributes>a 0x3 c +o+</EventAttributes></aGenerator>"),
    ] {
        assert_eq!(flags_of(&file), "a+c b c+h", "{file}");
    }
    let blind =
        load(format!("<cGenerator>{inner}\n<Observable/></cGenerator>"), Format::Gen).unwrap();
    assert!(events(&blind).iter().eq(["a+h", "b+h", "c+h"]));
    assert_eq!(warnings(&blind)[1], "line 2: `<Observable>` is empty, so no event is seen");
}

#[test]
fn flags_and_names_are_split_as_libfaudes_does() {
    for (alphabet, expected) in [
        ("a + C + b +cC+ c +o+\"d\"", "a+c b c+h d"),
        ("1 007 +C+ <![CDATA[x]]>", "007+c 1 x"),
        ("<Event name='a'><Flags value='0x11'/></Event>", "a+c+h"),
        ("a <Observable value='False'/> <Controllable value='2'/>", "a+c+h"),
    ] {
        assert_eq!(flags_of(&format!("<Generator><A>{alphabet}</A><T/></Generator>")), expected);
    }
    let file =
        "<Generator><A/><S/><T>p 01 q <Transition x1='q' event='b' x2='1'/></T></Generator>\u{1a}";
    assert_eq!(outline(&load(file, Format::Gen).unwrap()), "p 01 q, q b p; ; ");
}

#[test]
fn a_truth_value_is_read_or_refused() {
    let marks = |value| {
        let state =
            format!("<State id='1'><Initial value='{value}'/><Marked value='{value}'/></State>");
        let file = format!("<Generator><StateSet>{state}</StateSet><T/></Generator>");
        load(file, Format::Gen).map(|it| outline(&it)).map_err(|error| error.to_string())
    };
    for (yes, no) in [("true", "false"), ("True", "False"), ("1", "0"), ("0x1", "0x0")] {
        assert_eq!([marks(yes), marks(no)], [Ok("; 1; 1".into()), Ok("; ; ".into())]);
    }
    for other in ["FALSE", "no", ""] {
        assert_eq!(marks(other), Err(format!("line 1: `{other}` should be `true` or `false`")));
    }
}

#[test]
fn a_lone_number_counts_the_states() {
    let file = |count, moves| format!("<Generator><S>{count}</S><T>{moves}</T></Generator>");
    let ring = load(file(3, "1 a 2 2 a 3 3 a 1"), Format::Gen).unwrap();
    assert_eq!(outline(&ring), "1 a 2, 2 a 3, 3 a 1; ; ");
    let single = load(file(4_000_000_000u64, "4000000000 a 4000000000"), Format::Gen).unwrap();
    assert_eq!(single.state_names(), ["4000000000"]);
}

#[test]
fn a_system_without_flags_says_that_nothing_is_controllable() {
    for (start, expected) in [("<Generator>", "a+c"), ("<Generator ftype='System'>", "a")] {
        let files = [
            format!("{start}<A>a</A><T/></Generator>"),
            "<System><A>a +C+</A><T/></System>".into(),
        ];
        let parts = files.map(|file| load(file, Format::Gen).unwrap());
        assert!(events(&Automaton::compose(&parts, &Budget::new()).unwrap()).iter().eq([expected]));
    }
}

#[test]
fn what_changes_no_answer_is_reported_once() {
    let file = "<aGenerator><Generator><A>a +CF+ b +F+</A>\n<S>p 0x8</S><T>p a p</T><I>p</I><Clocks/>\n\
        <FairnessConstraints><EventSet>a</EventSet></FairnessConstraints></Generator>\n\
        <EventAttributes>a 4 b 2</EventAttributes></aGenerator>\n<Notes>a</Notes>";
    let automaton = load(file, Format::Gen).unwrap();
    assert_eq!(outline(&automaton), "p a p; p; ");
    assert!(events(&automaton).iter().eq(["a+c", "b"]));
    assert_eq!(
        warnings(&automaton),
        [
            "line 1: the flag `+F+` is ignored",
            "line 2: the flag `0x8` is ignored",
            "line 2: the section `<Clocks>` is ignored",
            "line 3: the section `<FairnessConstraints>` is ignored",
            "line 4: a plain number in `<EventAttributes>` is ignored",
            "line 5: the section `<Notes>` is ignored",
        ]
    );
}

#[test]
fn what_could_change_an_answer_is_refused_unless_the_graph_is_enough() {
    let plain =
        "<cGenerator><Generator><A>a</A><S>p</S><T>p a p</T><I>p</I></Generator></cGenerator>";
    for (before, extra, what) in [
        ("</S>", "<Invariant> x LT 1 </Invariant>", "the section `<Invariant>`"),
        ("</T>", "<Timing><Guard> x GE 5 </Guard></Timing>", "the section `<Timing>`"),
        ("</T>", "<Pop>z</Pop>", "the section `<Pop>`"),
        ("</A>", "+U+", "the flag `+U+`"),
        ("</A>", "<Hidden/>", "the section `<Hidden>`"),
        ("</A>", "<Event name='b' observable='false'/>", "the attribute `observable` of `<Event>`"),
        ("</S>", "<State id='2' initial='true'/>", "the attribute `initial` of `<State>`"),
        ("</Generator>", "<Clocks>x</Clocks>", "the section `<Clocks>`"),
        ("</Generator>", "<Marked>p</Marked>", "the section `<Marked>`"),
        ("</cGenerator>", "<Extra>p <Invariant/></Extra>", "the section `<Extra>`"),
        ("</cGenerator>", "<Uncontrollable>a</Uncontrollable>", "the section `<Uncontrollable>`"),
        (
            "</cGenerator>",
            "<Observable>a z</Observable>",
            "the undeclared event `z` in `<Observable>`",
        ),
        (
            "</cGenerator>",
            "<EventAttributes>a 1</EventAttributes>",
            "a plain number in `<EventAttributes>`",
        ),
    ] {
        let file = plain.replace(before, &format!("\n{extra}{before}"));
        assert_eq!(
            load(&file, Format::Gen).unwrap_err().to_string(),
            format!("line 2: {what} is not supported, and an answer without it could be wrong")
        );
        let graph = read(file.as_bytes(), &ReadOptions::new().with_bare_graph(true)).unwrap();
        assert_eq!(outline(&graph), "p a p; p; ");
        assert_eq!(
            warnings(&graph),
            [format!("line 2: {what} is left out, so a verdict may change")]
        );
    }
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
            ("<Generator><T/></Generator>\n<Generator>", "line 2: a second generator"),
            ("<Generator><T/></Generator>\n<I>1</I>", "line 2: expected nothing after"),
            ("<Generator><T/><I/>\n<InitStates/>", "line 2: the generator already has a section"),
            ("<Generator><A>a +o+\na</A>", "line 2: event `a` is already declared, with flags"),
            ("<Generator><S>2</S>\n<T>1 a 3", "line 2: state `3` is not declared"),
            ("<Generator><S>2 3</S>\n<T>1 a 3", "line 2: state `1` is not declared"),
            ("<Generator><S><State id='1' id='2'/>", "line 1: `<State>` has `id` twice"),
            ("<Generator><S><State id='1'><Marked>false", "line 1: expected the end of `<Marked>`"),
            ("<Alphabet>", "line 1: expected `<Generator>`"),
            (&"<Generator>".repeat(100_000), "line 1: expected a section"),
            (
                &format!("<Generator>{}", "<X>".repeat(100_000)),
                "line 1: sections are nested deeper",
            ),
        ],
    );
}
