"""Results for a terminal. Users' text is made `printable`, and is never read as markup."""

import re
import sys
from collections.abc import Collection, Iterable
from contextlib import redirect_stdout
from io import StringIO
from textwrap import wrap

from rich import box
from rich.console import Console, Group
from rich.table import Table
from rich.text import Text

from orchard_core.files.common.text import printable
from orchard_core.version import VERSION
from orchard_notions.language.checker.names import ListedWord
from orchard_notions.vocabulary.table import Notion
from orchard_properties.claims.results import ClaimResult, Counterexample, Run
from orchard_properties.claims.surveys import Survey
from orchard_properties.sentences import results as wording
from orchard_properties.sentences import tables as table_wording
from orchard_properties.sentences.calls import clipped
from orchard_reports.grids import WIDTH
from orchard_reports.result_groups import groups, nearest
from orchard_search import Census
from orchard_search.tables.formulas import FormulaCheck

_STYLES = "green", "bold red", "bold yellow"  # by exit status


def _console() -> Console:
    # In a log or a pipe nothing is wrapped, so that each result stays one line.
    return Console(
        highlight=False, markup=False, emoji=False, width=None if sys.stdout.isatty() else 10_000
    )


def _table(*columns: str, numeric: bool = False) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column in columns:
        table.add_column(column, justify="right" if numeric else "left", overflow="fold")
    return table


def _fitted(text: str, indent: int) -> str:
    """In lines that fit the width, and that break between its clauses where they can."""
    room, lines = min(WIDTH, _console().width) - indent, list[str]()
    for clause in re.split(r"(?<=;) ", printable(text)):
        if lines and len(lines[-1]) + 1 + len(clause) <= room:
            lines[-1] += " " + clause
        else:
            lines += wrap(clause, max(room, 20), break_long_words=False, break_on_hyphens=False)
    return "\n".join(" " * indent + line for line in lines)


def show(result: Run | Census | Survey, verbose: bool = False) -> None:
    """What was checked and found. If `verbose`, also how."""
    if isinstance(result, Census):
        show_census(result, verbose)
    elif isinstance(result, Survey):
        show_survey(result, verbose)
    elif result.claims:
        show_run(result, verbose)


def to_text(result: Run | Counterexample | Census | Survey) -> str:
    """What `print` shows of a result."""
    if isinstance(result, Counterexample):
        return printable("\n".join(_counterexample_lines(result)), keep="\n\t")
    with redirect_stdout(StringIO()) as output:
        show(result)
    return "\n".join(line.rstrip() for line in output.getvalue().splitlines()).rstrip()


def _counterexample_lines(found: Counterexample) -> list[str]:
    networks = (f"  {text}" for text in wording.newicks(found))
    return [f"Counterexample: {wording.about(found)}", *networks, *found.reason.splitlines()]


def show_run(run: Run, verbose: bool = False) -> None:
    console = _console()
    for group in groups(run, verbose):
        shown = [
            r
            for r in group.results
            if verbose or len(run.claims) == 1 or r.counterexample or run.status_of(r)
        ]
        if shown and group.title and len(run.claims) > 1:
            console.print(Text(group.title, "bold underline"), group.meaning, "", sep="\n")
        for result in shown:
            _show_claim(console, run, result, verbose)
    if len(run.claims) > 1:
        for group in groups(run, verbose):
            if group.title:
                console.print(Text(group.title, "bold underline"))
            _show_verdicts(console, run, group.results)
        for note in dict.fromkeys(
            r.message for r in run.claims if r.verdict == "held" and r.message
        ):
            console.print(f"Note: {printable(note)}", soft_wrap=True)
        console.print(_made_by(run))
        console.print(Text(wording.summary(run), _STYLES[min(run.exit_status, 2)]))
        if advice := wording.only_dialects(run):
            console.print(advice, soft_wrap=True)
    elif run.exit_status != run.status_of(run.claims[0]) or run.claims[0].expected == "fails":
        console.print(wording.summary(run))


def _show_verdicts(console: Console, run: Run, results: list[ClaimResult]) -> None:
    """The evidence goes under each claim, as a name can take more than half of the width."""
    rest = "   expected   inconclusive"
    longest = max(len(printable(name)) for name in ["claim", *map(wording.title, results)])
    width = min(longest, WIDTH - len(rest))
    console.print(Text(f"{'claim':<{width}}   expected   verdict", "bold"))
    console.print("─" * min(width + len(rest), console.width))
    for result in results:
        *above, name = wrap(printable(wording.title(result)), width) or [""]
        start = "\n".join([*above, f"{name:<{width}}   {result.expected:<8}   "])
        verdict = wording.verdict(result), _STYLES[run.status_of(result)]
        console.print(Text.assemble(start, verdict), soft_wrap=True)
        evidence = clipped(wording.evidence(result).partition("\n")[0])
        console.print(Text(_fitted(evidence, 4), "dim"), soft_wrap=True)
    console.print()


def _made_by(run: Run) -> str:
    return f"Run by orchard-harness {VERSION}, seed {run.seed}"


