"""The names that `orchard_core` has always given, and still does, though they live here."""

from collections.abc import Callable, Mapping
from types import MappingProxyType

from orchard_core import Network
from orchard_core.profiles import Code
from orchard_notions.cycles import level
from orchard_notions.cycles import normal as is_normal
from orchard_notions.encodings import ExtendedProfile, extended_profile
from orchard_notions.language.classes import NetworkClass
from orchard_notions.language.parsing import ExpressionError
from orchard_notions.visibility import reticulation_visible as is_reticulation_visible
from orchard_notions.vocabulary import NOTIONS

__all__ = [
    "CLASSES",
    "ENCODINGS",
    "ExpressionError",
    "ExtendedProfile",
    "NetworkClass",
    "extended_profile",
    "is_normal",
    "is_reticulation_visible",
    "level",
]

_CLASSES = (
    "all binary tree orchard stack_free tree_child normal tree_sibling time_consistent tree_based "
    "reticulation_visible"
)
CLASSES: Mapping[str, Callable[[Network], bool]] = MappingProxyType(
    {name: NOTIONS[name].function for name in _CLASSES.split()}
)
"""The classes that are quick on any network, by which reports sort random cases."""
ENCODINGS: Mapping[str, Callable[[Network], Code]] = MappingProxyType(
    {name: NOTIONS[name].function for name in ("profile", "extended_profile", "ancestral_sets")}
)
"""The encodings that are tables of tuples."""
