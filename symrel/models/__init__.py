"""Immutable descriptions of models."""
