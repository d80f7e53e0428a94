"""Defaults that the command line shows in its help, without loading anything heavy."""

from pathlib import Path


class _Default(int):
    """Told by identity from the same number when a user gives it."""


EXAMPLES = _Default(200)
MORE_EXAMPLES, MORE_SECONDS = 4000, 1.5
"""Left at its default, the number of random cases rises to this for as long as this."""
STORE = Path(".orchard/counterexamples")
TIMEOUT = 10.0
"""Seconds for one answer to a gate."""
