"""Running a search shard by shard, and resuming it. A shard is deterministic and safe to repeat."""

import json
from collections.abc import Callable
from contextlib import closing
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from orchard_core.errors import Deadline
from orchard_search.running.checkpoints import Checkpoint
from orchard_search.running.cluster import ClusterLostError
from orchard_search.running.fingerprints import fingerprint
from orchard_search.running.provenance import Ledger, Sources, Watched
from orchard_search.running.tasks import run_tasks
from orchard_search.running.workers import Lost

Progress = Callable[[float, int], object]
"""Called with the fraction of the work that is done, and the shapes counted in this run."""


class Shard(NamedTuple):
    leaves: int
    reticulations: tuple[int, ...]
    """Several only when networks in different cells could share a code."""
    part: int
    parts: int


class Figures(Protocol):
    """What a shard found in one cell."""

    @property
    def leaves(self) -> int: ...
    @property
    def reticulations(self) -> int: ...
    @property
    def shapes(self) -> int: ...


C = TypeVar("C", bound=Figures)


class Job(Protocol[C]):
    """What to look for."""

    @property
    def identity(self) -> dict[str, Any]:
        """What a checkpoint knows the search by."""

    @property
    def method(self) -> str:
        """A name for its way of making shards, if that is not the first that such a search had."""

    @property
    def users_code(self) -> list[object]:
        """The user's functions that it runs."""

    def shards(self, cells: list[tuple[int, int]]) -> list[Shard]: ...

    def work(self, shard: Shard) -> float:
        """About how many shapes fall to a shard."""

    def warm_up(self, shards: list[Shard]) -> None:
        """Load what these shards need, so that worker processes need not each do it."""

    def run(self, shard: Shard, deadline: Deadline) -> list[C]: ...
    def as_record(self, figures: C) -> Any: ...
    def from_record(self, record: Any) -> C: ...


class Sharded(Generic[C]):
    """The plan of a search and its finished shards, kept in a checkpoint if there is one."""

    def __init__(
        self, job: Job[C], cells: list[tuple[int, int]], checkpoint: str | PathLike[str] | None
    ) -> None:
        self.job = job
        self.finished: dict[Shard, list[C]] = {}
        self.notes: list[str] = []
        self.interrupted = False
        self._begun: list[C] = []
        self._checkpoint: Checkpoint | None = None
        self._ledger: Ledger | None = None
        if checkpoint is None or not Path(checkpoint).exists():
            self.shards = job.shards(cells)  # what is too large is refused before a file is made
        if checkpoint is not None:
            self._resume(Checkpoint(Path(checkpoint), job.identity | {"cells": cells}), cells)

    def run(
        self, jobs: int | None, scheduler: str | None, deadline: Deadline, progress: Progress | None
    ) -> None:
        """When time runs out, or on Ctrl-C, what is finished stands and a note says so."""
        job, tell = self.job, progress or (lambda *_: None)
        pending = [shard for shard in self.shards if shard not in self.finished]
        total = sum(map(job.work, self.shards))
        done, shapes = total - sum(map(job.work, pending)), 0
        work = Watched(job.run, self._ledger.run if self._ledger else "")
        try:
            if not scheduler and deadline.left:
                job.warm_up(pending)
            with closing(
                run_tasks(work, pending, jobs, scheduler, deadline, trusted=not job.users_code)
            ) as results:
                tell(done / total, 0)
                for shard, result in results:
                    if isinstance(result, Lost):
                        cause = f"a shard with {shard.leaves} leaves was lost: {result.reason}"
                        self.notes.append(cause)
                        continue
                    self._add(shard, *result)
                    done += job.work(shard)
                    shapes += sum(part.shapes for part in self.finished[shard])
                    tell(done / total, shapes)
        except KeyboardInterrupt:
            self.interrupted = True
        except ClusterLostError as error:
            self.notes.append(str(error))
        if len(self.finished) < len(self.shards):
            self.notes.append(self._why_incomplete(deadline))
        self.notes = list(dict.fromkeys(self.notes))

    def parts(self, leaves: int, reticulations: int) -> tuple[list[C], bool]:
        """What is known of a cell, and whether that is all of it."""
        shards = [s for s in self.shards if s.leaves == leaves and reticulations in s.reticulations]
        found = [part for shard in shards for part in self.finished.get(shard, ())]
        complete = all(shard in self.finished for shard in shards)
        cell = leaves, reticulations
        return [p for p in found or self._begun if (p.leaves, p.reticulations) == cell], complete

    def _resume(self, checkpoint: Checkpoint, cells: list[tuple[int, int]]) -> None:
        self._checkpoint, method = checkpoint, self.job.method
        # The plan is stored, so that a release that would split the search otherwise resumes it.
        if (key := f"shards {method}".strip()) not in checkpoint.records:
            checkpoint.record(key, self.job.shards(cells))
        self.shards = _plan(checkpoint.records[key])
        # Built-in figures are facts that tests hold every release to, so they need no ledger.
        if self.job.users_code:
            self._ledger, self._code = Ledger(checkpoint), fingerprint(self.job.users_code)
        for shard in self.shards:
            if not self._ledger:
                record = checkpoint.records.get(json.dumps(self._key(shard)))
            elif not (record := self._ledger.get(self._key(shard), self._code)):
                self.notes += self._ledger.note_on(self._key(shard))
            if record:
                self.finished[shard] = list(map(self.job.from_record, record))
        if method:
            self._keep_earlier(checkpoint.records)

    def _keep_earlier(self, records: dict[str, Any]) -> None:
        """Shards of the first method do not mix with today's, but a cell they finish stands."""
        for cell, group in groupby(_plan(records.get("shards", [])), key=lambda shard: shard[:2]):
            stored = {shard: records.get(json.dumps(shard), []) for shard in group}
            found = {s: list(map(self.job.from_record, stored[s])) for s in stored if stored[s]}
            if len(found) == len(stored):
                self.shards = [*found, *(shard for shard in self.shards if shard[:2] != cell)]
                self.finished = {s: p for s, p in self.finished.items() if s[:2] != cell} | found
            else:
                self._begun += [part for parts in found.values() for part in parts]

    def _key(self, shard: Shard) -> list[Any]:
        return [self.job.method, *shard] if self.job.method else list(shard)

    def _add(self, shard: Shard, parts: list[C], sources: Sources | None) -> None:
        self.finished[shard] = parts
        if self._checkpoint:
            record = list(map(self.job.as_record, parts))
            if self._ledger and sources:
                self.notes += self._ledger.record(self._key(shard), self._code, sources, record)
            else:
                self._checkpoint.record(json.dumps(self._key(shard)), record)

    def _why_incomplete(self, deadline: Deadline) -> str:
        cause = (
            "interrupted" if self.interrupted else "incomplete" if deadline.left else "out of time"
        )
        if self._checkpoint:
            advice = "" if self._checkpoint.failure else "; the same command resumes"
        else:
            advice = "; --checkpoint FILE would have kept them" if self.finished else ""
        return (
            f"{cause}: {len(self.finished):,} of {len(self.shards):,} shards are finished{advice}"
        )


def _plan(stored: list[Any]) -> list[Shard]:
    return [Shard(n, tuple(rs), *part) for n, rs, *part in stored]
