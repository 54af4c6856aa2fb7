//! The messages for the broken models of `fixtures/errors`, each stored beside its model.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use timeveil_automata::Budget;
use timeveil_semantics::{CaalProject, Dialect, Model};

fn messages(name: &str, text: &str) -> String {
    let outcome = match name.rsplit('.').next() {
        Some("ccs") => Model::parse_as(Dialect::Ccs, name, text),
        Some("caal") => CaalProject::parse(name, text).map(CaalProject::into_model),
        _ => Model::parse_with(Dialect::Tpa, name, text, crate::imports::resolve),
    };
    match outcome {
        Ok(model) => {
            let warnings = model.warnings().iter().map(|it| format!("warning: {it:#}\n"));
            let unfit =
                model.problem_names().filter_map(|it| model.problem(it, &Budget::new()).err());
            warnings
                .chain(unfit.map(|it| format!("error: {}\n", it.diagnostics().unwrap())))
                .collect()
        }
        Err(errors) => errors.iter().map(|it| format!("error: {it:#}\n")).collect(),
    }
}

#[test]
fn broken_models_get_their_messages_however_they_are_saved() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/errors");
    let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.extension().is_some_and(|it| it != "snap" && it != "new"))
    {
        let (name, text) =
            (path.file_name().unwrap().to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let found = messages(name, &text);
        for ending in ["\r\n", "\r"] {
            let resaved = format!("\u{feff}{}", text.lines().collect::<Vec<_>>().join(ending));
            assert_eq!(messages(name, &resaved), found);
        }
        insta::with_settings!({ snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), found);
        });
    }
}

const SOUND: &str = "P = mu X . ( a . X + t ^ 2 . 'a . P | tau . 0 ) \\ { a } [ b / a ] ; secret S = not T or contains a ; \
    secret T = matches ( a * [ ^ t ] | _ ) ; observer O { show a as b when future ( a ) ; clock 2 ; } \
    set A = { a , b } ; secret U = A within 2 ticks of [ ^ a ] and at least 2 of A or matches ( a { 0 , 2 } ) \
    or satisfies { X min = < 0 , 2 > X or [ [ A ] ] tt ; X } ; secret V = in P ; R = 'b . b . R ; \
    observer Q = process R emits b as t ; problem q { plant P ; secret U , V ; attacker Q ; notion k_step 2 ; } \
    problem p { plant P ; secret S , T ; attacker O ; delay a ; goal T ; }";

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn a_damaged_model_is_explained_or_runs(at: prop::sample::Index, by: prop::sample::Index) {
        let mut tokens: Vec<&str> = SOUND.split(' ').collect();
        let (at, spare) = (at.index(tokens.len()), [&tokens[..], &["", "é", "'", "'t", "//"]].concat());
        tokens[at] = *by.get(&spare);
        let budget = Budget::new().with_max_states(50);
        match Model::parse("damaged.tpa", &tokens.join(" ")) {
            Err(errors) => prop_assert!(errors.to_string().starts_with("damaged.tpa:1:")),
            Ok(model) => for name in model.problem_names() {
                let mut plant = match model.problem(name, &budget) {
                    Ok(problem) => problem.plant(),
                    Err(error) => {
                        prop_assert!(error.diagnostics().is_some() || error.stop().is_some());
                        continue;
                    }
                };
                prop_assert!(plant.explore_up_to(1, &budget).is_ok());
            },
        }
    }
}
