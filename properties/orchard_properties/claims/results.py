"""What a run found. Plain data: every report only renders it."""

from collections import Counter
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any, Literal, NamedTuple

from orchard_core import Network, WeightedNetwork
from orchard_core.lazy import Shown
from orchard_notions.language.semantics.witnesses import Witness
from orchard_notions.universes import BINARY, Universe
from orchard_search.running.endings import interrupted_status

Expected = Literal["holds", "fails"]
Verdict = Literal["refuted", "held", "inconclusive", "error"]
FoundBy = Literal["exhaustive", "random", "guided", "stored", "file"]
Route = Literal["built", "fuzzed", "listed", "bundled"]
"""For readers, who would be misled by the `FoundBy` that programs are given for these."""
Calls = tuple[tuple[Any, ...], ...]
"""The arguments of each call that a gate made to one process. The last call failed."""


class Credit(NamedTuple):
    """Whose statement a claim of the catalogue is, and where its wording was read."""

    whose: str
    read_in: Literal["paper", "abstract", "summary", "ours"]
    place: str = ""
    nearest: str = ""
    """If it fails: the name of the nearest claim that holds."""
    is_example: bool = False
    """Whether the source itself shows it to be false."""
    around: str = ""
    """The name of the open conjecture that it is, or whose edge it marks."""

    def __str__(self) -> str:
        return self.place or self.whose


@dataclass(frozen=True)
class Counterexample(Shown):
    """A case on which a claim fails."""

    networks: tuple[Network, ...]
    """The network or pair that meets the hypothesis, then any set beside it, such as a rival."""
    reason: str
    """What is wrong, in a sentence. It may run to several lines."""
    found_by: FoundBy
    """One of "exhaustive", "random", "guided", "stored" and "file"."""
    minimal: bool = False
    """Whether everything smaller was exhausted, in the namings and writings that are searched."""
    choices: tuple[int, ...] = ()
    """The position of the option taken at each call of `choose`."""
    path: Path | None = None
    """Where it is stored, for `orchard replay`."""
    judged: int = 1
    """How many of `networks` the claim was given. A pair's size is that of its larger one."""
    calls: Calls = ()
    witness: Witness | None = None
    """Where it fails: the `values` of some variables, named as in the witness's `newick`."""
    _route: Route | None = field(default=None, repr=False)

    @property
    def is_weighted(self) -> bool:
        return isinstance(self.networks[0], WeightedNetwork)

    @property
    def is_from_gate(self) -> bool:
        return bool(self.calls)

    @property
    def leaves(self) -> int:
        return len(self.networks[0].leaves)

    @property
    def reticulations(self) -> int:
        return max(network.reticulation_number for network in self.networks[: self.judged])


@dataclass(frozen=True)
class Proof:
    """Why a claim is true of every binary network that meets its hypothesis."""

    method: Literal["direct", "induction", "counting"]
    """One of "direct", "induction" and "counting": the last that the certificate needs."""
    lemmas: tuple[str, ...]
    """Those of the prover's library that it needs. The certificate proves them too."""
    outline: str
    """How it went, in a few sentences."""
    script: str = field(repr=False)
    """The certificate, in SMT-LIB."""
    certificate: Path | None = None
    """The file that has the script, if the run has a store."""


@dataclass(frozen=True)
class Repair:
    """A further hypothesis under which a refuted claim held."""

    given: str
    exact: bool
    """Whether, in what was checked, the claim fails on every other network of its hypothesis."""
    lets_in: Network
    """A smallest network that meets it and is no tree."""
    keeps_out: Network
    """A counterexample that comes as near as any to meeting it."""
    evidence: "ClaimResult"
    """The result of the claim with this hypothesis added."""


@dataclass(frozen=True)
class UndecidedReason:
    """Why some cases were undecided."""

    reason: str
    cases: int
    remedy: str
    """Empty if there is none."""


