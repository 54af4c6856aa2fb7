//! Plants of many components, which are checked without their product.

use serde_json::{Value, json};

use crate::Desk;

/// An automaton as a `.gen` file. The first source is initial, and events that start with `u` are hidden.
fn generator(moves: &str, marked: &str) -> String {
    let words: Vec<&str> = moves.split_whitespace().collect();
    let events = words
        .chunks(3)
        .map(|it| format!("{} {} ", it[1], if it[1].starts_with('u') { "+o+" } else { "+C+" }));
    let events: String = events.collect::<std::collections::BTreeSet<_>>().into_iter().collect();
    format!(
        "<Generator> <A> {events} </A> <T> {moves} </T> <I> {} </I> <M> {marked} </M> </Generator>",
        words[0]
    )
}

/// Lockers that are filled unseen. A rattle could come from a full one or a loose door, but for `flawed`.
fn lockers(count: usize, flawed: Option<usize>) -> (Desk, String) {
    let mut desk = Desk::new();
    for i in 0..count {
        let loose =
            if flawed == Some(i) { String::new() } else { format!("loose rattle{i} loose") };
        let moves = format!(
            "open inspect open  open shut{i} full  open shut{i} loose  full rattle{i} full  {loose}
             full key{i} open  loose key{i} open"
        );
        desk = desk.with(&format!("locker{i}.gen"), generator(&moves, "open"));
    }
    let others: String = (1..count).map(|i| format!(" --with locker{i}.gen")).collect();
    (desk, format!("locker0.gen{others}"))
}

#[test]
fn hundreds_of_files_are_checked_without_their_product() {
    let (desk, files) = lockers(300, None);
    let (code, answer) = desk.json(&format!("check {files} --secret-state full"));
    assert_eq!(
        (code, &answer["verdict"], &answer["plant_states"]),
        (0, &json!("opaque"), &Value::Null)
    );
    let text = desk.run(&format!("check {files} --secret-state full")).out;
    assert!(text.contains("at least 5000000 states, and was checked by its components"), "{text}");

    let (desk, files) = lockers(300, Some(271));
    let (code, answer) = desk.json(&format!("check {files} --secret-state full"));
    assert_eq!((code, &answer["shortest"]), (1, &json!(true)));
    assert_eq!(answer["witness"]["trace"], json!(["shut271", "rattle271"]));
    assert_eq!(answer["witness"]["secret_components"], json!(["locker271:full"]));
    let run = desk.run(&format!("check {files} --secret-state full --report page.html"));
    assert!(run.out.contains("the state is secret by `locker271:full`"), "{run:?}");
    assert!(desk.read("page.html").contains("rattle271"));
}

#[test]
fn a_product_within_the_limit_is_counted() {
    let (desk, files) = lockers(14, None);
    let (_, answer) = desk.json(&format!("check {files} --secret-state full"));
    assert_eq!(answer["plant_states"], 3_u64.pow(14));
    let (_, answer) = desk.json(&format!("check {files} --secret-state full --max-states 100000"));
    assert_eq!((&answer["verdict"], &answer["plant_states"]), (&json!("opaque"), &Value::Null));
}

#[test]
fn secret_states_are_named_part_by_part() {
    for count in [3, 40] {
        let (desk, files) = lockers(count, Some(1));
        let trace = |secret: &str| {
            desk.json(&format!("check {files} --secret-state {secret}")).1["witness"]["trace"]
                .clone()
        };
        assert_eq!(trace("locker1:full"), json!(["shut1", "rattle1"]));
        assert_eq!(trace("locker2:full"), Value::Null);
        assert_eq!(trace("locker1:full&locker2:full"), Value::Null);
        assert_eq!(trace("locker1:full&locker2:open"), json!(["shut1", "rattle1"]));
        desk.refuses(
            &format!("check {files} --secret-state locker1:ful"),
            "did you mean `locker1:full`",
        );
        let both = |other: &str| format!("check {files} --secret-state locker1:full&{other}");
        desk.refuses(&both("locker2:S1"), "no state `locker2:S1`; the file has `locker2:full`, ");
        desk.refuses(&both("open"), "no single state `open`; the file has `locker0:open`, ");
        desk.refuses(&format!("check {files}"), "no state is secret");
    }
}

