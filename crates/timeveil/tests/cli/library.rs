//! The library gives the answers that the program prints.

use timeveil::automata::{Limit, Notion, Relation, Strength};
use timeveil::report::Style;
use timeveil::{Answer, Budget, Error, Query, Report};

use crate::{Desk, model};

impl Desk {
    /// Answers name the file as the program does when it is run in this folder.
    fn query(&self, file: &str) -> Query {
        Query::new(file, timeveil::Loader::new().load(self.path(file)).unwrap())
    }

    #[track_caller]
    fn prints(&self, arguments: &str, answer: Result<Answer, Error>) {
        let answer = answer.unwrap();
        assert_eq!(self.run(&format!("{arguments} --json")).out, answer.to_json() + "\n");
        // `synth` shows the leak first.
        let text = self.run(arguments).out;
        assert!(text.ends_with(&answer.to_string()), "{text}\n{answer}");
    }
}

#[test]
fn each_question_has_the_answer_of_its_command() {
    let text =
        model("P = h.l.0 + t.l.0; Q = l.0;", &["plant P; supervisor O; control l; delay l;"]);
    let (desk, budget) = (Desk::new().with("m.tpa", text), &Budget::new());
    let query = || desk.query("m.tpa");
    desk.prints("check m.tpa", query().check(budget));
    desk.prints("synth m.tpa --aware", query().with_aware(true).synth(budget));
    desk.prints("controllable m.tpa", query().controllable(budget));
    desk.prints("detect m.tpa --action h", query().with_action("h").detect(budget));
    desk.prints("simulate m.tpa --trace h~t", query().simulate("h t", budget));
    desk.prints("explore m.tpa", query().explore(budget));
    desk.prints("determinize m.tpa --minimize", query().determinize(true, budget));
    desk.prints("holds m.tpa:Q <h>tt", query().with_process("Q").holds("<h>tt", budget));
    desk.prints("observer m.tpa O", query().observer("O", budget));
    desk.prints("observer m.tpa O --below O", query().observer_below("O", "O", budget));
    let independent = query().observer_independent_of("O", &["l"], budget);
    desk.prints("observer m.tpa O --independent-of l", independent);
    desk.prints("secret m.tpa S", query().secret("S", budget));
    let [left, right] = ["P", "Q"].map(|name| query().with_process(name));
    let compared = left.compare(right, Relation::Bisimulation, Strength::Weak, budget);
    desk.prints("compare m.tpa:P m.tpa:Q --by bisimulation --weak", compared);

    let found = query().synth(budget).unwrap();
    let supervisor = found.supervisor().unwrap();
    std::fs::write(desk.path("s.json"), supervisor.to_json()).unwrap();
    desk.prints("verify m.tpa --supervisor s.json", query().verify(supervisor, budget));
    desk.prints("maximal m.tpa --supervisor s.json", query().maximal(supervisor, budget));
    desk.prints("below m.tpa s.json s.json", query().below(supervisor, supervisor, budget));
    let closed = query().holds_under(supervisor, "<h><l>tt", budget);
    desk.prints("holds m.tpa <h><l>tt --supervisor s.json", closed);
}

#[test]
fn options_pose_the_problem_of_an_automaton() {
    let desk = Desk::new();
    let query = desk.query("building.fsm").with_secret_state("vault");
    let query = query.with_notion(Notion::KStep { k: 2, strong: false });
    let command = "check building.fsm --secret-state vault --notion k-step --k 2";
    desk.prints(command, query.clone().check(&Budget::new()));
    assert!(query.synth(&Budget::new()).unwrap_err().to_string().contains("current state only"));
}

#[test]
fn a_limit_is_an_answer_that_names_no_flag() {
    let answer = Desk::new().query("pin.tpa").synth(&Budget::new().with_max_states(2)).unwrap();
    let Report::Unknown(unknown) = answer.report() else { panic!("{answer}") };
    assert_eq!(unknown.stop().limit(), Limit::States(2));
    assert!(answer.to_string().ends_with("`with_max_states` raises the limit.\n"), "{answer}");
}

#[test]
fn an_error_names_the_option_to_set() {
    let desk = Desk::new().with("m.tpa", model("P = h.0;", &["plant P;", "plant P;"]));
    let message = |query: Query| query.check(&Budget::new()).unwrap_err().to_string();
    assert_eq!(message(desk.query("m.tpa")), "m.tpa: pick one problem with `with_problem`: p0, p1");
    assert!(message(desk.query("building.fsm")).ends_with("with `with_secret_state`"));
    assert!(message(desk.query("m.tpa").with_process("P")).ends_with("not a process"));
    assert_eq!(desk.query("m.tpa").problems().unwrap().len(), 2);
}

#[test]
fn warnings_come_with_the_answer() {
    let desk = Desk::new().with("m.tpa", model("P = l.0; Q = h.0;", &["plant P;"]));
    let query = Query::load(desk.path("m.tpa")).unwrap();
    for answer in [query.clone().check(&Budget::new()), query.synth(&Budget::new())] {
        let answer = answer.unwrap();
        let is_vacuous = |it: &&String| it.contains("no trace satisfies the secret `S`");
        assert_eq!(answer.warnings().iter().filter(is_vacuous).count(), 1, "{answer:?}");
        assert!(answer.to_html().contains("no trace satisfies"));
    }
}

#[test]
fn colour_and_figures_are_for_the_caller_to_ask() {
    let query = Desk::new().query("pin.tpa");
    let [plain, drawn] =
        [false, true].map(|it| query.clone().with_figures(it).check(&Budget::new()).unwrap());
    assert!(!plain.to_string().contains('\x1b') && plain.to_text(Style::Ansi).contains('\x1b'));
    assert!(!plain.to_html().contains("<figure>") && drawn.to_html().contains("<figure>"));
}

#[test]
fn queries_and_answers_cross_threads() {
    let query = Desk::new().query("pin.tpa");
    let answer = std::thread::scope(|scope| {
        scope.spawn(|| query.clone().synth(&Budget::new())).join().unwrap().unwrap()
    });
    assert_eq!(answer.worst_delay(), Some(2));
}
