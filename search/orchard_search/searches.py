"""A whole search: plan its shards, run those that are not finished, and add up the cells."""

import json
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import Any

from orchard_core import ENCODINGS, Network, OrchardError
from orchard_core.errors import Deadline, unknown_name
from orchard_notions.language.parsing import NetworkClass
from orchard_notions.user_code import load_function
from orchard_search.cells import Cell, choose_cells
from orchard_search.collisions import EXAMPLES, Encoding
from orchard_search.running.checkpoints import Checkpoint
from orchard_search.running.cluster import ClusterLostError
from orchard_search.running.fingerprints import fingerprint
from orchard_search.running.provenance import Ledger, Sources, Watched
from orchard_search.running.tasks import run_tasks
from orchard_search.running.workers import Lost
from orchard_search.shards import Search, Shard

Progress = Callable[[float, int], object]
"""Called with the fraction of the work that is done, and the shapes counted in this run."""


@dataclass(frozen=True)
class Census:
    encoding: str | None
    network_class: str
    rivals: str
    semi_binary: bool
    cells: tuple[Cell, ...]
    notes: tuple[str, ...] = ()
    """Why it is incomplete, if it is, and what a checkpoint could not spare."""
    interrupted: bool = False
    seconds: float = 0.0

    @property
    def complete(self) -> bool:
        return all(cell.complete for cell in self.cells)

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else 0 if self.complete else 2


def census(
    encoding: str | Encoding | None = "profile",
    *,
    network_class: str = "all",
    rivals: str = "all",
    leaves: int | None = None,
    reticulations: int | None = None,
    max_size: int | None = None,
    semi_binary: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    seconds: float | None = None,
    progress: Progress | None = None,
) -> Census:
    """Count the networks of a class that share their code with another among the rivals.

    `encoding` is a name in `ENCODINGS`, "file.py:function", a function, or None only to count.
    When time runs out, or on Ctrl-C, the result holds what is complete.
    """
    started = monotonic()
    name = (
        encoding
        if encoding is None or isinstance(encoding, str)
        else getattr(encoding, "__name__", "encoding")
    )
    if isinstance(encoding, str) and encoding not in ENCODINGS:
        if ":" not in encoding:
            raise OrchardError(unknown_name("encoding", encoding, [*ENCODINGS, "FILE.py:FUNCTION"]))
        encoding = load_function(encoding)
    search = Search(
        encoding, str(NetworkClass(network_class)), str(NetworkClass(rivals)), semi_binary
    )
    cells = choose_cells(leaves, reticulations, max_size)
    saved = _Saved(search, cells, checkpoint)
    shards, finished, notes = saved.shards, saved.finished, saved.notes
    interrupted = False
    pending = [shard for shard in shards if shard not in finished]
    total = sum(map(search.work, shards))
    done, shapes = total - sum(map(search.work, pending)), 0
    deadline = Deadline(seconds)
    work = Watched(search.run, saved.ledger.run if saved.ledger else "")
    try:
        if not scheduler and deadline.left and any(map(search.is_compiled, pending)):
            from orchard_search.kernel.batches import warm_up

            warm_up(census=encoding is not None)
        with closing(
            run_tasks(work, pending, jobs, scheduler, deadline, trusted=search.is_built_in)
        ) as results:
            if progress:
                progress(done / total, 0)
            for shard, result in results:
                if isinstance(result, Lost):
                    notes.append(f"a shard with {shard.leaves} leaves was lost: {result.reason}")
                    continue
                saved.add(shard, *result)
                done += search.work(shard)
                shapes += sum(cell.shapes for cell in finished[shard])
                if progress:
                    progress(done / total, shapes)
    except KeyboardInterrupt:
        interrupted = True
    except ClusterLostError as error:
        notes.append(str(error))
    if len(finished) < len(shards):
        cause = "interrupted" if interrupted else "incomplete" if deadline.left else "out of time"
        notes.append(
            f"{cause}: {len(finished):,} of {len(shards):,} shards are finished{saved.advice}"
        )
    return Census(
        name,
        search.network_class,
        search.rivals,
        semi_binary,
        _added_up(cells, shards, finished),
        tuple(dict.fromkeys(notes)),
        interrupted,
        monotonic() - started,
    )


