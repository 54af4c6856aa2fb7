use timeveil_runtime::{Pacer, PacerBuilder, Supervisor};

use super::{builder, ms};
use crate::{exact, padding, table};

#[test]
fn a_supervisor_that_does_not_fit_is_refused_with_the_reason() {
    let named = |pairs: &[(&str, &str)]| exact(&[2]).with_tick("t").with_own_names(pairs.to_vec());
    let input = |name| Pacer::builder().input(name);
    let cases: [(PacerBuilder, Supervisor, &str); 16] = [
        (builder(), padding(), "does not record how long a tick is"),
        (builder(), exact(&[2]).with_own_names([("reply", "reply")]), "does not see ticks"),
        (input("request"), exact(&[2]), "at least one reply"),
        (builder().reply("reply"), exact(&[2]), "`reply` is named twice"),
        (builder().reply("replay"), exact(&[2]), "reply `replay` is no action"),
        (input("requets").reply("reply"), exact(&[2]), "which has `reply`, `request`"),
        (builder(), exact(&[2]).with_tick("u"), "does not see ticks"),
        (builder(), table(&["reply: request 1", "reply: t 1", ": reply 0"]), "never lets any"),
        (input("request").reply("request"), exact(&[2]), "both as the input and as a reply"),
        (input("t").reply("reply"), exact(&[2]), "input `t` is no action"),
        (input("reply").reply("request"), exact(&[2]), "does not accept `reply`"),
        (builder(), table(&["request: request 1, t 0", ": reply 0"]), "does not accept `request`"),
        (Pacer::builder().reply("reply"), exact(&[2]), "name the input"),
        (builder(), named(&[("request", "request")]), "does not see `reply` under a name"),
        (builder(), named(&[("reply", "t")]), "own name for `reply` also stands"),
        (builder(), named(&[("request", "reply"), ("reply", "reply")]), "also stands"),
    ];
    for (builder, supervisor, reason) in cases {
        let message = builder.build(&supervisor).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn a_replacement_that_does_not_fit_leaves_the_old_one() {
    let pacer = builder().build(&exact(&[2])).unwrap();
    assert!(pacer.replace(&padding()).is_err());
    assert_eq!(pacer.last_moment(), Some(ms(20)));
}
