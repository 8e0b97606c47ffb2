"""Terminal text, reports, figures and code. Nothing here solves a model."""
