"""The field's notions, and the one-line language."""