class _Saved:
    """The plan of a search and its finished shards, kept in a checkpoint if there is one."""

    def __init__(
        self, search: Search, cells: list[tuple[int, int]], path: str | PathLike[str] | None
    ) -> None:
        self.shards = search.shards(cells)
        self.finished: dict[Shard, list[Cell]] = {}
        self.notes: list[str] = []
        self.checkpoint = self.ledger = None
        if path is None:
            return
        encoding = search.encoding
        if callable(encoding):
            encoding = f"the function {getattr(encoding, '__qualname__', 'encoding')}"
        identity = {
            "kind": "census",
            "encoding": encoding,
            "class": search.network_class,
            "rivals": search.rivals,
            "semi_binary": search.semi_binary,
            "cells": cells,
        }
        self.checkpoint = Checkpoint(Path(path), identity, self.shards)
        records = self.checkpoint.records
        self.shards = [Shard(n, tuple(rs), *part) for n, rs, *part in records["shards"]]
        # Built-in figures are facts that tests hold every release to, so they need no ledger.
        if not search.is_built_in:
            self.ledger, self.code = Ledger(self.checkpoint), fingerprint(search)
        for shard in self.shards:
            key = list(shard)
            if (
                record := self.ledger.get(key, self.code)
                if self.ledger
                else records.get(json.dumps(key))
            ):
                self.finished[shard] = _from_record(record)
            elif self.ledger:
                self.notes += self.ledger.note_on(key)

    def add(self, shard: Shard, cells: list[Cell], sources: Sources | None) -> None:
        self.finished[shard] = cells
        if self.ledger and sources:
            self.notes += self.ledger.record(list(shard), self.code, sources, _as_record(cells))
        elif self.checkpoint:
            self.checkpoint.record(json.dumps(shard), _as_record(cells))

    @property
    def advice(self) -> str:
        if not self.checkpoint:
            return "; --checkpoint FILE would have kept them" if self.finished else ""
        return "" if self.checkpoint.failure else "; the same command resumes"


def count_networks(
    leaves: int,
    reticulations: int,
    network_class: str = "all",
    *,
    semi_binary: bool = False,
    jobs: int | None = None,
    seconds: float | None = None,
) -> int:
    """The exact number of labelled networks of a class in one cell.

    After `seconds` it raises `OutOfTimeError`.
    """
    deadline = Deadline(seconds)
    result = census(
        None,
        network_class=network_class,
        leaves=leaves,
        reticulations=reticulations,
        semi_binary=semi_binary,
        jobs=jobs,
        seconds=seconds,
    )
    if result.interrupted:
        raise KeyboardInterrupt
    if not result.complete:
        deadline.check()
        raise OrchardError("; ".join(result.notes))
    return result.cells[0].networks


def _added_up(
    cells: list[tuple[int, int]], shards: list[Shard], finished: dict[Shard, list[Cell]]
) -> tuple[Cell, ...]:
    missing = {(s.leaves, r) for s in shards if s not in finished for r in s.reticulations}
    parts = defaultdict(list)
    for shard in shards:
        for part in finished.get(shard, ()):
            parts[part.leaves, part.reticulations].append(part)
    return tuple(
        Cell(
            *cell,
            networks=sum(part.networks for part in parts[cell]),
            shapes=sum(part.shapes for part in parts[cell]),
            colliding=sum(part.colliding for part in parts[cell]),
            examples=tuple(pair for part in parts[cell] for pair in part.examples)[:EXAMPLES],
            complete=cell not in missing,
        )
        for cell in cells
    )


def _as_record(cells: list[Cell]) -> list[Any]:
    return [
        [
            c.leaves,
            c.reticulations,
            c.networks,
            c.shapes,
            c.colliding,
            [[a.to_newick(), b.to_newick()] for a, b in c.examples],
        ]
        for c in cells
    ]


def _from_record(record: list[Any]) -> list[Cell]:
    read = Network.from_newick
    return [
        Cell(n, r, networks, shapes, colliding, tuple((read(a), read(b)) for a, b in pairs))
        for n, r, networks, shapes, colliding, pairs in record
    ]
