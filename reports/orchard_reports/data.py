"""Results for programs: JSON and JUnit XML."""

import json
import xml.etree.ElementTree as ET
from collections.abc import Collection, Iterable, Iterator
from dataclasses import asdict
from importlib import metadata
from typing import Any

from orchard_core.files.common.text import printable
from orchard_core.version import VERSION
from orchard_notions.language.checker.names import ListedWord
from orchard_notions.language.semantics.margins import MAX_MARGIN
from orchard_notions.language.semantics.witnesses import Witness
from orchard_notions.language.syntax.arithmetic import Number
from orchard_notions.vocabulary.table import Notion
from orchard_properties.claims.results import ClaimResult, Closure, Proof, Repair, Run
from orchard_properties.claims.surveys import Survey
from orchard_properties.inspection.networks import Difference, Inspection
from orchard_properties.inspection.summaries import Summary
from orchard_properties.sentences import results as wording
from orchard_properties.sentences import tables as table_wording
from orchard_search import Census
from orchard_search.tables.formulas import FormulaCheck, Guess

FORMAT = 1


def to_json(result: Run | Census | Survey | Summary | Difference | FormulaCheck | Guess) -> str:
    """A result as the JSON that `--json` prints, and docs/results.md describes.

    Args:
        result: What `verify`, `repair`, `census` or `table` gave.
    """
    if isinstance(result, Run):
        fields = {
            "seed": result.seed,
            "hypothesis_version": result.hypothesis_version,
            "exit_status": result.exit_status,
            "errors": result.errors,
            "claims": [_claim(claim) for claim in result.claims],
        }
        if result.closures:
            fields["closures"] = list(map(_closure, result.closures))
    elif isinstance(result, Census):
        fields = {
            "encoding": result.encoding,
            "class": result.network_class,
            "rivals": result.rivals,
            "semi_binary": result.semi_binary,
            "universe": result.universe,
            "complete": result.complete,
            "notes": result.notes,
            "cells": [
                vars(cell) | {"examples": [[n.to_newick() for n in pair] for pair in cell.examples]}
                for cell in result.cells
            ],
        }
    elif isinstance(result, Survey):
        fields = _survey(result)
    else:
        fields = asdict(result)
    return json.dumps({"format": FORMAT, "version": VERSION, **fields}, indent=1)


def _survey(survey: Survey) -> dict[str, Any]:
    def exact(value: Number) -> int | str:
        return int(value) if value.denominator == 1 else str(value)

    table = survey.table
    return {
        "number": table.number,
        "given": table.given,
        "universe": table.universe,
        "complete": table.complete,
        "notes": survey.notes,
        "bounds": [found.name for found in survey.bounds.values()],
        "evidence": list(map(_claim, survey.bounds.values())),
        "hypothesis_version": metadata.version("hypothesis"),
        "refuted": {b.text(table.number): n.to_newick() for b, n in survey.refuted.items()},
        "cells": [
            vars(cell)
            | {
                "sum": exact(cell.sum),
                "min": cell.min and exact(cell.min[0]),
                "max": cell.max and exact(cell.max[0]),
                "min_witness": cell.min and cell.min[1].to_newick(),
                "max_witness": cell.max and cell.max[1].to_newick(),
            }
            for cell in table.cells
        ],
    }


def _claim(result: ClaimResult) -> dict[str, Any]:
    plain = (
        "name",
        "statement",
        "source",
        "given",
        "semi_binary",
        "universe",
        "expected",
        "verdict",
        "message",
        "exhausted_size",
        "exhaustive_cases",
        "compiled_cases",
        "settled_cells",
        "by_shape",
        "by_cell",
        "weighted",
        "networks",
        "random_cases",
        "drawn_cases",
        "guided_cases",
        "file_cases",
        "stored_cases",
        "undecided_cases",
        "definitions",
        "family",
        "same_as",
    )
    found = result.counterexample
    return {name: getattr(result, name) for name in plain} | {
        "credit": result.credit and result.credit._asdict(),
        "random_sizes": [
            {"leaves": n, "reticulations": r, "cases": cases}
            for (n, r), cases in sorted(result.random_sizes.items())
        ],
        "undecided_reasons": list(map(vars, result.undecided_reasons)),
        "random_classes": dict(result.random_classes),
        "closest": [
            {"margin": round(min(margin, MAX_MARGIN), 4), "network": n.to_newick()}
            | ({"capped": True} if abs(margin) >= MAX_MARGIN else {})
            for margin, n in result.closest
        ],
        "counterexample": found
        and {
            "networks": [network.to_newick() for network in found.networks],
            "leaves": found.leaves,
            "reticulations": found.reticulations,
            "minimal": found.minimal,
            "found_by": found.found_by,
            "reason": found.reason,
            "path": found.path and str(found.path),
            "witness": found.witness and _witness(found.witness),
        },
        "proof": result.proof and _proof(result.proof),
        "repairs": None if result.repairs is None else list(map(_repair, result.repairs)),
    }


