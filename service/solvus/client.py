"""A Python client for a running Solvus."""
