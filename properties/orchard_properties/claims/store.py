"""Counterexamples as versioned JSON files. docs/results.md gives the format."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from orchard_core import Network, OrchardError, WeightedNetwork
from orchard_core.files.common.writing import write_whole
from orchard_notions.language.syntax.parser import Composed
from orchard_notions.universes import Universe
from orchard_properties.claims.cases import Case, following, judge
from orchard_properties.claims.claim import Claim
from orchard_properties.claims.results import Calls, Counterexample, Expected

FORMAT = 1
MAX_BYTES = 2**26
BUNDLED = Path(__file__).parent.parent / "catalogue" / "counterexamples"
"""Those that ship with the catalogue, because they take long to find."""
_MANNER = "gate", "form", "root_arc", "lengths", "weights"


@dataclass(frozen=True)
class Stored:
    path: Path
    claim: str
    given: str
    universe: Universe
    expected: Expected
    origin: Mapping[str, str]
    networks: tuple[Network, ...]
    choices: tuple[int, ...]
    calls: Calls
    definitions: tuple[str, ...]
    built_in: tuple[str, ...]
    """The names in it that a user's notions may have, and that had the built-in meaning."""

    def case(self, claim: Claim) -> Case:
        """Judge it again. A gate makes the same calls, unless it now asks in another form."""
        same = all(self.origin.get(key) == claim.origin.get(key) for key in _MANNER)
        calls = self.calls if same and self.universe is claim.given.universe else ()
        case = judge(claim, self.networks[: claim.networks], following(self.choices), calls)
        # A file of another claim with this name would replay that claim, and not this one.
        is_own = all(self.origin.get(key) == claim.origin.get(key) for key in ("check", "test"))
        if "check" in self.origin and self.given != str(claim.given.expression):
            is_own = False
        return replace(case, path=self.path) if is_own else case


def path_for(folder: Path, claim: Claim, counterexample: Counterexample) -> Path:
    """The name depends on the network, so one counterexample never overwrites another."""
    judged = [network.to_newick() for network in counterexample.networks[: claim.networks]]
    digest = _digest([str(claim.given.expression), claim.origin, *judged, counterexample.choices])
    return folder / f"{file_stem(claim.name)}-{digest}.json"


def save(path: Path, claim: Claim, counterexample: Counterexample) -> None:
    record = {
        "format": FORMAT,
        "claim": claim.name,
        "given": str(claim.given.expression),
        "semi_binary": claim.given.semi_binary,
        "universe": claim.given.universe,
        "expected": claim.expected,
        "origin": dict(claim.origin),
        "networks": [network.to_newick() for network in counterexample.networks],
        "choices": counterexample.choices,
        "reason": counterexample.reason,
        "found_by": counterexample.found_by,
    }
    if definitions := claim.definitions:
        record["definitions"] = definitions
    if newer := claim._newer_notions():
        record["built_in"] = newer
    if isinstance(counterexample.networks[0], WeightedNetwork):
        record["weighted"] = True
    if counterexample.calls:
        record["calls"] = _packed(counterexample.calls)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, json.dumps(record, indent=1) + "\n")


def load(path: Path) -> Stored:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise ValueError(f"it has more than {MAX_BYTES:,} bytes")
        if path.suffix == ".smt2":
            raise ValueError("it is the certificate of a proof, which `z3 FILE` checks")
        record = json.loads(path.read_bytes())
        if record["format"] != FORMAT:
            raise OrchardError(
                f"it has format {record['format']!r:.20}, and this release reads format {FORMAT}"
            )
        texts = [
            record["claim"],
            record["given"],
            record["networks"][0],
            *record["networks"],
            *record["origin"].values(),
            *record.get("definitions", []),
            *record.get("built_in", []),
        ]
        if not all(isinstance(t, str) for t in texts) or not all(
            type(c) is int for c in record["choices"]
        ):
            raise TypeError
        kind = WeightedNetwork if record.get("weighted") else Network
        return Stored(
            path,
            record["claim"],
            Composed(record["given"]),
            Universe.of(record.get("universe"), bool(record["semi_binary"])),
            record.get("expected", "holds"),
            record["origin"],
            tuple(map(kind.from_newick, record["networks"])),
            tuple(record["choices"]),
            tuple((first, *others) for first, *others in _unpacked(record.get("calls", []))),
            tuple(record.get("definitions", [])),
            tuple(record.get("built_in", [])),
        )
    except KeyError as error:
        cause = f"it has no {error} field"
    except (TypeError, IndexError, AttributeError, RecursionError):
        cause = "its fields have the wrong types"
    except ValueError as error:
        cause = str(error)
    except OSError as error:
        cause = error.strerror or str(error)
    raise OrchardError(f"{path}: cannot read it as a counterexample: {cause}")


def _packed(value: Any) -> Any:
    """A dict as its items, because JSON's keys are text and a vertex may be a number."""
    if isinstance(value, dict):
        return {"items": _packed(list(value.items()))}
    return list(map(_packed, value)) if isinstance(value, list | tuple) else value


def _unpacked(value: Any) -> Any:
    if isinstance(value, dict):
        return dict(_unpacked(value["items"]))
    return list(map(_unpacked, value)) if isinstance(value, list) else value


def paths_for(folder: Path | None, claim: Claim) -> Iterator[Path]:
    for place in folder, BUNDLED:
        if place:
            yield from sorted(place.glob(f"{file_stem(claim.name)}-{'?' * 8}.json"))


def file_stem(name: str) -> str:
    """A safe name for a claim's files, which no other claim has."""
    return name if slug(name) == name else f"{slug(name)}-{_digest(name)}"


def slug(name: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:70] or "claim"


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:8]
