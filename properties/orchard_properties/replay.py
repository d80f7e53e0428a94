"""Checking stored counterexamples again."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from orchard_core import OrchardError
from orchard_notions.language.checker.slips import tolerating_slips
from orchard_notions.language.syntax.definitions import parse_definition
from orchard_notions.language.syntax.parser import Composed, UnknownNameError
from orchard_notions.language.user_definitions import declare
from orchard_notions.universes import BINARY
from orchard_notions.vocabulary.table import NOTIONS, own_notions, users_notions
from orchard_properties.catalogue import select, whole_catalogue
from orchard_properties.claims import store
from orchard_properties.claims.claim import Claim, conjecture, over
from orchard_properties.claims.outcomes import CannotRunError
from orchard_properties.claims.results import Run
from orchard_properties.defaults import TIMEOUT, TOLERANCE
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.runner import verify
from orchard_properties.engines.stages.replayed import Replayed
from orchard_properties.gate.claim import conformance
from orchard_properties.gate.parts import alone
from orchard_properties.gate.subjects import Subject


@tolerating_slips()
def replay(
    path: Path,
    claims: Sequence[Claim] = (),
    subject: Subject | None = None,
    against: Subject | None = None,
) -> Run:
    """Judge the counterexample in a file, or each one in a folder.

    A file names its claim but never runs code: a user's `claims`, or the `subject` of a gate, must
    be given again.
    """
    paths = sorted(path.rglob("*.json")) if path.is_dir() else [path]
    if not paths:
        raise OrchardError(f"{path}: there is no counterexample in this folder")
    run = Run([])
    for file in paths:
        try:
            with own_notions():  # one file's definitions are not another's
                stored = store.load(file)
                claim = _claim_for(stored, claims, subject, against)
                _check_meaning(stored, claim)
                replayed = verify([replace(claim, plan=[Replayed(stored)])], Budget(jobs=1))
        except CannotRunError:
            raise
        except OrchardError as error:
            run.errors.append(str(error))
            continue
        run.claims += replayed.claims
        run.errors += replayed.errors
        if replayed.interrupted:
            return replace(run, interrupted=True, terminated=replayed.terminated)
    return run


def _check_meaning(stored: store.Stored, claim: Claim) -> None:
    """A user's notion in Python is not stored, and a built-in one may have its name."""
    if stored.origin.keys() & {"check", "gate"}:
        for name in claim._newer_notions():
            if name not in stored.built_in:
                raise OrchardError(f"{stored.path}: give your own {name!r} again with --define")


def _claim_for(
    stored: store.Stored, claims: Sequence[Claim], subject: Subject | None, against: Subject | None
) -> Claim:
    origin = stored.origin
    try:
        if "test" in origin:
            command = shlex.join(["pytest", origin["test"]])
            raise OrchardError(f"its claim needs what only pytest gives, so run `{command}`")
        if "claims" not in origin:  # a file of claims has its own, which may have been mended
            definitions = list(map(parse_definition, stored.definitions))
            for definition in users_notions(found.key for found in definitions):
                del NOTIONS[definition.name]
            declare(definitions)
        if "check" in origin:
            return conjecture(
                Composed(origin["check"]),
                given=stored.given,
                name=stored.claim,
                expected=stored.expected,
                universe=stored.universe,
            )
        if "gate" in origin:
            if subject is None:
                raise OrchardError("it comes from a gate, so give --function or --command again")
            if "has_other" in origin and against is None:
                raise OrchardError("give --against or --against-command again")
            gate = conformance(
                origin["gate"],
                subject,
                form=origin.get("form", "newick"),
                root_arc="root_arc" in origin,
                timeout=float(origin.get("timeout", TIMEOUT)),
                given=stored.given,
                universe=stored.universe,
                lengths="lengths" in origin,
                against=against if origin["gate"] == "same" or "has_other" in origin else None,
                weights="weights" in origin,
                tolerance=float(origin.get("tolerance", TOLERANCE)),
            )
            if gate.weigh and "weights" not in origin:
                raise OrchardError(f"give your own {origin['gate']!r} again with --define")
            return alone(gate, origin.get("family"))
        if "claims" in origin and not claims:
            raise OrchardError(
                f"its claim was in {origin['claims']!r}, so give that file with --claims"
            )
        (claim,) = select(claims if "claims" in origin else whole_catalogue(), [stored.claim])
        if len(namesakes := [each for each in claims if each.name == claim.name]) > 1:
            alike = [each for each in namesakes if str(each.given.expression) == stored.given]
            if len(alike) != 1:
                raise OrchardError(f"two claims are called {claim.name!r}")
            (claim,) = alike
    except ValueError as error:
        advice = "; give your own notions again with --define" * isinstance(error, UnknownNameError)
        raise OrchardError(f"{stored.path}: {error}{advice}") from None
    return claim if stored.universe is BINARY else over(claim, stored.universe)
