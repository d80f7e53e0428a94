"""Putting one question to the code under test, and saying what is wrong with its answer."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from orchard_core import (
    LimitError,
    Network,
    NetworkError,
    OrchardError,
    OutOfTimeError,
    Profile,
    WeightedNetwork,
    profile,
)
from orchard_core.errors import Deadline, Steps, check_time, time_limit
from orchard_core.files import ReadError
from orchard_notions.vocabulary.table import names_of
from orchard_properties.claims.claim import Asking, Choose
from orchard_properties.claims.outcomes import HANG, Refuted, SeemsHung, Unmet, assume
from orchard_properties.claims.results import Calls
from orchard_properties.gate.checks import Check
from orchard_properties.gate.dialects import spoilt
from orchard_properties.gate.presentations import STYLES, Presenter, as_network, as_weighted
from orchard_properties.gate.subjects import InProcess, Process, Question, Reply, Subject, as_line
from orchard_properties.gate.weightings import as_given
from orchard_properties.sentences.calls import arcs_of, clipped, shown

_STEPS_FOR_A_VERTEX = 100
_MAX_ENTRIES = 400_000
_MAX_SHOWN, _SHOWN_CALLS, _SHOWN_MEMBERS, _SHOWN_ENTRIES = 20_000, 5, 10, 3
_RESTARTS, _DROPPING_SECONDS = 40, 20


class HarnessError(Exception):
    """The gate asked one thing and judged another, so a wrong answer shows nothing."""


@dataclass(frozen=True)
class Comparison(Asking):
    """The function of a conformance claim."""

    name: str
    check: Check
    process: Process
    manner: Presenter
    """How networks are written. Each case sets its source and style."""
    against: Process | None = None
    malformed: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    """What `assert_conforms` must be told, besides the call."""
    share: float = 1
    """Of the timeout, for which it waits."""

    def __call__(self, network: Network, choose: Choose) -> None:
        presenter = replace(self.manner, source=network, style=choose(range(STYLES)))
        try:
            for question, expected in self.questions(presenter, choose):
                self.compare(question, expected)
        except Refuted as refutation:
            self._check_what_was_given(
                refutation.calls[-1], presenter.as_written(presenter.network)
            )
            refutation.asked = presenter.network
            raise

    @property
    def subject(self) -> Subject:
        return self.process.subject

    @property
    def network_class(self) -> str | None:
        """The class whose membership is asked about, if it is one."""
        return self.name if self.name in names_of("class") else None

    def in_this_process(self) -> "Comparison":
        if isinstance(self.subject, str):
            raise OrchardError("--fuzz follows the coverage of Python code, so it needs --function")
        here = InProcess(self.subject, self.process.read, self.process.timeout)
        return replace(self, process=here)

    def hurried(self, share: float) -> "Comparison":
        return replace(self, share=share)

    def questions(self, presenter: Presenter, choose: Choose) -> list[tuple[Question, Any]]:
        """Each with the reference's answer."""
        network = presenter.source
        if self.check.dense and len(network.leaves) * len(network.vertices) > _MAX_ENTRIES:
            raise LimitError("its profile is too large to ask about")
        with time_limit(Steps(self.check.steps + _STEPS_FOR_A_VERTEX * len(network.vertices))):
            try:
                question = self.check.ask(presenter, choose)
                asked = [(question, self.expected(question))]
            except NetworkError:  # the operation does not apply
                raise Unmet from None
        if not presenter.shows_its_features():
            raise Unmet
        if self.malformed:
            if not isinstance(question[0], str):
                raise Unmet
            faults = [
                text for text in spoilt(question[0], presenter.network.leaves) if _fault_in(text)
            ]
            asked.insert(0, ((choose(faults), *question[1:]), None))
        return asked

    def expected(self, question: Question) -> Any:
        return self.check.reference(*question) if self.check.reference else None

    def compare(self, question: Question, expected: Any, earlier: Sequence[Question] = ()) -> None:
        title, fault, calls = "The core", expected is None and _fault_in(question[0]), 1
        if fault or (self.check.reference and not self.against):
            reply, right = self._ask(self.process, question), Reply(expected)
        elif self.against:
            title = "The other"
            right, reply = self._ask(self.against, question), self._ask(self.process, question)
        else:
            title, (right, reply) = (
                "At first",
                (self._ask(self.process, (one,)) for one in question),
            )
            calls = 2
        if self.process.watched and not reply.changed_argument:
            assume(not reply.fault)  # answers are for the other families to judge
            return
        if fault:
            if reply.is_refusal:
                return
            right = Reply(fault=f"it is to be refused: {fault}")
        elif right.fault and reply.fault:
            raise Unmet  # there is nothing to compare
        elif not (right.fault or reply.fault) and self.check.agrees(
            reply.answer, right.answer, *question
        ):
            return
        second = [as_network(question[1])] if self.check.pairs else []
        refutation = Refuted(self._message(question, earlier, title, right, reply), *second)
        refutation.calls = (*self.process.history[:-calls], question)
        wrong = "no refusal" if fault else "a wrong answer"
        refutation.symptom = reply.symptom or right.symptom or wrong
        raise refutation

    def _ask(self, process: Process, question: Question) -> Reply:
        reply = process.ask(question, self.share)
        if self.share < 1 and reply.symptom == HANG:
            raise SeemsHung("the code under test was slow to answer, and was not waited for")
        return reply

    def repeat(self, calls: Calls) -> None:
        """Make the last call in a new process, after as few of the earlier ones as will do."""
        *before, question = calls
        expected = None if _fault_in(question[0]) else self.expected(question)

        def failure(earlier: list[Question]) -> Refuted | None:
            self.close()
            for call in earlier:
                check_time()
                self.process.ask(call)
            try:
                self.compare(question, expected, earlier)
            except Refuted as refutation:
                return refutation
            return None

        found = failure([])
        if not found and before and (found := failure(before)):
            found = _with_fewest(before, found, failure)
        if found:
            self._check_what_was_given(question)
            raise found

    def _check_what_was_given(self, question: Question, meant: Network | None = None) -> None:
        with suppress(OrchardError):
            if self._reads_back(question, meant):
                return
        raise HarnessError(
            "what the code under test was given does not read back as the network that the core "
            "judged. This is a fault of the harness, and not of that code. "
            f"It was given {clipped(self._given(question), _MAX_SHOWN)}"
        )

    def _reads_back(self, question: Question, meant: Network | None) -> bool:
        """Whether each network arrives as the core judged it, and is the one that was meant.

        Nothing is meant if the call is only repeated, and then it may be any that a user wrote.
        """
        if _fault_in(question[0]):
            return self.malformed or not meant
        if not (meant or self.check.reference):
            return True
        if self.name == "reconstruct":
            return not meant or Profile(*question) == profile(meant)
        networks = question[: 2 if self.check.pairs or self.name == "invariant" else 1]
        is_weighted = bool(self.check.weigh)
        read = as_weighted if is_weighted else as_network
        for written in networks[: 1 + (self.name == "invariant")] if meant else ():
            found = read(written)
            # A dialect may leave a probability to be implied.
            if (as_given(found) if isinstance(found, WeightedNetwork) else found) != meant:
                return False
        return all(
            process.read_back(written, WeightedNetwork if is_weighted else Network) == read(written)
            for process in filter(None, (self.process, self.against))
            for written in networks
            if isinstance(written, str | dict)
        )

    def close(self) -> None:
        for process in filter(None, (self.process, self.against)):
            process.close()

    def _given(self, call: Question) -> str:
        if isinstance(self.process.subject, str):
            return as_line(call)
        return ", ".join(arcs_of(x) if isinstance(x, dict) else repr(x) for x in call)

    def _message(
        self,
        question: Question,
        earlier: Sequence[Question],
        title: str,
        right: Reply,
        reply: Reply,
    ) -> str:
        rows = [("After", self._given(call)) for call in earlier[-_SHOWN_CALLS:]]
        if more := len(earlier) - len(rows):
            rows.insert(0, ("After", f"{more:,} calls, which are stored with it"))
        rows += [("Given", self._given(question))]
        if self.malformed and _fault_in(question[0]):
            rows += [("Which is", "the text of the network above, spoilt")]
        rows += [
            (t, r.fault or shown(r.answer)) for t, r in ((title, right), ("Under test", reply))
        ]
        if not (right.fault or reply.fault):
            difference = self.check.difference(reply.answer, right.answer, *question) or ([], [])
            sides = zip(("Missing", "Extra"), difference, strict=True)
            rows += [(label, _some_of(members)) for label, members in sides if members]
            entries = list(self.check.mismatches(reply.answer, right.answer, *question))
            rows += [("Differs", entry) for entry in entries[:_SHOWN_ENTRIES]]
            if more := len(entries[_SHOWN_ENTRIES:]):
                rows.append(("Differs", f"in {more:,} more"))
        rows += [("It said", line) for line in reply.said.splitlines()]
        lines = [f"{label + ':':<11} {clipped(text, _MAX_SHOWN)}" for label, text in rows]
        settings = {key: repr(value) for key, value in self.settings.items()}
        settings |= {"earlier": repr(earlier)} if earlier else {}
        settings |= {"against": self.against.title} if self.against else {}
        words = [repr(self.name), self.process.title, *map(repr, question)]
        test = ", ".join([*words, *(f"{key}={value}" for key, value in settings.items())])
        if len(test) <= _MAX_SHOWN:
            lines.append(f"As a regression test: assert_conforms({test})")
        return "\n".join(lines)


def _fault_in(argument: object) -> str:
    """Why this is no network, if it is text."""
    try:
        if isinstance(argument, str):
            Network.from_newick(argument)
    except (ReadError, NetworkError) as error:
        return str(error)
    return ""


def _with_fewest(
    calls: list[Question], found: Refuted, failure: Callable[[list[Question]], Refuted | None]
) -> Refuted:
    """Drop runs of calls, halving their length, for as long as the failure stays and time lasts."""
    length, start = (len(calls) + 1) // 2, 0
    with suppress(OutOfTimeError), time_limit(Deadline(_DROPPING_SECONDS)):
        for _ in range(_RESTARTS):
            if start >= len(calls):
                length, start = length // 2, 0
            if not length or len(calls) == 1:
                break
            if still := failure(rest := calls[:start] + calls[start + length :]):
                calls, found = rest, still
                length, start = min(length, (len(calls) + 1) // 2), 0
            else:
                start += length
    return found


def _some_of(members: list[Any]) -> str:
    texts = sorted(map(shown, members), key=lambda text: (len(text), text))
    more = len(texts) - _SHOWN_MEMBERS
    return "  ".join(texts[:_SHOWN_MEMBERS]) + f"  and {more:,} more" * (more > 0)
