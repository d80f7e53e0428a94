"""The statements of Erdős, Semple and Steel (2019), their corrections, and some conjectures.

Each is checked as printed. `expected` is only compared with the verdict; no search looks at it.
"""

from collections.abc import Sequence
from dataclasses import replace
from types import ModuleType

from orchard_core import OrchardError
from orchard_core.errors import unknown_name
from orchard_properties.catalogue import classes, collisions, reconstruction, reductions
from orchard_properties.claims.declaring import Claim


def claims_of(topic: ModuleType) -> list[Claim]:
    """In the order of the file. They are found by name, so they need no origin."""
    return [replace(c, origin={}) for c in vars(topic).values() if isinstance(c, Claim)]


CATALOGUE: tuple[Claim, ...] = tuple(
    claim
    for topic in (reductions, reconstruction, collisions, classes)
    for claim in claims_of(topic)
)


def select(claims: Sequence[Claim], names: Sequence[str]) -> list[Claim]:
    """The claims with these names; all of them if there is no name."""
    by_name = {claim.name: claim for claim in claims}
    for name in names:
        if name.replace("_", "-") not in by_name and name not in by_name:
            raise OrchardError(unknown_name("claim", name, by_name))
    return [by_name.get(name) or by_name[name.replace("_", "-")] for name in names] or list(claims)
