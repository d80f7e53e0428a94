"""Keeping each trial's counterexample on disk from the moment that it is found."""

from contextlib import suppress
from pathlib import Path

from orchard_properties.claims import store
from orchard_properties.engines.trial import Find, Trial


class Keeper:
    """For one trial. A find that is shrunk, or turns out to be none, takes its file with it.

    So does one that repeats another, as one bug needs one file.
    """

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._kept: Find | None = None
        self._own_file: Path | None = None
        """The file that this run made. Those of earlier runs are never deleted."""
        self.path: Path | None = None
        self.failure = ""

    def keep(self, trial: Trial) -> None:
        find = None if trial.same_as else trial.find
        if not self._folder or find is self._kept:
            return
        self._kept, outdated = find, self._own_file
        self.path, self.failure = find.case.path if find else None, ""
        if find and find.case.status == "refuted" and not self.path:
            found = find.case.counterexample(find.found_by)
            path = store.path_for(self._folder, trial.claim, found)
            try:
                is_new = not path.exists()
                store.save(path, trial.claim, found)
            except OSError as error:
                self.failure = (
                    f"the counterexample is not stored in {self._folder}: {error.strerror}"
                )
                return
            self.path, self._own_file = path, path if is_new else outdated
        if outdated and outdated != self.path:
            with suppress(OSError):
                outdated.unlink()
