//! The operations on two numbers.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Min,
    Max,
    Distance,
    Bit,
}

impl Operator {
    /// The result, or why there is none.
    pub fn apply(self, left: i64, right: i64) -> Result<i64, &'static str> {
        let exact = match self {
            Self::Divide | Self::Remainder if right == 0 => return Err("division by zero"),
            Self::ShiftLeft | Self::ShiftRight | Self::Bit if !(0..64).contains(&right) => {
                return Err("bits are numbered from 0 to 63");
            }
            _ => self.exactly(left.into(), right.into()),
        };
        exact.try_into().map_err(|_| "this overflows 64 bits")
    }

    /// No operation on two numbers of 64 bits needs over 128.
    fn exactly(self, left: i128, right: i128) -> i128 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left.div_euclid(right),
            Self::Remainder => left.rem_euclid(right),
            Self::ShiftLeft => left << right,
            Self::ShiftRight => left >> right,
            Self::BitAnd => left & right,
            Self::Equal => (left == right).into(),
            Self::Unequal => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::AtMost => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::AtLeast => (left >= right).into(),
            Self::Min => left.min(right),
            Self::Max => left.max(right),
            Self::Distance => (left - right).abs(),
            Self::Bit => (left >> right) & 1,
        }
    }
}
