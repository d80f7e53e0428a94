"""Telling when several parts of a gate fail for one bug, which is then shrunk and shown once."""

from dataclasses import dataclass, field
from time import monotonic

from orchard_properties.claims.outcomes import HANG
from orchard_properties.engines.budget import Budget
from orchard_properties.engines.stage import Rounds
from orchard_properties.engines.stages.listed import Patience
from orchard_properties.engines.stages.shrinking import Shrinking
from orchard_properties.engines.trial import Trial

_LEAST_SECONDS, _SHARE = 5, 1 / 3


@dataclass
class Bugs:
    """What the parts of one gate have found. Under pytest, each part is a run of its own."""

    trials: dict[str, Trial] = field(default_factory=dict)
    """By family, in the order that they began. That of the usual input is empty."""
    patience: Patience = field(default_factory=Patience)
    began: float = 0

    def repeated_by(self, trial: Trial) -> Trial | None:
        """The part that is to show the bug which ended this one, if it is another."""
        trials = list(self.trials.values())
        if any(evidence.seems_hung for evidence in trial.evidence("random")):
            return next((other for other in trials if _symptom(other) == HANG), None)
        for other in trials[: trials.index(trial)] if _family(trial) and _symptom(trial) else ():
            if _symptom(other) == _symptom(trial) and not other.repeats:
                is_mixed = _family(trial) == "dialects:mixed" and "dialects" in _family(other)
                if is_mixed or not self._is_about_its_family(trial):
                    return other
        return None

    def _is_about_its_family(self, trial: Trial) -> bool:
        """Whether it fails at a size where every network of the usual input passes."""
        assert trial.failure
        usual = self.trials.get("")
        if usual and usual.failure and usual.failure.rank <= trial.failure.rank:
            return False
        return trial.failure.network.size <= trial.claim.max_size


def _family(trial: Trial) -> str:
    return trial.claim.origin.get("family", "")


def _symptom(trial: Trial) -> str:
    return trial.failure.symptom if trial.failure else ""


@dataclass(frozen=True)
class ShrinkingOnce(Shrinking):
    """It passes over a failure that repeats another."""

    bugs: Bugs = field(default_factory=Bugs)

    def prepare(self, trial: Trial, budget: Budget) -> None:
        self.bugs.trials[_family(trial)] = trial
        self.bugs.began = self.bugs.began or monotonic()

    def seconds(self, budget: Budget, left: float) -> float:
        """A share of what the gate has taken, so that failing takes little longer than passing."""
        share = _SHARE * (monotonic() - self.bugs.began)
        return min(super().seconds(budget, left), max(share, _LEAST_SECONDS))

    def rounds(self, trial: Trial, budget: Budget) -> Rounds:
        self.bugs.patience.is_spent |= _symptom(trial) == HANG
        trial.repeats = self.bugs.repeated_by(trial)
        if not trial.repeats:
            yield from super().rounds(trial, budget)
