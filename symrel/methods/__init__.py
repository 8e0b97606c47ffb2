"""Solvers, one for each method. Nothing here knows of files."""
