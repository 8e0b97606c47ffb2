"""From text and Python values to models."""
