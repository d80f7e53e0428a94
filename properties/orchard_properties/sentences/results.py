"""The sentences about claims, which every report shares with the pytest plugin."""

from __future__ import annotations

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from orchard_core import Network
from orchard_core.files.common.text import printable
from orchard_core.version import VERSION
from orchard_notions.language.semantics.margins import MAX_MARGIN
from orchard_properties.claims.weighing import WEIGHTINGS
from orchard_properties.sentences.calls import clipped

if TYPE_CHECKING:
    from orchard_properties.claims.results import ClaimResult, Counterexample, Repair, Run

_FOUND_BY = {
    "exhaustive": "found by exhaustive search",
    "random": "found by random search",
    "guided": "found by guided search",
    "stored": "stored by an earlier run",
    "file": "from the given networks",
    "built": "built for its numbers of leaves and reticulations",
    "fuzzed": "found by fuzzing",
    "listed": "found among the listed cases",
    "bundled": "stored with the catalogue",
}
_METHODS = {"direct": "by a direct proof", "induction": "by induction", "counting": "by counting"}
_FEW_CASES = 10
_REASONS = 3
_NAMED_DIALECTS = 4
CHECKER = f"orchard-harness {VERSION}"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def size_of(network: Network) -> str:
    leaves = counted(len(network.leaves), "leaf", "leaves")
    return f"{leaves}, {counted(network.reticulation_number, 'reticulation')}"


def title(result: ClaimResult) -> str:
    """What a reader is shown. Programs and stored files know a result by its name."""
    return result._title or result.name


def about(counterexample: Counterexample) -> str:
    minimal = "minimal" if counterexample.minimal else "not shown minimal"
    if counterexample.minimal and counterexample.is_from_gate:
        minimal += " among the inputs tried"
    elif counterexample.minimal and counterexample.is_weighted:
        minimal += " among the weights tried"
    how = _FOUND_BY[counterexample._route or counterexample.found_by]
    return f"{size_of(_larger(counterexample))}; {minimal}; {how}"


def _larger(found: Counterexample) -> Network:
    return max(found.networks[: found.judged], key=lambda network: network.size)


def newicks(found: Counterexample) -> list[str]:
    """Its networks. With a witness, the first has its inner vertices named, as the message needs.

    For a semi-directed network, that is the rooting in which the statement fails.
    """
    texts = [network.to_newick() for network in found.networks]
    if not found.witness:
        return texts
    others = texts[1 : len(texts) - len(derived := found.witness.derived)]
    return [found.witness.newick, *others, *(each.newick for each in derived)]


def caveats(result: ClaimResult) -> list[str]:
    """Where a verdict says less than it seems to."""
    found, cases, undecided = result.counterexample, result.random_cases, result.undecided_cases
    if found and found.is_from_gate and result.exhausted_size:
        return [
            "a smaller network may still fail with other leaf names or another order of children"
        ]
    if result.weighted and result.exhausted_size and not found:
        return ["shapes were exhausted, and weights were sampled"]
    # A family that is only replayed has no cases of its own.
    if result.family and result.verdict == "held" and 0 < cases < max(_FEW_CASES, undecided):
        rest = f", and {undecided:,} more that the core could not decide" if undecided else ""
        return [f"the evidence for {result.family} is thin: {counted(cases, 'case')}{rest}"]
    return []


def smaller_ones(result: ClaimResult) -> str:
    """What is known of networks smaller than the counterexample."""
    found, size = result.counterexample, result.exhausted_size
    if not (found and size):
        return ""
    if found.is_from_gate or found.is_weighted:
        return "" if found.minimal else f"None was found up to size {size}."
    named = "" if result.by_shape or result.by_cell else " with leaves named a, b, c and so on"
    if found.minimal:
        return named and f"It is minimal among networks{named}."
    return f"There is none up to size {size}{named}."


def coverage(result: ClaimResult) -> str:
    """What was looked at, counting only cases that met the hypothesis."""
    return "; ".join(looked_at(result)) or "nothing"


def looked_at(result: ClaimResult) -> Iterator[str]:
    kind = "pair" if result.networks == 2 else "network"
    if result.exhausted_size:
        case = "cell" if result.by_cell else "shape" if result.by_shape and kind != "pair" else kind
        cases = counted(result.exhaustive_cases, case)
        if result.settled_cells:
            cases += ", and the rest by their numbers of leaves and reticulations alone"
        if result.weighted:
            cases += f", with {WEIGHTINGS} sampled weightings of each"
        every = "topology" if result.weighted else kind
        yield f"every {every} up to size {result.exhausted_size} ({cases})"
    if result.random_cases:
        leaves, reticulations = map(max, zip(*result.random_sizes, strict=True))
        most = f"{counted(leaves, 'leaf', 'leaves')} and {counted(reticulations, 'reticulation')}"
        yield f"{counted(result.random_cases, f'random {kind}')} with up to {most}"
    if result.built_cases:
        yield f"{result.built_cases:,} built for their numbers of leaves and reticulations"
    if climbed := result.guided_cases - result.built_cases - result.fuzzed_cases:
        yield f"{climbed:,} from guided search"
    if result.fuzzed_cases:
        yield f"{result.fuzzed_cases:,} from fuzzing"
    if result.file_cases:
        yield counted(result.file_cases, f"given {kind}")
    if result.stored_cases:
        yield counted(result.stored_cases, f"stored {kind}")
    if result.undecided_cases:
        yield f"{result.undecided_cases:,} undecided"


