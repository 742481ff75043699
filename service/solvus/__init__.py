"""Solvus: properties, solubility and diffusion in supercritical CO2, over HTTP."""

from importlib.metadata import version

__version__ = version("solvus")
