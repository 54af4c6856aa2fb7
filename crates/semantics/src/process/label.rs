//! What a move is labelled with.

/// `tau`, an action or a co-action. An action and its co-action are neighbours in the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Label(u32);

impl Label {
    pub const TAU: Self = Self(0);
    /// A `tau` that stops time wherever it stands, as a hidden action does. Its move is a plain `tau`.
    pub const URGENT_TAU: Self = Self(1);

    /// The action on the channel with this number.
    pub fn action(channel: usize) -> Self {
        Self(2 * (channel as u32 + 1))
    }

    /// The number of the channel, unless this is `tau`.
    pub fn channel(self) -> Option<usize> {
        (self.index() / 2).checked_sub(1)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_silent(self) -> bool {
        self.plain() == Self::TAU
    }

    /// The label of the move that this makes.
    pub fn performed(self) -> Self {
        if self.is_silent() { Self::TAU } else { self }
    }

    pub fn is_co_action(self) -> bool {
        self.0 & 1 == 1 && !self.is_silent()
    }

    /// The action on the same channel.
    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn complement_if(self, flip: bool) -> Self {
        Self(self.0 ^ u32::from(flip && !self.is_silent()))
    }
}
