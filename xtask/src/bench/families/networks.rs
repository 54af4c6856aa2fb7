//! Plants of many small automata, each in an opaque form and in one that leaks.
//!
//! The secret is that some component is in its state `secret`. Its twin `plain` covers it, except where
//! the leaking form lets only the secret state `hum`. An event is hidden if its name starts with `h_`.

use std::collections::BTreeSet;

use super::{Input, list};

/// Sources, events and targets, each followed by a blank. The first source is initial.
type Component = String;

pub struct Family {
    pub name: &'static str,
    components: fn(units: u32, leaks: bool) -> Vec<Component>,
}

pub const FAMILIES: [Family; 6] = [
    Family { name: "lockers", components: lockers },
    Family { name: "token", components: token },
    Family { name: "parcels", components: parcels },
    Family { name: "tree", components: tree },
    Family { name: "grid", components: grid },
    Family { name: "arbiter", components: arbiter },
];

/// The twin states, which `entries` lead to from `from` and `exits` lead from to `to`.
fn twins(
    from: &str,
    entries: &[String],
    exits: &[String],
    to: &str,
    hum: &str,
    leaks: bool,
) -> String {
    let edges = |twin: &str| {
        list(entries.iter().map(|event| format!("{from} {event} {twin}")))
            + &list(exits.iter().map(|event| format!("{twin} {event} {to}")))
    };
    let cover = if leaks { String::new() } else { format!("plain {hum} plain ") };
    format!("{}{}secret {hum} secret {cover}", edges("secret"), edges("plain"))
}

/// Something that a component does on its own, so that the product grows.
fn pause(state: &str, unit: u32) -> String {
    format!("{state} pause{unit} away away resume{unit} {state} ")
}

/// They share only an inspection, for which all must be open.
fn lockers(units: u32, leaks: bool) -> Vec<Component> {
    let locker = |i: u32| {
        let (shut, key) = ([format!("shut{i}")], [format!("key{i}")]);
        twins("open", &shut, &key, "open", &format!("hum{i}"), leaks && i == units / 2)
            + "open inspect open "
    };
    (0..units).map(locker).collect()
}

/// A ring that passes a token unseen. The leak is a whole lap away.
fn token(units: u32, leaks: bool) -> Vec<Component> {
    let station = |i: u32| {
        let (work, pass) = ([format!("work{i}")], [format!("h_{}", (i + 1) % units)]);
        let holding =
            twins("holding", &work, &pass, "idle", &format!("hum{i}"), leaks && i == units - 1);
        let idle = format!("idle h_{i} holding {}", pause("idle", i));
        if i == 0 { holding + &idle } else { idle + &holding }
    };
    (0..units).map(station).collect()
}

/// Parcels of two hidden kinds go down a queue, so a cover has to be chosen at the other end.
fn parcels(units: u32, leaks: bool) -> Vec<Component> {
    let cell = |i: u32| {
        let next = i + 1;
        format!(
            "empty h_red{i} red empty h_blue{i} blue red h_red{next} empty blue h_blue{next} empty "
        )
    };
    let cover = if leaks { "" } else { "plain hum plain " };
    let ends = [
        "idle load busy busy h_red0 idle busy h_blue0 idle ".to_owned(),
        format!(
            "idle h_red{units} secret idle h_blue{units} plain secret ship idle plain ship idle secret hum secret {cover}"
        ),
    ];
    (0..units).map(cell).chain(ends).collect()
}

/// Each node asks its two children in turn, who answer unseen. The root leaks after all have answered.
fn tree(units: u32, leaks: bool) -> Vec<Component> {
    let node = |i: u32| {
        let children: Vec<u32> = (2 * i + 1..units.min(2 * i + 3)).collect();
        let ask = |(at, child)| format!("w{at} ask{child} v{at} v{at} h_{child} w{}", at + 1);
        let (pick, answer) =
            ([format!("pick{i}")], [if i == 0 { "done".into() } else { format!("h_{i}") }]);
        let last = twins(
            &format!("w{}", children.len()),
            &pick,
            &answer,
            "idle",
            &format!("hum{i}"),
            leaks && i == 0,
        );
        format!(
            "idle ask{i} w0 {}{last}{}",
            list(children.iter().enumerate().map(ask)),
            pause("idle", i)
        )
    };
    (0..units).map(node).collect()
}

