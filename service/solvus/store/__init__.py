"""Datasets and parameter sets in PostgreSQL or SQLite."""
