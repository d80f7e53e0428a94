"""One-line statements and formulas: Python's syntax, exact arithmetic, and a whitelist.

An expression is parsed and then interpreted here. It never reaches `eval`.
"""