def _proof(proof: Proof) -> dict[str, Any]:
    return {
        "method": proof.method,
        "lemmas": proof.lemmas,
        "outline": proof.outline,
        "certificate": proof.certificate and str(proof.certificate),
    }


def _closure(cell: Closure) -> dict[str, Any]:
    where = {"class": cell.network_class, "operation": cell.operation}
    return where | _claim(cell.result) | {"verdict": cell.verdict, "expected": None}


def _repair(repair: Repair) -> dict[str, Any]:
    counts = "exhaustive_cases", "random_cases", "guided_cases", "undecided_cases"
    return {
        "given": repair.given,
        "exact": repair.exact,
        "lets_in": repair.lets_in.to_newick(),
        "keeps_out": repair.keeps_out.to_newick(),
        "proof": repair.evidence.proof and _proof(repair.evidence.proof),
        **{name: getattr(repair.evidence, name) for name in ("exhausted_size", *counts)},
    }


def notions_as_json(
    notions: Iterable[Notion], compiled: Collection[str], words: Iterable[ListedWord]
) -> str:
    listed = [
        {
            "name": notion.name,
            "kind": notion.kind,
            "definition": notion.definition,
            "formula": notion.formula and notion.formula.body,
            "compiled": notion.name in compiled,
        }
        for notion in notions
    ]
    fields = {"notions": listed, "words": [word._asdict() for word in words]}
    return json.dumps({"format": FORMAT, "version": VERSION, **fields}, indent=1)


def inspections_as_json(inspections: Iterable[Inspection], errors: list[str]) -> Iterator[str]:
    """Piece by piece, so that memory does not grow. `errors` is read after the last network."""
    yield f'{{"format": {FORMAT}, "version": "{VERSION}", "networks": ['
    for i, inspection in enumerate(inspections):
        yield ("," if i else "") + "\n " + json.dumps(vars(inspection))
    yield f'\n], "errors": {json.dumps(errors)}}}\n'


def to_junit(result: Run | Census | Survey) -> str:
    """A result as JUnit XML, with a test case for each claim or cell.

    Each fails, or is an error, as the exit status says.

    Args:
        result: What `verify`, `repair`, `census` or `table` gave.
    """
    cases: list[tuple[str, float, str, str]] = []  # name, seconds, outcome, text
    if isinstance(result, Run):
        for claim in result.claims:
            outcome = ["", "failure", "error"][result.status_of(claim)]
            outcome = outcome or ("skipped" if claim.verdict == "inconclusive" else "")
            cases.append((claim.name, claim.seconds, outcome, wording.details(claim)))
        if result.exit_status > 1 and (result.errors or all(case[2] != "error" for case in cases)):
            cases.append(
                ("the run", 0, "error", "\n".join([wording.summary(result), *result.errors]))
            )
    elif isinstance(result, Survey):
        text = "\n".join([table_wording.bounds_summary(result), *result.notes])
        cases.append(("the table", 0, "error" if result.exit_status else "", text))
        cases += [(c.name, c.seconds, "", wording.details(c)) for c in result.bounds.values()]
    else:
        for cell in result.cells:
            name = f"{cell.leaves} leaves, {cell.reticulations} reticulations"
            text = f"{cell.colliding} of {cell.networks} collide" if cell.complete else "incomplete"
            outcome = "" if cell.complete else "error"
            cases.append(
                (name, 0, "failure" if result.expect_none and cell.colliding else outcome, text)
            )
        if result.complete and result.exit_status > 1:
            cases.append(("the run", 0, "error", table_wording.census_summary(result)))
    outcomes = [case[2] for case in cases]
    counts = {
        "tests": len(cases),
        "failures": outcomes.count("failure"),
        "errors": outcomes.count("error"),
        "skipped": outcomes.count("skipped"),
    }
    root = ET.Element("testsuites", name=f"orchard-harness {VERSION}")
    suite = ET.SubElement(
        root, "testsuite", {key: str(n) for key, n in counts.items()}, name="orchard"
    )
    for name, seconds, outcome, text in cases:
        lines = [printable(line) for line in text.splitlines()]
        case = ET.SubElement(
            suite, "testcase", classname="orchard", name=printable(name), time=f"{seconds:.3f}"
        )
        ET.SubElement(
            case, outcome or "system-out", {"message": lines[0]} if outcome else {}
        ).text = "\n".join(lines)
    ET.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ET.tostring(root, "unicode") + "\n"


def _witness(witness: Witness) -> dict[str, Any]:
    derived = [{"network": each.newick, "step": each.step or None} for each in witness.derived]
    return {"network": witness.newick, "values": witness.values} | (
        {"derived": derived} if derived else {}
    )
