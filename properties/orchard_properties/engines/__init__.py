"""Exhaustive, random, guided and fuzzed search, and the runner that shares time among them."""
