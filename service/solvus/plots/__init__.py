"""Figures, drawn from the domain's objects.

Each kind works out a `Chart`, which is plain numbers and text. `render` turns that into a file. It
loads matplotlib, which is slow, so import it only when a figure is wanted.
"""
