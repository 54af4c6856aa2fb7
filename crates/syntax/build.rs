//! Generates the parser.
//!
//! A keyword or a sign is written only in the rules of `grammar.lalrpop` that use it. This script
//! collects them from there, and derives the three lists that would otherwise repeat them: the
//! grammar's tokens, its rule `Keyword`, and the lexer's table.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

const GRAMMAR: &str = "src/grammar.lalrpop";

/// The variants of `Token` that have no one spelling. The grammar writes them in capitals.
const CLASSES: [&str; 11] = [
    "Name", "Word", "CoAction", "Quoted", "Number", "Duration", "Pause", "Fixpoint", "Formula",
    "Indices", "Subject",
];

/// The words that cannot be both an action and a variable. The grammar places each by hand.
const RESTRICTED: [&str; 10] = ["t", "tau", "mu", "Nil", "if", "then", "else", "and", "or", "not"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rustc-check-cfg=cfg(fuzzing)");
    println!("cargo::rerun-if-changed={GRAMMAR}");
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    let rules = fs::read_to_string(GRAMMAR)?;
    let mut terminals = terminals(&rules);
    fs::write(folder.join("grammar.lalrpop"), rules.clone() + &derived_rules(&terminals)?)?;
    terminals.sort_unstable_by_key(|quoted| quoted.trim_matches('"'));
    fs::write(folder.join("terminals.rs"), format!("&[{}]", terminals.join(", ")))?;
    lalrpop::Configuration::new().force_build(true).set_in_dir(&folder).process()
}

/// Each quoted terminal once, with its quotes, in order of first use. One stands before the `=>` of
/// its line, and the lines that continue an action are indented further than any pattern.
fn terminals(rules: &str) -> Vec<&str> {
    let mut terminals = Vec::new();
    for line in rules.lines() {
        if line.trim_start().starts_with("//") || line.starts_with("        ") {
            continue;
        }
        let pattern = line.split("=>").next().unwrap_or(line);
        let quotes: Vec<usize> = pattern.match_indices('"').map(|(at, _)| at).collect();
        for pair in quotes.chunks_exact(2) {
            let terminal = &pattern[pair[0]..=pair[1]];
            if !terminals.contains(&terminal) {
                terminals.push(terminal);
            }
        }
    }
    terminals
}

fn derived_rules(terminals: &[&str]) -> Result<String, std::fmt::Error> {
    let mut text = "\nKeyword: () = {\n".to_owned();
    for terminal in terminals {
        let word = terminal.trim_matches('"');
        if word.starts_with(char::is_alphabetic) && !RESTRICTED.contains(&word) {
            writeln!(text, "    {terminal},")?;
        }
    }
    text += "};\n\nextern {\n    type Location = usize;\n    type Error = Mistake;\n";
    text += "    enum Token {\n";
    for class in CLASSES {
        writeln!(text, "        {} => Token::{class},", class.to_uppercase())?;
    }
    for terminal in terminals {
        writeln!(text, "        {terminal} => Token::Fixed({terminal}),")?;
    }
    Ok(text + "    }\n}\n")
}
