"""Commands that check claims."""

import shlex
import sys
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from orchard_cli import groups
from orchard_cli import options as o
from orchard_cli.inputs import Inputs
from orchard_cli.output import Output, finish, note, prepare, reserve_stdout
from orchard_cli.signatures import grouped
from orchard_core import OrchardError
from orchard_core.files.common.text import printable
from orchard_notions.language.syntax.arithmetic import FUNCTIONS
from orchard_notions.vocabulary.table import names_of
from orchard_properties.defaults import CHECK_SECONDS

if TYPE_CHECKING:
    from orchard_properties import Budget, Claim, Run

app = Typer()
PANEL = "Claims"

On = Annotated[
    list[str] | None,
    Option("--on", metavar="NETWORK", help="Check only the networks in this file; repeatable."),
]
Prove = Annotated[
    bool, Option("--prove", help="Also try to prove it for binary networks of every size.")
]


@app.command(rich_help_panel=PANEL)
@grouped
def verify(
    *,
    names: Annotated[
        list[str] | None, Argument(metavar="[NAME]...", help="By default, the paper's claims.")
    ] = None,
    everything: Annotated[
        bool,
        Option(
            "--all",
            help="Also the literature, and our open conjectures. "
            "A report then has a table of the operations that keep each class.",
        ),
    ] = False,
    claims: o.Claims = None,
    on: On = None,
    list_claims: Annotated[bool, Option("--list", help="Only list the claims.")] = False,
    deep: Annotated[
        bool,
        Option(
            "--deep",
            help="Exhaust size 9 where that is quick, and attack open conjectures at length.",
        ),
    ] = False,
    prove: Prove = False,
    max_size: o.MaxSize = None,
    time: o.Time = None,
    random_cases: groups.RandomCases,
    fuzz: o.Fuzz = 0,
    repairs: groups.Repairs,
    kinds: groups.Kinds,
    storage: groups.Storage,
    workers: groups.Workers,
    files: groups.Files,
    definitions: groups.Definitions,
    output: Output,
    findings: Annotated[
        Path | None,
        o.output(
            "--findings",
            metavar="DIR",
            help="Write a page with drawings here; with --all, the atlas too.",
        ),
    ] = None,
) -> None:
    """Check the catalogue of published statements, or your own claims."""
    from orchard_properties import CATALOGUE, Budget
    from orchard_properties.catalogue import in_universe, select, whole_catalogue

    if everything and claims:
        raise OrchardError("give --all or --claims, not both")
    listed = _load(claims) if claims else whole_catalogue() if everything or names else CATALOGUE
    chosen = select(listed, names or [])
    chosen, left_out = in_universe(chosen, kinds.universe)
    if left_out and (names or claims):
        raise OrchardError(left_out[0])
    if left_out:
        note(f"note: left out, as having no meaning for {kinds.universe} networks: {len(left_out)}")
    if list_claims:
        for claim in chosen:
            print(printable(f"{claim.name} ({claim.expected}): {claim.statement}"))
        return
    prepare(output.report, findings)
    budget = Budget(
        max_size=max_size,
        seconds=time,
        fuzz_seconds=fuzz,
        deep=deep,
        **asdict(random_cases),
        **asdict(storage),
        **asdict(workers),
    )
    run = _run(chosen, budget, on, files.inputs(kinds.universe), repairs, prove)
    # Most of the catalogue is beyond the prover, so a proof is missed only if a claim was named.
    run.needs_proofs &= bool(names or claims)
    if everything and (output.report or findings) and not (names or on or run.interrupted):
        run = _with_closures(run, budget)
    if findings:
        _write_findings(run, findings, budget if everything and not on else None, prove)
    finish(run, output)


@app.command(
    rich_help_panel=PANEL,
    short_help="Check a one-line conjecture.",
    help="\n\n".join(
        [
            "Check a one-line conjecture, such as 'level <= reticulations', in Python's syntax.",
            f"Classes: {', '.join(names_of('class'))}.",
            f"Numbers: {', '.join(names_of('number'))}.",
            f"Sets, which stand for their sizes: {', '.join(names_of('set'))}.",
            f"Functions: {', '.join(FUNCTIONS)}. Arithmetic is exact.",
            "A statement may also speak of vertices, as in 'all(visible(v) for v in Vertices)'.",
            "`orchard notions` defines each name.",
        ]
    ),
)
@grouped
def check(
    *,
    expression: Annotated[str, Argument(metavar="EXPR")],
    given: o.Given = None,
    on: On = None,
    prove: Prove = False,
    max_size: o.MaxSize = None,
    time: Annotated[
        float | None, o.time_option(f"{CHECK_SECONDS}, or none with --max-size")
    ] = None,
    random_cases: groups.RandomCases,
    repairs: groups.Repairs,
    kinds: groups.Kinds,
    storage: groups.Storage,
    workers: groups.Workers,
    files: groups.Files,
    definitions: groups.Definitions,
    output: Output,
) -> None:
    from orchard_properties import Budget, conjecture

    claim = conjecture(expression, given=o.conjoined(given), universe=kinds.universe)
    claim = replace(claim, max_size=5)  # larger sizes get a share of the time
    prepare(output.report)
    budget = Budget(
        max_size=max_size,
        seconds=CHECK_SECONDS if time is None and not (max_size or on) else time,
        **asdict(random_cases),
        **asdict(storage),
        **asdict(workers),
    )
    inputs = files.inputs(claim.given.universe)
    finish(_run([claim], budget, on, inputs, repairs, prove), output)


