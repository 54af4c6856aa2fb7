//! The values of a model's constants, which may be declared in any order.

use std::collections::BTreeMap;

use super::{Expander, Expression, NameId};
use crate::mistake::Mistake;
use crate::tree::Word;
use crate::{Parameters, Span, did_you_mean};

/// `const N = 4;`
pub struct Constant {
    pub id: NameId,
    pub name: Word,
    pub value: Expression,
}

impl Expander<'_> {
    pub(super) fn evaluate_constants(
        &mut self,
        constants: &[&Constant],
        parameters: &Parameters,
    ) -> Result<(), Mistake> {
        check_overrides(constants, parameters)?;
        for Constant { id, name, value } in order(constants)? {
            self.constants[id.0] = match parameters.constants.get(&name.text) {
                Some(&value) => value,
                None => value.evaluate(self)?,
            };
        }
        Ok(())
    }
}

fn check_overrides(constants: &[&Constant], parameters: &Parameters) -> Result<(), Mistake> {
    let names = constants.iter().map(|it| it.name.text.as_str());
    let Some(stray) = parameters.constants.keys().find(|it| names.clone().all(|n| n != *it)) else {
        return Ok(());
    };
    let span = constants.first().map_or(Span::new(0, 0), |it| it.name.span);
    let mut hint = did_you_mean(stray, names.clone()).to_string();
    if hint.is_empty() && !constants.is_empty() {
        hint = format!("; the model has `{}`", Vec::from_iter(names.take(8)).join("`, `"));
    }
    Err(Mistake::new(span, format!("there is no constant `{stray}` to set{hint}")))
}

/// Each constant comes after those that it names.
fn order<'a>(constants: &[&'a Constant]) -> Result<Vec<&'a Constant>, Mistake> {
    let numbers: BTreeMap<NameId, usize> = constants.iter().map(|it| it.id).zip(0..).collect();
    let uses =
        |user: usize| constants[user].value.names().filter_map(|it| numbers.get(&it).copied());
    let (mut is_seen, mut is_done) = (vec![false; constants.len()], vec![false; constants.len()]);
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in 0..constants.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, uses(root)));
        }
        while let Some((user, unvisited)) = path.last_mut() {
            let Some(used) = unvisited.find(|&it| !is_done[it]) else {
                is_done[*user] = true;
                order.push(constants[*user]);
                path.pop();
                continue;
            };
            if std::mem::replace(&mut is_seen[used], true) {
                let Constant { name, value, .. } = constants[used];
                let message = format!("the constant `{}` is defined in terms of itself", name.text);
                return Err(Mistake::new(value.span, message));
            }
            path.push((used, uses(used)));
        }
    }
    Ok(order)
}
