"""Newick as its writer meant it, where reading it to the letter would give another network."""

import re
from collections.abc import Mapping

from orchard_core.files.newick import parse_newick
from orchard_core.files.text import MAX_CHARACTERS, Span, check_limit
from orchard_core.files.tidy import Draft

_DIGITS_AT_COMMA = re.compile(
    r"(?:[:#\]]\s*+[-+]?\d++|\)0),\d++(?:[eE][-+]?\d++)?+\s*+(?:[,)\[]|::)"
)
_BPP_ANNOTATION = re.compile(r"[\[,]\s*+&?+(?:phi|tau-parent)\s*+=")


def parse_dialect(span: Span, translation: Mapping[str, str] | None = None) -> Draft:
    # The modules for rare cases load only when one is met.
    check_limit(len(span.text), MAX_CHARACTERS, "characters in one network")
    annotated = "[" in span.text and bool(_BPP_ANNOTATION.search(span.text))
    if annotated and "tau-parent" in span.text:
        from orchard_core.files.bpp import without_thetas

        span = Span(without_thetas(span.text), span.line, span.column)
    notes = []
    if _DIGITS_AT_COMMA.search(span.text):
        from orchard_core.files.commas import check_commas

        notes = check_commas(span)
    draft = parse_newick(span, translation)
    draft.notes += notes
    _refuse_piece(draft)
    if annotated or not {*draft.inner_names.values()}.isdisjoint(draft.names.values()):
        from orchard_core.files.bpp import join_hybrids

        return join_hybrids(draft, span, annotated)
    return draft


def _refuse_piece(draft: Draft) -> None:
    """In the forest form, each reticulation is the root of a tree of its own."""
    root = draft.arcs[-1][0] if draft.arcs else None
    if isinstance(root, str) and draft.locate and all(child != root for _, child in draft.arcs):
        raise draft.locate(
            root,
            f"the root has the tag {draft.describe(root)}, so this is a piece of a network. "
            "Put it in place of one occurrence of the tag in the piece above it",
        )