def undecided_lines(result: ClaimResult) -> list[str]:
    """The commonest reasons for undecided cases, and what can be done about them."""
    shown, others = result.undecided_reasons[:_REASONS], result.undecided_reasons[_REASONS:]
    lines = [f"{counted(each.cases, 'case')}: {each.reason}" for each in shown]
    if others:
        lines.append(f"{counted(sum(each.cases for each in others), 'case')}: other reasons")
    return [*lines, *dict.fromkeys(each.remedy for each in shown if each.remedy)]


def method(result: ClaimResult) -> str:
    """How the cases were checked, for a verbose report."""
    in_python = result.exhaustive_cases - result.compiled_cases
    return (
        f"{result.compiled_cases:,} exhaustive cases in the compiled kernel and {in_python:,} in "
        f"Python; {counted(result.settled_cells, 'cell')} settled with no search; "
        f"{result.drawn_cases:,} of the random cases drawn by Hypothesis; "
        f"{result.seconds:.1f} s of work"
    )


def quotation(run: Run, result: ClaimResult, name: str = "") -> str:
    """A sentence for a paper: what was checked, how far, and with which version and seed.

    `name` stands for a statement that has no words, if the result's own name does not.
    """
    sentence = _finding(run, result, name)
    return sentence and " ".join([sentence, *defined(result.definitions)])


def defined(definitions: Sequence[str]) -> list[str]:
    """A sentence for each of the user's definitions, which a reader of a paper does not have."""
    return [f"It uses the definition “{text}”." for text in definitions]


def _finding(run: Run, result: ClaimResult, name: str) -> str:
    subject = f"{CHECKER} (seed {run.seed})"
    statement = f"“{(result.statement or name or result.name).removesuffix('.')}”"
    scope = f"{'pairs of ' * (result.networks == 2)}{result.universe} networks"
    scope += "" if result.given == "all" else f" that satisfy “{result.given}”"
    if result.verdict == "refuted" and (found := result.counterexample):
        which = (
            "a smallest" if found.minimal and not (found.is_from_gate or found.is_weighted) else "a"
        )
        example = f"{which} counterexample has {size_of(_larger(found))}"
        return f"{subject} refuted {statement} for {scope}: {example}."
    if result.verdict != "held":
        return ""
    if result.proof:
        return f"{CHECKER} proved {statement} for all {scope}, with the solver z3."
    checked = coverage(replace(result, undecided_cases=0))
    undecided = result.undecided_cases
    return (
        f"{subject} found no counterexample to {statement} among {scope}, having checked {checked}."
        + (f" It could not decide {undecided:,} more." if undecided else "")
        + (" Size is leaves plus reticulations." if result.exhausted_size else "")
    )


def verdict(result: ClaimResult) -> str:
    """As a reader is told it. To a program, a claim that is proved has held and has a proof."""
    return "proved" if result.proof and result.verdict == "held" else result.verdict


def proof_lines(result: ClaimResult) -> list[str]:
    if not (proof := result.proof):
        return []
    idle = "It has a proof, but no network is known to meet its hypothesis."
    lines = [idle] * (result.verdict != "held") + proof.outline.splitlines()
    return [*lines, f"Certificate: {proof.certificate}"] if proof.certificate else lines


def evidence(result: ClaimResult) -> str:
    """The one line that stands beside a verdict."""
    if result.counterexample:
        return about(result.counterexample)
    if result.verdict != "held":
        return result.message
    if result.proof:
        return f"every network, {_METHODS[result.proof.method]}"
    return coverage(result)


def source(result: ClaimResult) -> str:
    if not (credit := result.credit):
        return result.source
    place = "" if credit.place.endswith(credit.whose) and credit.is_example else credit.place
    read_in = {"abstract": "from the abstract", "summary": "from a summary"}.get(credit.read_in)
    return ", ".join(filter(None, [credit.whose, place, read_in]))


def repairs_heading(result: ClaimResult) -> str:
    if result.repairs:
        order = "proved" if result.repairs[0].evidence.proof else "best"
        return f"It held where the network also meets one of these, {order} first:"
    return "No repair was found." if result.repairs is not None else ""


def as_repair(repair: Repair) -> str:
    given = repair.given + (" (proved)" if repair.evidence.proof else "")
    if repair.exact and repair.evidence.proof:
        return f"{given}, and as far as was checked only there (exact)"
    return given + (", and only there (exact)" if repair.exact else "")


