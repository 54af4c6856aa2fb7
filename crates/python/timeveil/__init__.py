"""Finds what a system leaks, timing included, and synthesizes the supervisor that stops it.

`load`, `parse` and `Automaton` give a model, whose methods are the questions. `measure` finds a
leak in timings. A `Pacer` holds replies: as a decorator, or in the middleware of `timeveil.asgi`
and `timeveil.wsgi`. The parts of results, such as `Witness`, are in `timeveil.results`.
"""

from . import _native

__version__: str = _native.VERSION

# The program needs none of the rest, and importing it would take longer than most commands do.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._api import *
else:

    def __getattr__(name):
        if name == "__all__" or not name.startswith("_"):
            from . import _api

            globals().update({it: getattr(_api, it) for it in ["__all__", *_api.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'timeveil' has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        return [*__getattr__("__all__"), "results"]
