//! Reads integer expressions, by precedence climbing.

use super::cursor::Cursor;
use crate::expression::{Expression, Instruction, Operator};
use crate::lexer::Token;
use crate::parser::Mistake;
use crate::{MAX_NESTING, did_you_mean};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Whole,
    Or,
    And,
    Comparison,
    Mask,
    Shift,
    Sum,
    Product,
}

fn infix(spelling: &str) -> Option<(Level, Operator)> {
    Some(match spelling {
        // These two compare their right side with zero.
        "or" => (Level::Or, Operator::Unequal),
        "and" => (Level::And, Operator::Unequal),
        "==" => (Level::Comparison, Operator::Equal),
        "!=" => (Level::Comparison, Operator::Unequal),
        "<" => (Level::Comparison, Operator::Less),
        "<=" => (Level::Comparison, Operator::AtMost),
        ">" => (Level::Comparison, Operator::Greater),
        ">=" => (Level::Comparison, Operator::AtLeast),
        "&" => (Level::Mask, Operator::BitAnd),
        "<<" => (Level::Shift, Operator::ShiftLeft),
        ">>" => (Level::Shift, Operator::ShiftRight),
        "+" => (Level::Sum, Operator::Add),
        "-" => (Level::Sum, Operator::Subtract),
        "*" => (Level::Product, Operator::Multiply),
        "/" => (Level::Product, Operator::Divide),
        "%" => (Level::Product, Operator::Remainder),
        _ => return None,
    })
}

impl Cursor<'_> {
    /// Reads as far as an expression goes.
    pub fn expression(&mut self) -> Result<Expression, Mistake> {
        let first = self.at;
        let mut compiler = Compiler { cursor: self, code: Vec::new(), depth: 0 };
        compiler.tighter_than(Level::Whole)?;
        Ok(Expression { code: compiler.code.into(), span: self.span_from(first) })
    }

    pub fn starts_expression(&self, ahead: usize) -> bool {
        matches!(self.token(ahead), Token::Number(_) | Token::Zero)
            || self.is_identifier(ahead)
            || ["(", "-", "not", "if"].contains(&self.spelling(ahead))
    }

    /// Whether a number stands there with no operator after it.
    pub fn is_lone_number(&self) -> bool {
        matches!(self.token(0), Token::Number(_) | Token::Zero) && infix(self.spelling(1)).is_none()
    }
}

struct Compiler<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    code: Vec<Instruction>,
    depth: usize,
}

impl Compiler<'_, '_> {
    fn tighter_than(&mut self, floor: Level) -> Result<(), Mistake> {
        if self.depth > MAX_NESTING {
            let message = format!("this expression nests over {MAX_NESTING} deep");
            return Err(Mistake(self.cursor.span(), message));
        }
        self.depth += 1;
        let (first, mut last) = (self.cursor.at, Level::Whole);
        self.operand()?;
        while let Some((level, operator)) = infix(self.cursor.spelling(0)).filter(|it| it.0 > floor)
        {
            if level == Level::Comparison && last == level {
                let message = "comparisons do not chain; join them with `and`";
                return Err(Mistake(self.cursor.span(), message.to_owned()));
            }
            self.cursor.at += 1;
            self.right_side(level, operator, first)?;
            last = level;
        }
        self.depth -= 1;
        Ok(())
    }

    /// That of `and` and `or` is skipped if the left side decides.
    fn right_side(
        &mut self,
        level: Level,
        operator: Operator,
        first: usize,
    ) -> Result<(), Mistake> {
        if level > Level::And {
            self.tighter_than(level)?;
            self.apply(operator, first);
            return Ok(());
        }
        if level == Level::Or {
            self.apply_to_zero(Operator::Equal, first);
        }
        let decided = self.gap();
        self.tighter_than(level)?;
        self.apply_to_zero(operator, first);
        self.code.push(Instruction::Jump(self.code.len() + 2));
        self.code[decided] = Instruction::JumpIfZero(self.code.len());
        self.code.push(Instruction::Literal((level == Level::Or).into()));
        Ok(())
    }