def _show_claim(console: Console, run: Run, result: ClaimResult, verbose: bool) -> None:
    style, near = _STYLES[run.status_of(result)], nearest(run, result)
    heading = Text.assemble(
        (printable(wording.title(result)), "bold"), ": ", (wording.verdict(result), style)
    )
    lines = wording.proof_lines(result)
    if wording.verdict(result) == "proved":
        heading.append(printable(f" for {wording.hypothesis(result, every=True)}"))
    else:
        lines.insert(0, f"Over {wording.hypothesis(result)}")
    console.print(heading, soft_wrap=True)
    if result.statement not in ("", result.name):
        lines.insert(
            0, result.statement + (f" ({wording.source(result)})" if result.source else "")
        )
    if found := result.counterexample:
        lines += _counterexample_lines(found)
        lines.append(wording.smaller_ones(result))
    else:
        lines.append(f"Checked: {wording.coverage(result)}")
        if undecided := wording.undecided_lines(result):
            lines += ["Undecided:", *(f"  {line}" for line in undecided)]
    if verbose:
        lines.append(f"How: {wording.method(result)}")
    if result.closest and not result.proof:
        lines.append("Closest to failing:")
        lines += [
            f"  {wording.margin(m)}; {wording.size_of(n)}: {n.to_newick()}"
            for m, n in result.closest
        ]
    lines.append(wording.repairs_heading(result))
    for repair in result.repairs or ():
        lines += [
            f"  {wording.as_repair(repair)}",
            *(f"    {line}" for line in wording.repair_proof_lines(repair)),
            f"    Checked: {wording.coverage(repair.evidence)}",
            f"    Lets in:   {repair.lets_in.to_newick()}",
            f"    Keeps out: {repair.keeps_out.to_newick()}",
        ]
    if near:
        lines.append(f"Nearest version: {wording.as_nearest(near)}")
    lines += [*result.message.split("\n"), *wording.repeats(run, result)]
    if not verbose and (short := list(map(clipped, lines))) != lines:
        lines = [*short, "Long lines are cut short: --verbose and --json give more."]
    if len(run.claims) == 1:
        lines.append(_made_by(run))
    if command := wording.replay_command(result):
        lines.append(f"Replay: {command}")
    for line in filter(None, lines):
        console.print("  " + printable(line, keep="\t"), soft_wrap=True)
    console.print()


def show_census(census: Census, verbose: bool = False) -> None:
    console = _console()
    console.print(Text(printable(table_wording.census_title(census)), "bold"), "", sep="\n")
    table = _table("leaves", "reticulations", "shapes", "networks", "colliding", numeric=True)
    for cell in census.cells:
        if cell.networks or not cell.complete:
            figures = cell.leaves, cell.reticulations, cell.shapes, cell.networks, cell.colliding
            table.add_row(*(f"{x:,}" for x in figures), *["incomplete"] * (not cell.complete))
    console.print(table, "", sep="\n")
    console.print(table_wording.census_summary(census))
    if verbose:
        console.print(f"How: {table_wording.census_method(census)}")
    if examples := next((cell.examples for cell in census.cells if cell.examples), None):
        console.print(f"The smallest found have {wording.size_of(examples[0][0])}:")
        for first, second in examples:
            console.print(f"  {first.to_newick()}  {second.to_newick()}", soft_wrap=True)


def show_survey(survey: Survey, verbose: bool = False) -> None:
    console = _console()
    console.print(Text(printable(table_wording.table_title(survey.table)), "bold"), "", sep="\n")
    table = _table(*table_wording.TABLE_COLUMNS, numeric=True)
    witnesses = []
    for cell in survey.table.cells:
        table.add_row(*table_wording.table_row(cell), *["incomplete"] * (not cell.complete))
        ends = [(name, end) for name, end in (("greatest", cell.max), ("least", cell.min)) if end]
        if cell.complete and ends:
            is_constant = ends[0][1][0] == ends[1][1][0]
            place = f"n = {cell.leaves}, r = {cell.reticulations}"
            for name, (_, network) in [("both", ends[0][1])] if is_constant else ends:
                witnesses.append(f"  {place}  {name:<8}  {network.to_newick()}")
    console.print(table, "", sep="\n", width=WIDTH)
    if witnesses:
        heading = "Networks that attain the greatest and the least:"
        console.print(heading, *witnesses, "", sep="\n", soft_wrap=True)
    console.print(table_wording.bounds_summary(survey))
    for found in survey.bounds.values():
        console.print(Text.assemble("  ", (found.name, "bold")), soft_wrap=True)
        console.print(_fitted(f"held: {wording.coverage(found)}", 4), soft_wrap=True)
        if verbose:
            console.print(_fitted(f"How: {wording.method(found)}", 4), soft_wrap=True)
    if survey.refuted:
        console.print("Tight on the table, and false beyond it:")
    for bound, network in survey.refuted.items():
        console.print(f"  {bound.text(survey.table.number)}, with {wording.size_of(network)}")
        console.print(f"    {network.to_newick()}", soft_wrap=True)


def show_notions(
    notions: Iterable[Notion], compiled: Collection[str], words: Iterable[ListedWord]
) -> None:
    def meaning(description: str, formula: str | None) -> str:
        lines = [description, formula and f"= {formula}"]
        return "\n".join(printable(line) for line in lines if line)

    table, glossary = _table("name", "kind", "compiled", "definition"), _table("word", "definition")
    for notion in notions:
        mark = "yes" if notion.name in compiled else ""
        description = notion.let.description if notion.let else notion.definition
        formula = notion.formula.body if notion.formula else None
        kind = "encoding" if notion.kind == "code" else notion.kind
        table.add_row(notion.name, kind, mark, meaning(description, formula))
    for word in words:
        glossary.add_row(word.name, meaning(word.definition, word.formula))
    for line in _console().render_lines(Group(table, "", glossary), pad=False):
        print("".join(segment.text for segment in line).rstrip())


def show_formula(check: FormulaCheck) -> None:
    table = _table("n", "r", "networks", "formula", "", numeric=True)
    for cell in check.cells:
        figures = cell.leaves, cell.reticulations, cell.networks, cell.formula
        table.add_row(*map(str, figures), "" if cell.agrees else "differs")
    _console().print(table, "", sep="\n")
    print(f"{check.verdict}: {check.message}")