/// Loads move east and south through a square of cells. The far corner leaks.
fn grid(units: u32, leaks: bool) -> Vec<Component> {
    let side = units.isqrt() + 1;
    let cell = |(x, y): (u32, u32)| {
        let entries = [
            (x > 0 || y == 0).then(|| format!("east{x}_{y}")),
            (y > 0).then(|| format!("south{x}_{y}")),
        ];
        let exits = [
            (x + 1 < side || y + 1 == side).then(|| format!("east{}_{y}", x + 1)),
            (y + 1 < side).then(|| format!("south{x}_{}", y + 1)),
        ];
        let [entries, exits] =
            [entries, exits].map(|events| Vec::from_iter(events.into_iter().flatten()));
        twins(
            "empty",
            &entries,
            &exits,
            "empty",
            &format!("hum{x}_{y}"),
            leaks && x.min(y) + 1 == side,
        )
    };
    (0..side * side).map(|at| cell((at % side, at / side))).collect()
}

/// One component with a state for each client grants a lock unseen.
fn arbiter(units: u32, leaks: bool) -> Vec<Component> {
    let client = |i: u32| {
        let (grant, release) = ([format!("h_{i}")], [format!("release{i}")]);
        let holding =
            twins("waiting", &grant, &release, "idle", &format!("hum{i}"), leaks && i == units / 2);
        format!("idle request{i} waiting {holding}")
    };
    let arbiter = list((0..units).map(|i| format!("free h_{i} held{i} held{i} release{i} free")));
    (0..units).map(client).chain([arbiter]).collect()
}

impl Family {
    /// The `.gen` files in a shuffled order, and a model that imports them from a folder of its own name.
    pub fn inputs(&self, units: u32, leaks: bool) -> (Vec<Input>, Input) {
        let name = format!("{}-{units}-{}", self.name, if leaks { "leaky" } else { "opaque" });
        let mut components = (self.components)(units, leaks);
        fastrand::Rng::with_seed(units.into()).shuffle(&mut components);
        let file = |(at, moves): (usize, &Component)| Input {
            name: format!("{name}/{at}"),
            text: generator(moves),
        };
        let files: Vec<Input> = components.iter().enumerate().map(file).collect();
        let paths: Vec<String> =
            files.iter().map(|file| format!("\"{}.gen\"", file.name)).collect();
        let text = format!(
            "import G = {};
             observer Outside {{ hide G.unobservable; }}
             secret S = in G.\"secret\";
             problem p {{ plant G; secret S; attacker Outside; }}",
            paths.join(", ")
        );
        (files, Input { name, text })
    }
}

fn generator(moves: &str) -> String {
    let words: Vec<&str> = moves.split_whitespace().collect();
    let events: BTreeSet<&str> = words.chunks(3).map(|edge| edge[1]).collect();
    let flagged =
        |event: &&str| format!("{event} {}", if event.starts_with("h_") { "+o+" } else { "+C+" });
    let (events, initial) = (list(events.iter().map(flagged)), words[0]);
    format!("<Generator> <A> {events}</A> <T> {moves}</T> <I> {initial} </I> </Generator>\n")
}

/// Timed clients as one process, each with a cache of its own. In the leaking form one answers a hit sooner.
pub fn caches(units: u32, leaks: bool) -> Input {
    let text = format!(
        "Client(i) = get(i).'ask(i).done(i).reply(i).Client(i);
         Cache(i) = ask(i).(hit(i).Hit(i) + miss(i).t^2.'done(i).Cache(i));
         Hit(i) = if i == {} then t.'done(i).Cache(i) else t^2.'done(i).Cache(i);
         P = (par i in 1..{units} : (Client(i) | Cache(i))) \\ {{ask(_), done(_)}};
         observer Net {{ hide hit(_), miss(_); }}
         secret Cached = contains hit(_);
         problem p {{ plant P; secret Cached; attacker Net; }}",
        u32::from(leaks)
    );
    Input { name: format!("caches-{units}-{}", if leaks { "leaky" } else { "opaque" }), text }
}