    fn operand(&mut self) -> Result<(), Mistake> {
        let first = self.cursor.at;
        if self.cursor.eat("(") {
            self.tighter_than(Level::Whole)?;
            self.cursor.expect(")")?;
        } else if self.cursor.eat("-") {
            self.code.push(Instruction::Literal(0));
            self.right_side(Level::Product, Operator::Subtract, first)?;
        } else if self.cursor.eat("not") {
            self.tighter_than(Level::And)?;
            self.apply_to_zero(Operator::Equal, first);
        } else if self.cursor.spelling(0) == "if" {
            self.conditional()?;
        } else if self.cursor.is_identifier(0) && self.cursor.token(1) == Token::OpenParen {
            self.call()?;
        } else {
            self.code.push(self.value()?);
            self.cursor.at += 1;
        }
        Ok(())
    }

    fn value(&self) -> Result<Instruction, Mistake> {
        let (cursor, name) = (&*self.cursor, self.cursor.spelling(0));
        if matches!(cursor.token(0), Token::Number(_) | Token::Zero) {
            let too_large = |_| Mistake::too_large(cursor.span(), i64::MAX);
            return name.parse().map(Instruction::Literal).map_err(too_large);
        }
        if !cursor.is_identifier(0) {
            return Err(cursor.expected("a number"));
        }
        let variable = cursor.variables.iter().rposition(|it| *it == name);
        let constant = || cursor.globals.constants.get(name).copied().map(Instruction::Constant);
        variable.map(Instruction::Variable).or_else(constant).ok_or_else(|| {
            // The search is slow among very many, and each declaration may ask for it.
            let constants = cursor.globals.constants.keys().take(1000);
            let hint = did_you_mean(name, cursor.variables.iter().chain(constants).copied());
            Mistake(cursor.span(), format!("no constant or variable is named `{name}`{hint}"))
        })
    }

    fn conditional(&mut self) -> Result<(), Mistake> {
        let mut exits = Vec::new();
        while self.cursor.eat("if") {
            self.tighter_than(Level::Whole)?;
            self.cursor.expect("then")?;
            let skip = self.gap();
            self.tighter_than(Level::Whole)?;
            self.cursor.expect("else")?;
            exits.push(self.gap());
            self.code[skip] = Instruction::JumpIfZero(self.code.len());
        }
        self.tighter_than(Level::Whole)?;
        let end = Instruction::Jump(self.code.len());
        exits.into_iter().for_each(|exit| self.code[exit] = end);
        Ok(())
    }

    fn call(&mut self) -> Result<(), Mistake> {
        let first = self.cursor.at;
        let operator = match self.cursor.spelling(0) {
            "min" => Operator::Min,
            "max" => Operator::Max,
            "abs" => Operator::Distance,
            "bit" => Operator::Bit,
            _ => return Err(self.cursor.expected("`min`, `max`, `abs` or `bit` before `(`")),
        };
        self.cursor.at += 2;
        self.tighter_than(Level::Whole)?;
        if operator == Operator::Distance {
            self.apply_to_zero(operator, first);
            return self.cursor.expect(")");
        }
        loop {
            self.cursor.expect(",")?;
            self.right_side_of_call(operator, first)?;
            if operator == Operator::Bit || self.cursor.token(0) != Token::Comma {
                return self.cursor.expect(")");
            }
        }
    }

    fn right_side_of_call(&mut self, operator: Operator, first: usize) -> Result<(), Mistake> {
        self.tighter_than(Level::Whole).map(|()| self.apply(operator, first))
    }

    fn apply(&mut self, operator: Operator, first: usize) {
        self.code.push(Instruction::Apply(operator, self.cursor.span_from(first)));
    }

    fn apply_to_zero(&mut self, operator: Operator, first: usize) {
        self.code.push(Instruction::Literal(0));
        self.apply(operator, first);
    }

    /// The place of a jump whose target is not yet known.
    fn gap(&mut self) -> usize {
        self.code.push(Instruction::Jump(0));
        self.code.len() - 1
    }
}