#[test]
fn whole_states_keep_their_names() {
    let (desk, files) = lockers(2, Some(1));
    let (_, answer) = desk.json(&format!("check {files} --secret-state (open,full)"));
    assert_eq!(answer["witness"]["secret_state"], "(open,full)");
    let (_, answer) =
        desk.json(&format!("check {files} --secret-state locker1:full --initial (loose,full)"));
    assert_eq!(answer["witness"]["trace"], json!([]));
    let (_, answer) =
        desk.json(&format!("synth {files} --secret-state locker1:full --goal-marked"));
    assert_eq!(answer["verdict"], "supervisor");
}

#[test]
fn another_notion_finds_a_shallow_leak_on_demand() {
    let (desk, files) = lockers(20, Some(19));
    let (code, answer) =
        desk.json(&format!("check {files} --secret-state full --notion k-step --k 1"));
    assert_eq!((code, &answer["witness"]["trace"]), (1, &json!(["shut19", "rattle19"])));
}

fn importing(count: usize, rest: &str) -> Desk {
    let paths: Vec<_> = (0..count).map(|i| format!("\"locker{i}.gen\"")).collect();
    lockers(count, Some(1)).0.with(
        "m.tpa",
        format!("import G = {}; observer O {{ hide G.unobservable; }}\n{rest}", paths.join(", ")),
    )
}

#[test]
fn an_import_keeps_its_files_apart() {
    let problems = "secret One = in G.\"locker1:full\"; secret Other = in G.\"locker2:full\";
        secret Order = contains rattle2 and not contains shut2;
        problem one { plant G; secret One; attacker O; }
        problem other { plant G; secret Other, Order; attacker O; }";
    let desk = importing(100, problems);
    assert_eq!(
        desk.json("check m.tpa --problem one").1["witness"]["trace"],
        json!(["shut1", "rattle1"])
    );
    let (_, answer) = desk.json("check m.tpa --problem other");
    assert_eq!(
        (&answer["verdict"], &answer["vacuous_secrets"]),
        (&json!("opaque"), &json!(["Order"]))
    );
    importing(100, "secret S = in G.\"locker1:ful\";")
        .refuses("check m.tpa", "did you mean `locker1:full`");
}

#[test]
fn an_import_is_multiplied_out_for_a_term() {
    let rest =
        "P = go.G; secret S = in G.\"locker1:full\"; problem p { plant P; secret S; attacker O; }";
    assert_eq!(
        importing(2, rest).json("check m.tpa").1["witness"]["trace"],
        json!(["go", "shut1", "rattle1"])
    );
    let (code, answer) = importing(30, rest).json("check m.tpa --max-states 1000");
    assert_eq!((code, &answer["flag"]), (3, &json!("--max-states")));
}

/// Each client has a server of its own, and the last one's may hurry.
const CLIENTS: &str = "const N = 40; const Hurry = 0;
    Client(i) = req(i).'ask(i).done(i).reply(i).Client(i);
    Server(i) = ask(i).(hit(i).Hit(i) + miss(i).t^2.'done(i).Server(i));
    Hit(i) = if i == N * Hurry then t.'done(i).Server(i) else t^2.'done(i).Server(i);
    P = start.((par i in 1..N : (Client(i) | Server(i))) \\ {ask(_), done(_)});
    observer Net { hide hit(_), miss(_); }
    secret Cached(i) = matches (_* hit(i) [^req(i)]*);
    problem p { plant P; secret Cached(i) for i in 1..N; attacker Net; }";

#[test]
fn a_parallel_process_is_checked_by_its_parts() {
    let desk = Desk::new().with("m.tpa", CLIENTS);
    let (code, answer) = desk.json("check m.tpa");
    assert_eq!(
        (code, &answer["plant_states"], &answer["withstands_exact_time"]),
        (0, &Value::Null, &Value::Null)
    );

    let (code, answer) = desk.json("check m.tpa --set Hurry=1");
    assert_eq!(
        (code, &answer["secret"], &answer["timing_attack"]),
        (1, &json!("Cached(40)"), &json!(true))
    );
    assert_eq!(
        answer["witness"]["trace"],
        json!(["start", "req(40)", "hit(40)", "t", "reply(40)"])
    );
    assert_eq!(answer["shortest"], true);
}

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let desk = Desk::new().with("m.tpa", CLIENTS);
    let answers = [1, 3].map(|threads| {
        desk.run(&format!("check m.tpa --set Hurry=1 --set N=12 --threads {threads}"))
    });
    assert_eq!(answers[0], answers[1]);
}

