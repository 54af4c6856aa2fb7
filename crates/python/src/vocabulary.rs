//! The keyword arguments that answers and errors hint at.

use timeveil::report::Vocabulary;

pub static KEYWORDS: Vocabulary = Vocabulary {
    option: |option| format!("`{}=`", keyword(option)),
    assignment: |option, value| format!("{}={value:?}", keyword(option)),
    list: |option, values| {
        Vec::from_iter((!values.is_empty()).then(|| format!("{}={values:?},", keyword(option))))
    },
    process: |_, process| format!("model.process({process:?})"),
    json: "`to_dict()`",
    drawing: "`supervisor.save(\"FILE.dot\")`",
};

fn keyword(option: &str) -> &str {
    if option == "secret_state" { "secret_states" } else { option }
}
