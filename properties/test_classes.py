"""Inclusions between classes, and bounds: a test for each claim.

They are in orchard_properties/catalogue/classes.py. One expected to fail must be refuted.
"""

from orchard_properties.catalogue import claims_of, classes

test_claim = claims_of(classes)
