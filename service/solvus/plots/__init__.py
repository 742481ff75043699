"""Figures, drawn from the domain's objects."""
