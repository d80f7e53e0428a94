"""Cherry reductions are order-independent: a test for each claim.

They are in orchard_properties/catalogue/reductions.py. One expected to fail must be refuted.
"""

from orchard_properties.catalogue import claims_of, reductions

test_claim = claims_of(reductions)