#[test]
fn the_automata_of_one_file_are_kept_apart() {
    let lamp = |i| {
        format!(
            r#"<Automaton name="Lamp{i}" type="Plant"> <Events> <Event id="0" label="press{i}"/> </Events>
            <States> <State id="0" name="off" initial="true"/> <State id="1" name="on"/> </States>
            <Transitions> <Transition source="0" dest="1" event="0"/> </Transitions> </Automaton>"#
        )
    };
    let desk = Desk::new().with(
        "hall.xml",
        format!("<Automata>{}</Automata>", (0..64).map(lamp).collect::<String>()),
    );
    let check = "check hall.xml --secret-state Lamp63:on";
    assert_eq!(desk.json(check).1["witness"]["trace"], json!(["press63"]));
    assert_eq!(desk.json(&format!("{check} --hide press63")).1["verdict"], "opaque");
}

#[test]
fn a_large_import_keeps_all_its_initial_states() {
    let either = "<Generator> <A> x y tick </A> <T> p x p q y q p tick p q tick q </T> <I> p q </I> </Generator>";
    let paths: String = (0..9).map(|i| format!(", \"locker{i}.gen\"")).collect();
    let model = format!("import G = \"either.gen\"{paths} tick \"tick\";");
    let desk = lockers(9, None).0.with("either.gen", either).with("m.tpa", model);
    assert_eq!(desk.json("holds m.tpa:G <x>tt --untimed").1["verdict"], "fails");
    assert_eq!(desk.json("holds m.tpa:G <x>tt~or~<y>tt --untimed").1["verdict"], "holds");
}

#[test]
fn states_that_the_product_lacks_are_refused() {
    let desk = Desk::new()
        .with("safe.fsm", "2\t1\n\nshut\t1\t1\nturn\topen\tc\to\n\nopen\t0\t0\n")
        .with("rust.gen", "<Generator> <A> turn +C+ </A> <S> 1 2 </S> <T> </T> <I> 1 </I> <M> 2 </M> </Generator>");
    desk.refuses("check safe.fsm --with rust.gen", "no state is secret");
    desk.refuses(
        "synth safe.fsm --with rust.gen --secret-state shut --goal-marked",
        "needs a marked state",
    );
}

#[test]
fn components_with_one_name_are_numbered() {
    let (desk, _) = lockers(1, Some(0));
    desk.refuses(
        "check locker0.gen --with locker0.gen --secret-state locker0:full",
        "did you mean `locker0~1:full`",
    );
    let mut check = desk.command("check locker0.gen --with locker0.gen --secret-state");
    assert_eq!(check.arg("locker0~2:full").output().unwrap().status.code(), Some(1));
}

/// A hidden choice of all makes their common observer exponential. Without it each part has a cover.
#[test]
fn a_leak_is_confirmed_where_no_observer_is_small() {
    let mut desk = Desk::new();
    for i in 0..40 {
        let cover = if i == 0 { "" } else { "tails knock tails" };
        let moves = format!(
            "idle uheads heads  idle utails tails  heads work{i} done  tails work{i} over  heads knock heads {cover}"
        );
        let moves = if i == 39 {
            "idle uheads won  idle utails lost  lost ulose idle".to_owned()
        } else {
            moves
        };
        desk = desk.with(&format!("p{i}.gen"), generator(&moves, "idle"));
    }
    let others: String = (1..40).map(|i| format!(" --with p{i}.gen")).collect();
    let (_, answer) = desk.json(&format!("check p0.gen{others} --secret-state won"));
    assert_eq!(
        (&answer["witness"]["trace"], &answer["shortest"]),
        (&json!(["uheads", "knock"]), &json!(true))
    );
}

#[test]
fn clients_of_one_server_stand_still_while_time_passes() {
    let model = "Client(i) = req(i).(fast(i).'lock.t.'free.done(i).Client(i) + slow(i).'lock.t^2.'free.done(i).Client(i));
        Server = lock.free.Server;
        P = (Server | (par i in 1..30 : Client(i))) \\ {lock, free};
        observer O { hide fast(_), slow(_); }
        secret Fast = contains fast(17);
        problem p { plant P; secret Fast; attacker O; }";
    let (_, answer) = Desk::new().with("m.tpa", model).json("check m.tpa --max-states 50000");
    assert_eq!(answer["witness"]["trace"], json!(["req(17)", "fast(17)", "t", "done(17)"]));
}
