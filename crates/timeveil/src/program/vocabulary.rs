//! The flags that answers and errors hint at.

use crate::report::Vocabulary;

/// Each flag is named after the library's option.
pub static FLAGS: Vocabulary = Vocabulary {
    option: flag,
    assignment,
    list: |option, values| values.iter().map(|value| assignment(option, value)).collect(),
    process: |file, process| format!("{file}:{process}"),
    json: "--json",
    drawing: "-o FILE.dot",
};

fn flag(option: &str) -> String {
    format!("--{}", option.replace('_', "-"))
}

/// A flag with its value, quoted for a shell if need be.
fn assignment(option: &str, value: &str) -> String {
    if value.chars().all(|it| it.is_alphanumeric() || "_.,".contains(it)) {
        format!("{} {value}", flag(option))
    } else {
        format!("{}='{}'", flag(option), value.replace('\'', r"'\''"))
    }
}
