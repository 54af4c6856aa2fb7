//! Lowers a chain of prefixes.

use timeveil_syntax::Span;
use timeveil_syntax::tree::{Prefix, PrefixView, Process};

use super::{Lowering, Place};
use crate::process::prefix::Guard;
use crate::process::program::{Code, CodeId};

impl<'a> Lowering<'a, '_> {
    /// Opens the scopes of `mu` from the left, then builds the chain from the right.
    pub(super) fn prefixed(
        &mut self,
        prefixes: &'a [Prefix],
        body: &'a Process,
        mut place: Place,
    ) -> CodeId {
        let mut spans = Vec::new();
        for prefix in prefixes {
            match prefix.view() {
                PrefixView::Mu(variable) => {
                    let owner = self.declare(variable.text.clone(), true);
                    self.variables.entry(&variable.text).or_default().push(owner);
                    self.name(variable, place);
                    place = Place { owner, guarded: false };
                }
                PrefixView::Delay(&ticks) => {
                    spans.extend(self.delay_spans.next());
                    place.guarded |= ticks > 0;
                }
                PrefixView::Action(_) | PrefixView::Range(_) => place.guarded = true,
            }
        }
        let body = self.process(body, place);
        prefixes.iter().rfold(body, |next, prefix| self.prefix(prefix, next, &mut spans))
    }

    /// `spans` place the `t^n` of its chain, up to this prefix.
    fn prefix(&mut self, prefix: &'a Prefix, next: CodeId, spans: &mut Vec<Span>) -> CodeId {
        if !self.pace.allows(1) {
            return next;
        }
        match prefix.view() {
            PrefixView::Delay(&ticks) => match spans.pop().expect("each delay has a place") {
                _ if ticks == 0 => next,
                span => self.timed(Guard::Delay(ticks), next, span),
            },
            PrefixView::Range(range) => {
                let guard = Guard::Range { tau: self.tau, least: range.least, most: range.most };
                self.timed(guard, next, range.span)
            }
            PrefixView::Action(action) if action.text == "t" => {
                self.timed(Guard::Delay(1), next, action.span)
            }
            PrefixView::Action(action) if action.text == "tau" => {
                self.intern(Code::Prefix(Guard::Action(self.tau), next))
            }
            PrefixView::Action(action) => {
                let label = self.label(action, "a channel");
                self.performed.insert(label.plain());
                self.intern(Code::Prefix(Guard::Action(label), next))
            }
            PrefixView::Mu(variable) => {
                let scope = self.variables.get_mut(variable.text.as_str()).and_then(Vec::pop);
                self.define(scope.expect("opened by `prefixed`"), next)
            }
        }
    }

    /// A `t` prefix, which takes in any delay right after it.
    fn timed(&mut self, guard: Guard, next: CodeId, span: Span) -> CodeId {
        let merged = match self.program.codes[next] {
            Code::Prefix(Guard::Delay(more), after) => guard.extended(more).map(|it| (it, after)),
            _ => None,
        };
        let (guard, next) = merged.unwrap_or((guard, next));
        let code = self.intern(Code::Prefix(guard, next));
        self.latest_delay = Some((code, span));
        code
    }
}
