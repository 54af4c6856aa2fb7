//! The values of a model's constants, which may be declared in any order.

use crate::expression::Expression;
use crate::parser::Mistake;
use crate::template::Definition;
use crate::{Parameters, Span, did_you_mean};

pub(super) fn evaluate(
    constants: &[&Definition<Expression>],
    parameters: &Parameters,
) -> Result<Vec<i64>, Mistake> {
    let names = constants.iter().map(|it| it.name.text.as_str());
    if let Some(stray) = parameters.constants.keys().find(|it| names.clone().all(|n| n != *it)) {
        let span = constants.first().map_or(Span::new(0, 0), |it| it.name.span);
        let mut hint = did_you_mean(stray, names.clone()).to_string();
        if hint.is_empty() && !constants.is_empty() {
            hint = format!("; the model has `{}`", Vec::from_iter(names.take(8)).join("`, `"));
        }
        return Err(Mistake(span, format!("there is no constant `{stray}` to set{hint}")));
    }
    let mut values = vec![0; constants.len()];
    for number in order(constants)? {
        let Definition { name, body, .. } = constants[number];
        values[number] = match parameters.constants.get(&name.text) {
            Some(&value) => value,
            None => body.evaluate(&values, &[])?,
        };
    }
    Ok(values)
}

/// Each constant comes after those that it names.
fn order(constants: &[&Definition<Expression>]) -> Result<Vec<usize>, Mistake> {
    let (mut is_seen, mut is_done) = (vec![false; constants.len()], vec![false; constants.len()]);
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in 0..constants.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, constants[root].body.constants()));
        }
        while let Some((user, uses)) = path.last_mut() {
            let Some(used) = uses.find(|&it| !is_done[it]) else {
                is_done[*user] = true;
                order.push(*user);
                path.pop();
                continue;
            };
            let Definition { name, body, .. } = constants[used];
            if std::mem::replace(&mut is_seen[used], true) {
                let message = format!("the constant `{}` is defined in terms of itself", name.text);
                return Err(Mistake(body.span, message));
            }
            path.push((used, body.constants()));
        }
    }
    Ok(order)
}
