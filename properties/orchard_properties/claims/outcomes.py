"""What a claim's function raises to say how a case went."""

from collections.abc import Mapping

from orchard_core import Network, OrchardError
from orchard_notions.language.semantics.witnesses import Witness
from orchard_properties.claims.results import Calls

HANG = "hang"
"""The symptom of code that gives a gate no answer in time."""


class Refuted(AssertionError):
    """Raise it to say what is wrong, and to set other networks beside the counterexample.

    Args:
        reason: What is wrong, in a sentence.
        *networks: Others to draw beside the counterexample, such as a rival.
        at: Where it fails, as in `at={"h": vertex}`. Each value is a vertex, a leaf's name, or a
            set or tuple of these. The message names them, and the drawing marks them.
    """

    witness: Witness | None = None
    """Where a one-line claim fails."""
    calls: Calls = ()
    asked: Network | None = None
    """A gate's network, with the names that it had in the last of `calls`."""
    symptom: str = ""
    """How the code under a gate failed, without what depends on the network."""

    def __init__(
        self, reason: str, *networks: Network, at: Mapping[str, object] | None = None
    ) -> None:
        super().__init__(reason)
        self.networks, self.at = networks, at or {}


class Undecided(Exception):
    """Raise it when a case is too costly to decide. The case then counts as no evidence."""


class SeemsHung(Undecided):
    """A hurried gate had no answer in time. With the whole timeout it might have had one."""


class Unmet(Exception):
    """A network is outside the hypothesis."""


def assume(condition: object) -> bool:
    """Inside a claim: set the network aside, as no evidence, unless the condition holds.

    Args:
        condition: A part of the hypothesis.

    Returns:
        True, if it returns at all.
    """
    if not condition:
        raise Unmet
    return True


class CannotRunError(OrchardError):
    """The code under test does not start. That ends the run, and no network is to blame."""


class NeedsPytestError(OrchardError):
    """A claim that needs fixtures or parameters is being run without them."""
