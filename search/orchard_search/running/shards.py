"""Running a search shard by shard, and resuming it. A shard is deterministic and safe to repeat."""

import json
from collections.abc import Callable
from contextlib import closing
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

MAX_PARTS = 4096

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
        self.job, self.shards = job, job.shards(cells)
        self.finished: dict[Shard, list[C]] = {}
        self.notes: list[str] = []
        self.interrupted = False
        self._checkpoint: Checkpoint | None = None
        self._ledger: Ledger | None = None
        if checkpoint is not None:
            self._resume(Checkpoint(Path(checkpoint), job.identity | {"cells": cells}, self.shards))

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
        return [part for part in found if part.reticulations == reticulations], complete

    def _resume(self, checkpoint: Checkpoint) -> None:
        self._checkpoint = checkpoint
        self.shards = [Shard(n, tuple(rs), *part) for n, rs, *part in checkpoint.records["shards"]]
        # Built-in figures are facts that tests hold every release to, so they need no ledger.
        if self.job.users_code:
            self._ledger, self._code = Ledger(checkpoint), fingerprint(self.job.users_code)
        for shard in self.shards:
            if not self._ledger:
                record = checkpoint.records.get(json.dumps(shard))
            elif not (record := self._ledger.get(list(shard), self._code)):
                self.notes += self._ledger.note_on(list(shard))
            if record:
                self.finished[shard] = list(map(self.job.from_record, record))

    def _add(self, shard: Shard, parts: list[C], sources: Sources | None) -> None:
        self.finished[shard] = parts
        if self._checkpoint:
            record = list(map(self.job.as_record, parts))
            if self._ledger and sources:
                self.notes += self._ledger.record(list(shard), self._code, sources, record)
            else:
                self._checkpoint.record(json.dumps(shard), record)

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
