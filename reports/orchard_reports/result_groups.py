"""Results in the order that every report shows them: by whose they are, and failures first."""

from typing import NamedTuple

from orchard_properties.claims.results import ClaimResult, Closure, Run

_KINDS = {
    "paper": (
        "Statements in print",
        "Checked against the paper's own text, so a counterexample is an error in that paper.",
    ),
    "hearsay": (
        "Statements as an abstract or a summary gives them",
        "The papers were not read, and may have a hypothesis more. "
        "A counterexample refutes the wording here, and says nothing of the paper.",
    ),
    "example": (
        "Statements that their sources refute",
        "The authors give a counterexample themselves, and the search finds one too.",
    ),
    "ours": ("This project's own statements", "Guesses, and repairs of statements that fail."),
    "open": (
        "This project's open conjectures",
        "None is proved. The false statements beside them show where each one ends.",
    ),
    "": ("", ""),
}


class Group(NamedTuple):
    title: str
    meaning: str
    results: list[ClaimResult]

    @property
    def refuted(self) -> list[ClaimResult]:
        return [result for result in self.results if result.counterexample]


def groups(run: Run, with_repeats: bool = False) -> list[Group]:
    shown = (result for result in run.claims if with_repeats or not result.same_as)
    ordered = sorted(shown, key=lambda result: result.verdict == "held")
    found = (Group(*_KINDS[kind], [r for r in ordered if _kind(r) == kind]) for kind in _KINDS)
    return [group for group in found if group.results]


def nearest(run: Run, result: ClaimResult) -> ClaimResult | None:
    """The version of a refuted statement that is meant to hold, if it was run too."""
    name = result.counterexample and result.credit and result.credit.nearest
    return next((other for other in run.claims if other.name == name), None)


def open_conjectures(run: Run) -> list[tuple[ClaimResult, list[ClaimResult]]]:
    """Each one that held, with the refuted statements that mark its edge."""
    around = [(result.credit.around, result) for result in run.claims if result.credit]
    return [
        (result, [edge for other, edge in around if other == name and edge.counterexample])
        for name, result in around
        if name == result.name and result.verdict == "held"
    ]


def _kind(result: ClaimResult) -> str:
    if not (credit := result.credit):
        return ""
    if credit.around:
        return "open"
    if credit.is_example:
        return "example"
    return credit.read_in if credit.read_in in _KINDS else "hearsay"


def closure_rows(run: Run) -> dict[str, list[Closure]]:
    """The cells of each class."""
    rows: dict[str, list[Closure]] = {}
    for cell in run.closures:
        rows.setdefault(cell.network_class, []).append(cell)
    return rows
