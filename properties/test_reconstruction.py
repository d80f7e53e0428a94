"""Reconstruction from an ancestral profile is unique: a test for each claim.

They are in orchard_properties/catalogue/reconstruction.py. One expected to fail must be refuted.
"""

from orchard_properties.catalogue import claims_of, reconstruction

test_claim = claims_of(reconstruction)