@dataclass
class ClaimResult:
    """The verdict on one claim, with its evidence. Only cases that met the hypothesis count."""

    name: str
    statement: str = ""
    source: str = ""
    given: str = "all"
    """The hypothesis."""
    expected: Expected = "holds"
    semi_binary: bool = False
    verdict: Verdict = "inconclusive"
    """One of "held", "refuted", "inconclusive" or "error"."""
    message: str = ""
    """Why the verdict is `inconclusive` or `error`, or what limits a `held`."""
    counterexample: Counterexample | None = None
    exhausted_size: int = 0
    """Every network up to this size that meets the hypothesis was checked, and passed."""
    exhaustive_cases: int = 0
    """The cases up to `exhausted_size`."""
    by_shape: bool = False
    """Whether an exhaustive case is a shape rather than a labelled network."""
    random_cases: int = 0
    guided_cases: int = 0
    file_cases: int = 0
    stored_cases: int = 0
    undecided_cases: int = 0
    """Cases too costly to decide. They are evidence of nothing."""
    random_sizes: Counter[tuple[int, int]] = field(default_factory=Counter)
    """Random cases by (leaves, reticulations)."""
    random_classes: Counter[str] = field(default_factory=Counter)
    """Random cases in each class."""
    closest: list[tuple[float, Network]] = field(default_factory=list)
    """For an inequality that held: the cases with the least margin, and that margin."""
    seconds: float = 0.0
    replay_options: tuple[str, ...] = ()
    """What `orchard replay` must be told, besides the path, to find the claim."""
    networks: int = 1
    """2 if a case is a pair."""
    compiled_cases: int = 0
    """Those of `exhaustive_cases` that the kernel judged. Python judged the others."""
    settled_cells: int = 0
    """Cells of the exhausted range in which leaves and reticulations alone make it true."""
    universe: Universe = BINARY
    credit: Credit | None = None
    by_cell: bool = False
    """Whether a case is a whole cell."""
    family: str = ""
    """The family of wider input, if it is one of a gate's."""
    drawn_cases: int = 0
    """Those of `random_cases` that Hypothesis drew from the public strategies."""
    _skip: str | None = None
    """If the error is that the claim asked pytest to skip it, the reason that it gave."""
    repairs: list[Repair] | None = None
    """Proved ones, then named classes, then bounds. None if none was looked for."""
    definitions: tuple[str, ...] = ()
    """The user's definitions that the statement and the hypothesis rest on."""
    empty_ranges: tuple[str, ...] = ()
    """If it held: each `all` in it that had nothing to range over in any case."""
    weighted: bool = False
    """Whether it is about lengths and probabilities. Only shapes are then exhausted."""
    proof: Proof | None = None
    """If one was asked for and found. Otherwise `message` says why none was."""
    undecided_reasons: tuple[UndecidedReason, ...] = ()
    """Each `reason` for `undecided_cases`, with its number of `cases` and any `remedy`."""
    built_cases: int = 0
    """Those of `guided_cases` that were built for their numbers of leaves and reticulations."""
    fuzzed_cases: int = 0
    """Those of `guided_cases` that came from fuzzing."""
    guided_sizes: Counter[tuple[int, int]] = field(default_factory=Counter)
    """By (leaves, reticulations), a number of guided cases that were certainly distinct."""
    same_as: str = ""
    """For a gate's family: the name of another result, which shows the bug that ended this one."""
    _title: str = ""
    _why_unproved: str = ""
    """The part of `message` that says why there is no `proof`."""

    @property
    def cases(self) -> int:
        searched = self.exhaustive_cases + self.random_cases + self.guided_cases
        return searched + self.file_cases + self.stored_cases


@dataclass(frozen=True)
class Closure:
    """The claim that an operation on a network of a class gives a network of that class."""

    network_class: str
    operation: str
    result: ClaimResult

    @property
    def verdict(self) -> Verdict | Literal["never applied"]:
        return "never applied" if self.result.empty_ranges else self.result.verdict


@dataclass
class Run(Shown):
    """The results of `verify`, `check`, `prove`, `gate` or `replay`."""

    claims: list[ClaimResult]
    """A result for each claim, in the order given."""
    seed: int = 0
    on_files: bool = False
    """Whether the claims were checked on given networks only, as with `--on`."""
    errors: list[str] = field(default_factory=list)
    """Input that could not be read, or what ended the run early."""
    interrupted: bool = False
    terminated: bool = False
    """Whether it was interrupted by SIGTERM, and not by Ctrl-C."""
    hypothesis_version: str = field(default_factory=lambda: metadata.version("hypothesis"))
    """That of the library Hypothesis. With another, the same seed may give other cases."""
    closures: list[Closure] = field(default_factory=list)
    """The table of what keeps each class, if it was made. No verdict in it is expected."""
    needs_proofs: bool = False
    """Whether a claim that held has no verdict until it is proved."""

    def status_of(self, result: ClaimResult) -> int:
        """0 if the verdict is the expected one, 1 if it is not, 2 if there is none.

        Args:
            result: One of `claims`.
        """
        if result.verdict == "error":
            return 2
        if result.verdict == "refuted" or result.same_as:
            return int(result.expected == "holds")
        if self.on_files:
            # Given networks need not meet a hypothesis, or break a claim that is false.
            return 2 if result.undecided_cases and result.expected == "holds" else 0
        if result.verdict == "inconclusive":
            return 2
        if result.expected == "fails":
            return 1
        return 2 if self.needs_proofs and not result.proof else 0

    @property
    def exit_status(self) -> int:
        """The command's: 0 if every verdict is as expected, 1 if not, 2 if one is missing."""
        if self.interrupted:
            return interrupted_status(self.terminated)
        checked = any(result.cases or result.counterexample for result in self.claims)
        if self.errors or not checked:
            return 2
        return max(map(self.status_of, self.claims))