def repair_proof_lines(repair: Repair) -> list[str]:
    """Empty if no proof was sought."""
    why_not = repair.evidence._why_unproved
    return [why_not[0].upper() + why_not[1:]] if why_not else proof_lines(repair.evidence)


def as_nearest(result: ClaimResult) -> str:
    return f"{result.statement} ({result.name}; {verdict(result)}: {evidence(result)})"


def hypothesis(result: ClaimResult, every: bool = False) -> str:
    scope = f"{'pairs of ' * (result.networks == 2)}{result.universe} networks"
    given = "" if result.given == "all" else f" with: {result.given}"
    return f"every {result.universe} network{given}" if every else scope + given


def replay_command(result: ClaimResult) -> str:
    path = result.counterexample and result.counterexample.path
    return shlex.join(["orchard", "replay", str(path), *result.replay_options]) if path else ""


def margin(value: float) -> str:
    if abs(value) >= MAX_MARGIN:
        return f"margin at least {MAX_MARGIN:g}" if value > 0 else f"margin at most {-MAX_MARGIN:g}"
    return f"margin {round(value, 4):g}"


def has_expectations(run: Run) -> bool:
    """A question that a user asks has an answer, and no expected one."""
    return any(result.credit or result.expected == "fails" for result in run.claims)


def summary(run: Run) -> str:
    verdicts = Counter(map(verdict, run.claims))
    order = "proved", "held", "refuted", "inconclusive", "error"
    tally = ", ".join(f"{verdicts[v]} {v}" for v in order if verdicts[v])
    statuses = Counter(map(run.status_of, run.claims))
    if run.interrupted:
        outcome = "Interrupted."
    elif run.errors:
        outcome = "Not all the input was checked."
    elif statuses[2]:
        missing = "proof" if run.needs_proofs else "verdict"
        outcome = f"{counted(statuses[2], 'claim has', 'claims have')} no {missing}."
    elif run.exit_status < 2 and not has_expectations(run):
        again = sum(bool(result.same_as) for result in run.claims)
        outcome = f"A bug that is shown once accounts for {again} of them." * bool(again)
    elif statuses[1]:
        outcome = f"{counted(statuses[1], 'verdict is', 'verdicts are')} not as expected."
    else:
        outcome = "Nothing was checked." if run.exit_status else "Every verdict is as expected."
    return f"{counted(len(run.claims), 'claim')}: {tally}. {outcome}".rstrip()


def only_dialects(run: Run) -> str:
    """What to do if a gate's usual input holds, and all that fails is dialects."""
    failed = [result for result in run.claims if run.status_of(result)]
    usual = [result.verdict for result in run.claims if not result.family]
    if not (failed and set(usual) == {"held"} and all(map(_fails_a_dialect, failed))):
        return ""
    options = " ".join(dict.fromkeys(f"--without {result.family}" for result in failed))
    return f"Only dialects fail. If your code need not read them, leave them out with: {options}"


def _fails_a_dialect(result: ClaimResult) -> bool:
    has_failed = result.verdict == "refuted" or bool(result.same_as)
    return has_failed and result.family.startswith("dialects:")


def as_repeat(first: str, has_failed: bool) -> str:
    if has_failed:
        return f"it fails in the same way as {first}, so its counterexample is not shrunk"
    return f"{first} shows a hang"


def repeats(run: Run, first: ClaimResult) -> list[str]:
    """The families of a gate that the bug in this result has ended too."""
    others = [result for result in run.claims if result.same_as == first.name]
    kinds = {
        "Refuted in the same way": [r.family for r in others if r.counterexample],
        "Left at their first slow answer": [r.family for r in others if not r.counterexample],
    }
    return [f"{kind}: {_families(names)}" for kind, names in kinds.items() if names]


def _families(names: list[str]) -> str:
    dialects = [name for name in names if name.startswith("dialects:")]
    if len(dialects) > _NAMED_DIALECTS:
        names = [*(name for name in names if name not in dialects), f"{len(dialects)} dialects"]
    return ", ".join(names)


def details(result: ClaimResult) -> str:
    """A result in plain lines, for a test failure."""
    lines = [f"{title(result)}: {verdict(result)} ({evidence(result)})", *proof_lines(result)]
    if result.verdict == "held" or (result.same_as and result.counterexample):
        lines.append(result.message)
    if found := result.counterexample:
        kind = type(found.networks[0]).__name__
        networks = (f"{kind}.from_newick({text!r})" for text in newicks(found))
        shown = [*found.reason.splitlines(), *networks]
        # What is cut short is whole in the stored file.
        lines += [*(map(clipped, shown) if found.path else shown), replay_command(result)]
    if _fails_a_dialect(result):
        ways = f"--without {result.family}, or without=[{result.family!r}] in Python"
        lines.append(f"If your code need not read this dialect, leave it out with {ways}.")
    return printable("\n".join(filter(None, lines)), keep="\n\t")


def box_size(most_leaves: int, most_reticulations: int) -> tuple[int, int]:
    """The leaves and reticulations that one box spans, in a table of random cases."""
    return -(-most_leaves // 8), most_reticulations // 6 + 1
