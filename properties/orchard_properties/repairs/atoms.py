"""The short statements from which repairs are made."""

from collections.abc import Iterator, Sequence

from orchard_core import OrchardError
from orchard_core.errors import unknown_name
from orchard_notions.language.classes import check_meaning
from orchard_notions.language.expressions import Expression
from orchard_notions.vocabulary.table import NOTIONS, names_of
from orchard_properties.claims.claim import Claim
from orchard_properties.engines.shards import screen_of
from orchard_search.shapes.sieve import compiled_notions

_BOUNDS = {
    "leaves": (">= 2", ">= 3"),
    "reticulations": ("<= 1", "<= 2"),
    "level": ("<= 1", "<= 2", "<= 3"),
    "shortcuts": ("== 0",),
    "triangles": ("== 0",),
}
_OTHER_BOUNDS = "== 0", "<= 1", "<= 2"


def check_names(names: Sequence[str]) -> None:
    known = names_of("class", "number")
    for name in names:
        if name not in known:
            raise OrchardError(unknown_name("class or number", name, known))


def atoms_for(claim: Claim, names: Sequence[str] | None) -> list[str]:
    """Those that read best come first, and are preferred to others that say the same."""
    if names is None:
        # A statement is saved by assuming itself, which is no repair.
        screen = screen_of(claim)
        names = [name for name in _usual_names() if not (screen and name in screen.names)]
    usable = [name for name in dict.fromkeys(names) if _has_meaning(name, claim)]
    classes = [name for name in usable if NOTIONS[name].kind == "class"]
    bounds = [
        f"{name} {bound}"
        for name in usable
        if name not in classes
        for bound in _BOUNDS.get(name, _OTHER_BOUNDS)
    ]
    return [*classes, *bounds, *(f"not {name}" for name in classes)]


def is_bound(atom: str) -> bool:
    """Whether it bounds a number, and is not a class or its negation."""
    return not atom.removeprefix("not ").isidentifier()


def has_formula(atom: str) -> bool:
    """Whether its notion is defined in the language, without which the prover cannot read it."""
    return all(NOTIONS[name].formula for name in Expression(atom).names)


def _usual_names() -> Iterator[str]:
    compiled = compiled_notions()
    for name in names_of("class", "number"):
        notion = NOTIONS[name]
        is_cheap = name in compiled and not notion.costly
        if notion.is_users or name in _BOUNDS or (notion.kind == "class" and is_cheap):
            yield name


def _has_meaning(name: str, claim: Claim) -> bool:
    try:
        check_meaning(Expression(name), claim.given.universe)
    except OrchardError:
        return False
    return True
