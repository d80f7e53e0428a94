"""The networks in a NEXUS file's TREES and NETWORKS blocks."""

import io
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from orchard_core.errors import OrchardError
from orchard_core.files import logs
from orchard_core.files.dialects import parse_dialect
from orchard_core.files.newick import QUOTED, unquote
from orchard_core.files.text import MAX_CHARACTERS, ReadError, Span, check_limit, excerpt
from orchard_core.files.tidy import Draft, noted

_MARK = re.compile(rf"(?<![^\s(),=])(?:{QUOTED})|[\[;]")
_BRACKET = re.compile(r"[\[\]]")
_KEYWORD = re.compile(r"\s*+(?:#nexus\s++)?+(\w++)\s*+", re.IGNORECASE)
_TITLE = re.compile(rf"(?:{QUOTED}|[^=(])*+=")
_ASSIGNED = re.compile(r"=\s*+\(")
_WORD = re.compile(rf"{QUOTED}|[^\s,]++")
_BEGIN = re.compile(r"(?:^|[\r\n])[ \t]*+begin\s++(\w++)\s*+$", re.IGNORECASE)
_UNREAD = {
    "splits": "a SPLITS block holds a split network, which has no root and no directions",
    "network": "a NETWORK block holds a split or haplotype network, which has no directions",
}


def find_networks(lines: Iterable[str]) -> Iterator[Callable[[], Draft]]:
    """For each network, the call that parses it."""
    last: Callable[[], Draft] | None = None  # held back, to carry the note on a later block
    unread: list[ReadError] = []

    def with_notes(parse: Callable[[], Draft]) -> Callable[[], Draft]:
        notes = [f"skipped the block on line {block.line}: {block.cause}" for block in unread[:5]]
        unread.clear()
        return partial(noted, parse, notes) if notes else parse

    try:
        for found in _scan(lines):
            if isinstance(found, ReadError):
                unread.append(found)
                continue
            if last:
                yield with_notes(last)
            last = found
    except OrchardError:
        if last:
            yield with_notes(last)
        raise
    if last:
        yield with_notes(last)
    elif unread:
        raise ReadError(
            f"{'; '.join(dict.fromkeys(block.cause for block in unread))}. That is not read. "
            "If the network is rooted, export it as extended Newick or as a list of arcs",
            unread[0].line,
        )


def _scan(lines: Iterable[str]) -> Iterator[Callable[[], Draft] | ReadError]:
    """The calls that parse networks, and the cause for each block with one of another kind."""
    block = ""
    taxa: dict[str, str] = {}  # a tree may call a taxon by its position
    translation: dict[str, str] = {}
    for command in _commands(lines):
        match = _KEYWORD.match(command.text)
        keyword, at = (match[1].lower(), match.end()) if match else ("", 0)
        begin = _BEGIN.search(command.text[-200:])  # perhaps after free text between blocks
        if keyword == "begin" or begin:
            block, translation = (begin[1] if begin else command.text[at:]).strip().lower(), taxa
            if cause := _UNREAD.get(block.removeprefix("st_")):
                yield ReadError(cause, command.tail(len(command.text)).line)
        elif keyword in ("end", "endblock"):
            block = ""
        elif block == "taxa" and keyword == "taxlabels":
            names = [unquote(word) for word in _WORD.findall(command.text, at)]
            numbered = any(map(str.isdigit, names))
            taxa = {} if numbered else {str(i): name for i, name in enumerate(names, 1)}
        elif block in ("trees", "networks"):
            if keyword == "translate":
                translation = _translation(command.tail(at))
            elif keyword in ("tree", "utree", "network") or _ASSIGNED.search(command.text):
                title = _TITLE.match(command.text, at)
                yield partial(
                    parse_dialect, command.tail(title.end() if title else at), translation
                )
        elif not block and "(" in command.text:  # a log that echoes its input, and then a result
            text = " " * (command.column - 1) + command.text + ";"
            yield from logs.find_networks(io.StringIO(text, newline=""), command.line)


def _translation(span: Span) -> dict[str, str]:
    words = list(_WORD.finditer(span.text))
    for key, name in zip(words[::2], [*words[1::2], None], strict=False):
        if name is None or "," in span.text[key.end() : name.start()]:
            raise span.error(
                key.start(), f"TRANSLATE needs a key and one name at {excerpt(key[0])}"
            )
    texts = [unquote(word[0]) for word in words]
    return dict(zip(texts[::2], texts[1::2], strict=True))


def _commands(lines: Iterable[str]) -> Iterator[Span]:
    """The text up to each ";". Comments become blanks, so that positions stay true."""
    parts: list[str] = []
    start = comment_start = (1, 1)
    depth = length = 0
    for number, line in enumerate(lines, 1):
        at = 0
        while at < len(line):
            mark = (_BRACKET if depth else _MARK).search(line, at)
            end, found = (mark.end(), mark[0]) if mark else (len(line), "")
            piece = line[at:end]
            if depth:
                piece = re.sub(r"[^\r\n]", " ", piece)
            elif found in ("[", ";"):
                piece, comment_start = piece[:-1] + " ", (number, end)
            parts.append(piece)
            length += len(piece)
            check_limit(length, MAX_CHARACTERS, "characters in one NEXUS command")
            depth += (found == "[") - (found == "]")
            if found == ";":
                yield Span("".join(parts).rstrip(), *start)
                parts, length, start = [], 0, (number, end + 1)
            at = end
    if depth:
        raise ReadError("this comment is not closed", *comment_start)
    yield Span("".join(parts).rstrip(), *start)
