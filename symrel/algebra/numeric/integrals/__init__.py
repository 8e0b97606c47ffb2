"""Numbers for `Integral` nodes. `enclosure.py` is the way in."""
