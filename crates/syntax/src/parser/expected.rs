//! What the parser could have taken, in few enough words for a message.

use crate::Dialect;

/// The signs that could go on with any expression.
const OPERATORS: [&str; 16] =
    ["or", "and", "==", "!=", "<", "<=", ">", ">=", "&", "<<", ">>", "+", "-", "*", "/", "%"];

/// The terminals that would only lengthen a message.
const UNSPOKEN: [&str; 7] = ["Nil", "PAUSE", "INDICES", "FORMULA", "FIXPOINT", "else", "for"];

/// The terminals that the parser could have taken: keywords and signs, and classes in capitals.
pub(super) struct Expected {
    all: Vec<String>,
    /// Those that a message names.
    spoken: Vec<String>,
}

fn is_keyword(terminal: &str) -> bool {
    terminal.starts_with(|first: char| first.is_ascii_lowercase())
}

impl Expected {
    /// `follows_word` says whether a `(` here would open arguments.
    pub fn new(quoted: &[String], dialect: Dialect, follows_word: bool) -> Self {
        let all: Vec<_> =
            quoted.iter().map(|it| it.trim_matches('"').replace("\\\\", "\\")).collect();
        let has = |terminal| all.iter().any(|it| it == terminal);
        let is_spoken = |terminal: &str| match terminal {
            // An expression, or the name of a variable.
            "NUMBER" if has("not") => true,
            "_" if has("NUMBER") => true,
            _ if has("NUMBER") && has("not") && has("(") => false,
            "WORD" if has("Nil") && !has("0") => false,
            "(" if follows_word && !has("WORD") && all.len() > 1 => false,
            "0" | "DURATION" if has("NUMBER") => false,
            "COACTION" | "QUOTED" if has("WORD") => false,
            "mu" => dialect == Dialect::Tpa && has("0"),
            _ if has("WORD") && is_keyword(terminal) => false,
            _ if has("&") && OPERATORS.contains(&terminal) => false,
            _ if dialect != Dialect::Tpa && is_keyword(terminal) => terminal == "set",
            _ => !UNSPOKEN.contains(&terminal),
        };
        let mut spoken: Vec<_> = all.iter().filter(|it| is_spoken(it)).cloned().collect();
        if spoken.is_empty() {
            spoken = all.iter().filter(|it| *it == "else").cloned().collect();
        }
        Self { all, spoken }
    }

    pub fn has(&self, terminal: &str) -> bool {
        self.all.iter().any(|it| it == terminal)
    }

    /// Whether a message names the terminal.
    pub fn speaks_of(&self, terminal: &str) -> bool {
        self.spoken.iter().any(|it| it == terminal)
    }

    /// The keywords that a word may be a misspelling of.
    pub fn keywords(&self) -> impl Iterator<Item = &str> + Clone {
        self.spoken.iter().map(String::as_str).filter(|it| is_keyword(it))
    }

    /// What would end the declaration, or else all that could continue it.
    pub fn closer(&self) -> String {
        let closer = [";", "}", ")"].into_iter().find(|closer| self.has(closer));
        closer.map_or_else(|| self.list(), |closer| format!("`{closer}`"))
    }

    /// Leaves a terminal out of the message.
    pub fn without(mut self, terminal: &str) -> Self {
        self.spoken.retain(|it| it != terminal);
        self
    }

    pub fn list(&self) -> String {
        let describe = |terminal: &String| match terminal.as_str() {
            "NAME" => "a name".to_owned(),
            "WORD" => "an action".to_owned(),
            "NUMBER" => "a number".to_owned(),
            "QUOTED" => "a name in quotes".to_owned(),
            "DURATION" => "a length of time such as `1ms`".to_owned(),
            "SUBJECT" => "an action before `within`".to_owned(),
            _ => format!("`{terminal}`"),
        };
        match self.spoken.iter().map(describe).collect::<Vec<_>>().as_slice() {
            [] => "nothing more".to_owned(),
            [only] => only.clone(),
            [most @ .., last] => format!("{} or {last}", most.join(", ")),
        }
    }
}