@app.command(rich_help_panel=PANEL)
@grouped
def gate(
    *,
    check: Annotated[
        str,
        Argument(
            metavar="CHECK",
            help="Any name in `orchard notions`, or reducible_pairs, reduce, reconstruct, "
            "isomorphic, distance, read_newick, write_newick, round_trip, invariant or same. "
            "With lengths and probabilities: tree_probabilities, major_tree, average_distances, "
            "shortest_distances, covariances, f2 or ultrametric.",
        ),
    ],
    subjects: groups.Subjects,
    questions: groups.Questions,
    given: o.Given = None,
    max_size: o.MaxSize = None,
    time: o.Time = None,
    random_cases: groups.RandomCases,
    fuzz: o.Fuzz = 0,
    kinds: groups.Kinds,
    storage: groups.Storage,
    jobs: Annotated[
        int,
        o.subjects(
            "--jobs", metavar="N", min=1, help="Worker processes, each with a copy of the code."
        ),
    ] = 1,
    definitions: groups.Definitions,
    output: Output,
) -> None:
    """Check a program or a Python function against the core."""
    from orchard_properties import Budget, conformance

    subject = subjects.under_test()
    if subject is None:
        raise OrchardError("name the code under test with --command or --function")
    claim = conformance(
        check,
        subject,
        form=questions.form,
        root_arc=questions.root_arc,
        given=o.conjoined(given) if given else None,
        universe=kinds.universe,
        timeout=questions.timeout,
        strict=questions.strict,
        families=questions.families or (),
        without=questions.without or (),
        lengths=questions.lengths,
        against=subjects.other(),
        weights=questions.weights,
        tolerance=questions.tolerance,
    )
    functions = {"function": subjects.function, "against": subjects.against}
    as_typed = {role: text for role, text in functions.items() if text}
    claim = replace(claim, origin={**claim.origin, **as_typed})
    prepare(output.report)
    budget = Budget(
        max_size=max_size,
        seconds=time,
        fuzz_seconds=fuzz,
        jobs=jobs,
        **asdict(random_cases),
        **asdict(storage),
    )
    finish(_run([claim], budget), output)


@app.command(rich_help_panel=PANEL)
@grouped
def replay(
    *,
    path: Annotated[Path, Argument(help="A stored counterexample, or a folder of them.")],
    claims: o.Claims = None,
    subjects: groups.Subjects,
    definitions: groups.Definitions,
    output: Output,
) -> None:
    """Check stored counterexamples again."""
    from orchard_properties.replay import replay as replay_stored

    other = subjects.other()
    run = replay_stored(path, _load(claims) if claims else (), subjects.under_test(), other)
    for error in run.errors:
        note(f"error: {error}")
    finish(run, output)


def _with_closures(run: "Run", budget: "Budget") -> "Run":
    from orchard_properties.tables.closures import with_closures
    from orchard_reports.progress import run_progress

    with run_progress() as progress:
        whole = with_closures(run, budget, progress)
    for error in whole.errors[len(run.errors) :]:
        note(f"error: {error}")
    return whole


def _write_findings(run: "Run", folder: Path, atlas_budget: "Budget | None", prove: bool) -> None:
    from orchard_properties.tables.atlas import atlas
    from orchard_reports.pages import write_findings
    from orchard_reports.progress import run_progress

    command = shlex.join(["orchard", *sys.argv[1:]])
    page = write_findings(run, folder, command)  # now, in case the atlas is interrupted
    if atlas_budget and not run.interrupted:
        with run_progress() as progress:
            write_findings(run, folder, command, atlas(atlas_budget, progress, prove))
    note(f"Findings: {page}")


def _load(path: Path) -> list["Claim"]:
    from orchard_properties.claims.entries import load_claims

    reserve_stdout()
    return load_claims(path)


def _run(
    claims: list["Claim"],
    budget: "Budget",
    on: list[str] | None = None,
    inputs: Inputs | None = None,
    repairs: groups.Repairs | None = None,
    prove: bool = False,
) -> "Run":
    from orchard_properties.engines import runner
    from orchard_reports.progress import run_progress

    if inputs and not on and (inputs.number or inputs.outgroup):
        raise OrchardError("--number and --outgroup go with --on")
    if on and repairs and repairs.is_wanted:
        raise OrchardError("--repair searches all networks, and so does not go with --on")
    if on and prove:
        raise OrchardError("--prove is about all networks, and so does not go with --on")
    if inputs and on:
        inputs.weights = any(claim.weighing for claim in claims)
        run = runner.verify_on(claims, (reading.network for reading in inputs.readings(on)), budget)
        run.errors += inputs.errors
        return run
    with run_progress() as progress:
        if repairs and repairs.is_wanted:
            from orchard_properties.repairs import repair

            run = repair(claims, budget, progress, using=repairs.names, prove=prove)
        elif prove:
            from orchard_properties import prover

            run = prover.prove(claims, budget, progress)
        else:
            run = runner.verify(claims, budget, progress)
    for error in run.errors:
        note(f"error: {error}")
    return run
