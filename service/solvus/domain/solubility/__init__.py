"""Solubility of solids in CO2: one module a family of models."""
