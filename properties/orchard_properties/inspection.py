"""Answers about what a user brings: one network, two networks, or a profile table."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from orchard_core import (
    LimitError,
    Network,
    OutOfTimeError,
    ProfileError,
    count_sequences,
    is_binary,
    is_semi_binary,
    profile,
    realisations,
    reconstruct,
    reduce_sequence,
    reduction_sequence,
)
from orchard_core.files import Reading, Table
from orchard_core.isomorphism import can_be_matched
from orchard_core.realising import obstruction
from orchard_notions.released import ENCODINGS
from orchard_notions.vocabulary import NOTIONS, Facts, names_of
from orchard_properties.wording import counted

_COUNTED = 100
_SHARE = 1 / 30
_ENTRIES_A_SECOND = 2_000_000
"""About how fast a profile is written down, which cannot be broken off."""


@dataclass(frozen=True)
class Inspection:
    """A figure is None if its time budget ran out, or if it does not apply."""

    source: str
    number: int
    newick: str
    leaves: tuple[str, ...]
    reticulations: int
    level: int
    classes: dict[str, bool | None]
    numbers: dict[str, int | str | None]
    """A set is given by its size, and a fraction as text."""
    sequence: list[tuple[str, str]]
    """A maximal reduction sequence."""
    remainder: str | None
    """Where that sticks, if it is not complete."""
    sequences: int | None
    realisations: int | None
    determined: bool | None
    """Whether the profile determines the network."""
    rival: str | None
    notes: list[str]


def inspect(reading: Reading, seconds: float, semi_binary: bool = False) -> Inspection:
    """`seconds` is for each figure that can take exponential time."""
    network, notes = reading.network, list(reading.notes)
    sequence = reduction_sequence(network)
    rest = reduce_sequence(network, sequence)
    sequences = None
    try:
        sequences = count_sequences(network, seconds=seconds)
    except OutOfTimeError:
        notes.append(f"the sequences were not counted within {seconds:g} s; --time allows longer")
    count, rival = _rivals(network, seconds, semi_binary, notes)
    determined = False if rival else True if count else None
    known = {"sequences": sequences, "realisations": count, "determined": determined}
    values = _values(network, known, seconds, semi_binary, notes)
    return Inspection(
        reading.source,
        reading.number,
        network.to_newick(),
        network.leaves,
        network.reticulation_number,
        values["level"],
        {name: values[name] for name in names_of("class") if name != "all"},
        {name: values[name] for name in names_of("number", "set")},
        sequence,
        rest.to_newick() if len(rest.vertices) > 1 else None,
        sequences,
        count,
        determined,
        rival.to_newick() if rival else None,
        notes,
    )


def _values(
    network: Network, known: dict[str, Any], seconds: float, semi_binary: bool, notes: list[str]
) -> dict[str, Any]:
    """Every notion. The built-in costly ones are many, so each gets only a share of the time."""
    values, late = dict(known), []
    for name in names_of("class", "number", "set"):
        if name not in known:
            share = 1 if NOTIONS[name].file else _SHARE
            try:
                value = Facts(network, semi_binary, seconds * share)[name]
                values[name] = value if isinstance(value, int) else str(value)
            except (OutOfTimeError, LimitError):
                values[name] = None
                late.append(name)
    if late:
        notes.append(f"not found in time: {', '.join(late)}; --time allows longer")
    return values


def _rivals(
    network: Network, seconds: float, semi_binary: bool, notes: list[str]
) -> tuple[int | None, Network | None]:
    if not is_semi_binary(network):
        notes.append("rivals are not sought, because a vertex has more than two children")
        return None, None
    if semi_binary := semi_binary or not is_binary(network):
        notes.append("realisations are counted among semi-binary networks")
    count, rival = 0, None
    if len(network.leaves) * len(network.vertices) <= _ENTRIES_A_SECOND * seconds:
        with suppress(OutOfTimeError, LimitError):
            for other in realisations(profile(network), semi_binary=semi_binary, seconds=seconds):
                count += 1
                rival = rival or (other if other != network else None)
            return count, rival
    found = f" (there are at least {count:,})" if count > 1 else ""
    notes.append(
        f"the realisations were not counted within {seconds:g} s{found}; --time allows longer"
    )
    return None, rival


@dataclass(frozen=True)
class Difference:
    isomorphic: bool
    same_shape: bool
    distances: dict[str, int | None]
    """By encoding; None where the leaves differ."""
    notes: list[str]


def compare(first: Network, second: Network) -> Difference:
    from orchard_search.distances import fast_distance

    distances: dict[str, int | None] = dict.fromkeys(ENCODINGS)
    notes = []
    try:
        for name, encoding in ENCODINGS.items():
            distances[name] = fast_distance(first, second, encoding)
    except (ProfileError, LimitError) as error:
        notes.append(str(error))
    isomorphic = can_be_matched(first, second, keeping_names=True)
    if not isomorphic and (blind := [name for name in distances if distances[name] == 0]):
        notes.append(
            "a distance of 0 does not mean equal here: "
            f"these different networks have the same {' and '.join(blind)}"
        )
    same_shape = isomorphic or can_be_matched(first, second, keeping_names=False)
    return Difference(isomorphic, same_shape, distances, notes)


def realise(
    table: Table,
    every: bool,
    semi_binary: bool,
    seconds: float | None,
    note: Callable[[str], object],
) -> Iterator[Network]:
    """A network with the table's profile, orchard if possible, and with `every` the rest.

    It notes when there are several, and raises `ProfileError` when there is none.
    """
    for text in table.notes:
        note(text)
    found = []
    with suppress(ProfileError):
        found.append(reconstruct(table.profile))
        yield found[0]
    count = len(found)
    try:
        for network in realisations(table.profile, semi_binary=semi_binary, seconds=seconds):
            if network not in found:
                count += 1
                if every or count == 1:
                    yield network
                elif count > _COUNTED:
                    break
    except OutOfTimeError as error:
        if every or not count:
            raise OutOfTimeError(
                f"the search was {error}, after {count:,} realisations; --time allows longer"
            ) from None
        note(f"this profile has at least {counted(count, 'realisation')}; the search was {error}")
        return
    if not count:
        raise ProfileError(_why_none(table, semi_binary))
    if count > 1:
        number = f"more than {_COUNTED}" if count > _COUNTED and not every else f"{count:,}"
        note(
            f"this profile has {number} realisations" + ("" if every else "; --all prints them all")
        )


def _why_none(table: Table, semi_binary: bool) -> str:
    opening = f"no {'semi-binary' if semi_binary else 'binary'} network has this profile"
    opening += (
        f" (read as {counted(len(table.profile.leaves), 'leaf', 'leaves')} in {table.leaves_in})"
    )
    if obstacle := obstruction(table.profile):
        row, cause = obstacle
        return f"{opening}: {f'see {table.places[row]}: ' if row else ''}{cause}"
    if not semi_binary:
        with suppress(OutOfTimeError):
            if next(realisations(table.profile, semi_binary=True, seconds=2), None):
                return f"{opening}, but a semi-binary one does: see --semi-binary"
    return f"{opening}: each tuple is a sum of two others, but they do not fit together"
