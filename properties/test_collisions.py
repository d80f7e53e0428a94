"""Collisions, among non-orchard networks and in other classes: a test for each claim.

They are in orchard_properties/catalogue/collisions.py. One expected to fail must be refuted.
"""

from orchard_properties.catalogue import claims_of, collisions

test_claim = claims_of(collisions)
