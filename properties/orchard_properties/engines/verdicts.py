"""The verdict that a trial's evidence supports."""

from collections import Counter
from dataclasses import replace

from orchard_notions.language.syntax.terms import Fold, is_users
from orchard_properties.claims.claim import Asking, Claim
from orchard_properties.claims.results import ClaimResult, FoundBy, Route, UndecidedReason
from orchard_properties.claims.store import BUNDLED
from orchard_properties.engines.evidence import Evidence, closest_of, combined
from orchard_properties.engines.trial import SETTLED, Trial
from orchard_properties.sentences import results as wording

_SAMPLED: tuple[FoundBy, ...] = "random", "guided", "file", "stored"


def result_of(trial: Trial) -> ClaimResult:
    exhaustive, (stop, _), stopped_by = trial.coverage()
    undecided = stopped_by.undecided if stopped_by else 0
    everything = exhaustive + [e for found_by in _SAMPLED for e in trial.evidence(found_by)]
    result = _figures(trial, exhaustive, stop)
    result.undecided_cases = undecided + sum(e.undecided for e in everything)
    result.undecided_reasons = _undecided_reasons(trial, stopped_by, stop)
    messages = [*trial.notes, *trial.claim.notes]
    messages += [note for part in trial.claim.expressions for note in part.notes]
    if trial.same_as:
        result.same_as = trial.same_as.claim.name
        messages.insert(0, wording.as_repeat(trial.same_as.claim.title, bool(trial.find)))
    if not trial.find:
        doubts = [*trial.problems, *_doubts(trial, result, everything, stop, bool(undecided))]
        doubts += [doubt for evidence in everything for doubt in evidence.doubts]
        if trial.proof and result.cases:  # it no longer matters what the search missed
            doubts = []
        messages = doubts + messages + ([trial.why_unproved] if trial.why_unproved else [])
        result.proof, result._why_unproved = trial.proof, trial.why_unproved
        if not doubts:
            result.verdict = "held"
            messages += [note for evidence in everything for note in evidence.notes]
            result.empty_ranges = _empty_ranges(trial.claim, everything)
            messages += [
                f"{text} ranged over nothing in every case, so it has checked nothing"
                for text in result.empty_ranges
            ]
            result.closest = closest_of([case for e in everything for case in e.closest])
    elif (case := trial.find.case).status == "refuted":
        result.verdict = "refuted"
        found = case.counterexample(trial.find.found_by)
        route = "bundled" if case.path and case.path.parent == BUNDLED else trial.find.route
        result.counterexample = replace(found, minimal=trial.is_minimal, _route=route)
        result.replay_options = trial.claim.replay_options
    else:
        result.verdict, result._skip = "error", case.skip
        place = " and ".join(network.to_newick() for network in case.networks)
        messages = [f"on {place} {case.reason}"]
    if result.verdict == "refuted" and trial.proof:
        messages.append("the prover gave a proof of it, which is a fault in the harness")
    result.message = "; ".join(dict.fromkeys([*messages, *wording.caveats(result)]))
    return result


def _figures(trial: Trial, exhaustive: list[Evidence], stop: int) -> ClaimResult:
    claim, random = trial.claim, list(trial.evidence("random"))
    cases = {found_by: sum(e.cases for e in trial.evidence(found_by)) for found_by in _SAMPLED}
    guided = combined(list(trial.evidence("guided")))
    return ClaimResult(
        claim.name,
        claim.statement,
        claim.source,
        str(claim.given),
        claim.expected,
        claim.given.semi_binary,
        by_shape=claim.by_shape,
        exhausted_size=stop - 1 if trial.exhausted else 0,
        exhaustive_cases=sum(e.cases for e in exhaustive),
        compiled_cases=sum(e.compiled for e in exhaustive),
        settled_cells=sum(e is SETTLED for e in exhaustive),
        random_cases=cases["random"],
        drawn_cases=sum(e.drawn for e in random),
        random_sizes=sum((e.sizes for e in random), Counter()),
        random_classes=sum((e.classes for e in random), Counter()),
        guided_cases=guided.cases,
        guided_sizes=guided.sizes,
        built_cases=_cases_by(trial, "built"),
        fuzzed_cases=_cases_by(trial, "fuzzed"),
        file_cases=cases["file"],
        stored_cases=cases["stored"],
        seconds=trial.seconds,
        networks=claim.networks,
        universe=claim.given.universe,
        credit=claim.credit,
        by_cell=claim.by_cell,
        definitions=tuple(claim.definitions),
        weighted=bool(claim.weighing),
        family=claim.origin.get("family", ""),
        _title=claim.title,
    )


def _undecided_reasons(
    trial: Trial, stopped_by: Evidence | None, stop: int
) -> tuple[UndecidedReason, ...]:
    """The commonest first. The remedy depends on the search that met the case."""
    smaller = "--max-leaves and --max-reticulations keep the search to smaller networks"
    smaller *= not isinstance(trial.claim.function, Asking)  # a gate chooses its own sizes
    remedies = {"random": smaller, "guided": smaller}
    met = [(e, remedies.get(by, "")) for by in _SAMPLED for e in trial.evidence(by)]
    if stopped_by:
        lower = f"--max-size {stop - 1} asks only for the sizes that were decided"
        met.append((stopped_by, lower * (1 < stop <= trial.required_size)))
    counts: Counter[tuple[str, str]] = Counter()
    for evidence, remedy in met:
        for reason, cases in evidence.why_undecided.items():
            counts[reason or "the claim gave no reason", remedy] += cases
    return tuple(UndecidedReason(why, n, remedy) for (why, remedy), n in counts.most_common())


def _cases_by(trial: Trial, route: Route) -> int:
    return sum(e.cases for round in trial.rounds if round.route == route for e in round.evidence)


def _empty_ranges(claim: Claim, everything: list[Evidence]) -> tuple[str, ...]:
    """Each `all` that was true only for want of anything to look at."""
    ranged = set[str]().union(*(evidence.ranged for evidence in everything))
    terms = (term for part in claim.expressions for term in part.term.walk(is_users))
    texts = (term.text for term in terms if isinstance(term, Fold) and term.kind == "all")
    return tuple(text for text in texts if text not in ranged)


def _doubts(
    trial: Trial,
    result: ClaimResult,
    everything: list[Evidence],
    stop: int,
    is_costly: bool,
) -> list[str]:
    """Why a claim that has not failed cannot be said to hold, if it cannot."""
    if stop <= trial.required_size:
        cause = "a case was too costly to decide" if is_costly else "the run stopped"
        return [f"{cause} before size {trial.required_size} was exhausted"]
    if not result.random_cases and any(r.is_cut for r in trial.rounds if r.found_by == "random"):
        return ["time ran out before any random case was checked"]
    if result.cases:
        return []
    if any(evidence.idle for evidence in everything):
        return [
            "the claim cannot fail, as it gives no answer: write `return` or `assert`. If it "
            "leaves its assertions to an installed function, call that and then `return True`"
        ]
    if result.undecided_cases:
        return ["no case could be decided"]
    if trial.problems:  # it may never have started
        return []
    given = trial.claim.given
    limits = f"{given.reach.max_leaves} leaves and {given.reach.max_reticulations} reticulations"
    return [f"no case met the hypothesis: {given.universe} networks are generated up to {limits}"]
