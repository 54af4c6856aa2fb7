use std::borrow::Cow;

/// What a handler says about its result: which reply it is, and which class it is recorded under.
///
/// The name of a reply converts to a label. Behind the tower layer, a handler puts its label among
/// the extensions of its response.
///
/// ```
/// use timeveil_runtime::Label;
///
/// let label = Label::new().with_reply("denied").with_class("known");
/// assert_eq!(label, Label::from("denied").with_class("known"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub(super) reply: Option<Cow<'static, str>>,
    pub(super) class: Option<&'static str>,
}

impl Label {
    /// The pacer's first reply, with no class.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names one of the pacer's [replies](crate::PacerBuilder::reply).
    #[must_use]
    pub fn with_reply(self, reply: impl Into<Cow<'static, str>>) -> Self {
        Self { reply: Some(reply.into()), ..self }
    }

    /// Names the class for a [`Recorder`](crate::Recorder). It is a constant, so that nothing of
    /// a request gets into a recording by mistake.
    #[must_use]
    pub fn with_class(self, class: &'static str) -> Self {
        Self { class: Some(class), ..self }
    }
}

impl From<&'static str> for Label {
    fn from(reply: &'static str) -> Self {
        Self::new().with_reply(reply)
    }
}
