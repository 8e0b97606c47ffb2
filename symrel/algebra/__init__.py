"""Exact arithmetic. Nothing here knows of reliability."""
