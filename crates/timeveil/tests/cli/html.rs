//! `--report`.

use super::{Desk, model};

impl Desk {
    /// The body of a command's page. The flag changes nothing else, and threads do not change it.
    #[track_caller]
    pub fn page(&self, arguments: &str) -> String {
        assert_eq!(self.run(&format!("{arguments} --report r.html")), self.run(arguments));
        let page = self.read("r.html");
        let json = format!("{arguments} --json --threads 1");
        assert_eq!(self.run(&format!("{json} --report r.html")), self.run(&json));
        assert_eq!(page, self.read("r.html"));
        assert!(
            !["<script", "<link", "<img", "://", "url(", "\x1b"].iter().any(|it| page.contains(it))
        );
        page.split_once("<body>").unwrap().1.to_owned()
    }
}

/// The text of each table row, with its cells set apart.
fn rows(page: &str) -> Vec<String> {
    let text = |row: &str| {
        let row = row.split("</tr>").next().unwrap().replace("</td>", "|").replace("</th>", "|");
        row.split('<').map(|piece| piece.split_once('>').unwrap().1).collect()
    };
    page.split("<tr").skip(1).map(text).collect()
}

#[test]
fn the_pin_page_has_both_runs_the_knowledge_and_the_supervisor() {
    let page = Desk::new().page("synth pin.tpa");
    insta::assert_snapshot!(rows(&page).join("\n"));
    assert_eq!(page.matches("<g class=\"state").count(), 5);
    assert!(page.contains("It holds <code>no</code> until 3 ticks after <code>request</code>."));
}

#[test]
fn every_verdict_and_notion_has_a_page() {
    let text =
        model("P = h.l.0; Q = l.0 + h.l.0;", &["plant P;", "plant Q;", "plant P; control l;"]);
    let desk = Desk::new().with("m.tpa", text);
    for (arguments, wanted) in [
        ("check m.tpa", &[">leak<", ">opaque<", "<nav>"][..]),
        ("synth m.tpa", &[">none<", ">supervisor<", "<code>control l;</code>"]),
        ("check pin.tpa --horizon 1", &[">unknown<"]),
        ("check m.tpa --persistent", &["leaking run"]),
        ("check building.fsm --secret-state lobby --notion initial-state", &["hindsight"]),
        ("check building.fsm --notion k-step --k 1", &["hindsight"]),
        ("check building.fsm --notion infinite-step --strong", &["hindsight"]),
    ] {
        let page = desk.page(arguments);
        assert!(wanted.iter().all(|it| page.contains(it)), "{arguments}: {page}");
    }
}

#[test]
fn a_secret_that_never_holds_is_pointed_out() {
    let page =
        Desk::new().with("m.tpa", model("P = l.0; Q = h.0;", &["plant P;"])).page("check m.tpa");
    assert!(page.contains("there is nothing to hide"));
}

#[test]
fn names_stay_text() {
    let file = if cfg!(unix) { "<script>\"&.fsm" } else { "&.fsm" };
    let text = "2\n\n<script>'\"&s\t0\t1\n<script>\"&e\t</svg><img>\tc\to\n\n</svg><img>\t1\t0\n";
    let page =
        Desk::new().with(file, text).page(&format!("synth {file} --secret-state </svg><img>"));
    for name in ["&lt;script&gt;'&quot;&amp;s", "withholds &lt;script&gt;&quot;&amp;e", "&amp;.fsm"]
    {
        assert!(page.contains(name), "{name}: {page}");
    }
}

#[test]
fn long_waits_are_folded_and_large_things_are_cut() {
    let wait = model(
        "P = a.(h.t^100.l.0 + t^150.l.0);",
        &["plant P; supervisor O; delay l; max_delay 50;"],
    );
    let long = model(&format!("P = h.{}l.0 + {0}0;", "a.b.".repeat(100)), &["plant P; control l;"]);
    let desk = Desk::new().with("wait.tpa", wait).with("long.tpa", long);
    let [wait, long] = ["wait", "long"].map(|name| desk.page(&format!("synth {name}.tpa")));
    assert!(
        wait.contains("t^100")
            && wait.contains("wait 100 ticks")
            && wait.matches("<g class=\"state").count() < 6
    );
    assert!(long.contains("columns are left out") && long.contains("This is the start only"));
}

#[test]
fn a_page_replaces_no_input_and_no_other_output() {
    let desk =
        Desk::new().with("m.html", model("P = h.l.0;", &["plant P;"])).with("bad.tpa", "P =");
    desk.refuses("check m.html --report m.html", "it is also an input");
    desk.refuses("synth pin.tpa --report r.html -o r.html", "it is also another output");
    desk.refuses("check pin.tpa --report building.fsm", "a report is an .html file");
    desk.refuses("check pin.tpa --report nowhere/r.html", "cannot write");
    desk.refuses("check bad.tpa --report r.html", "bad.tpa");
    assert!(!desk.path("r.html").exists());
}
