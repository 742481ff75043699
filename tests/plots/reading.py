"""Read numbers off an SVG as a person would: by the labels of its ticks."""

import re
from xml.etree import ElementTree

import numpy as np

SVG = "{http://www.w3.org/2000/svg}"
_PLAIN = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹\N{MINUS SIGN}", "-0123456789-")


def number(label):
    digits, power = re.fullmatch(
        r"(?:(.*?)\N{MULTIPLICATION SIGN}?10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]))?(.*)", label
    ).groups()
    text = power if digits is None else f"{digits or 1}e{power}"
    return float(text.translate(_PLAIN))


def groups_in(element, prefix):
    return [it for it in element.iter(f"{SVG}g") if it.get("id", "").startswith(prefix)]


def _scale(axes, name):
    """From a place on the page to a value. Ticks are evenly placed in it, or in its logarithm."""
    ticks = groups_in(axes, f"{name}tick")
    if any(it.find(f".//{SVG}text") is None for it in ticks):
        return None
    places = np.array([float(it.find(f".//{SVG}use").get(name)) for it in ticks])
    values = np.array([number(it.find(f".//{SVG}text").text) for it in ticks])
    assert len(ticks) >= 2
    for forward, back in ((np.array, np.array), (np.log, np.exp)):
        line = np.polynomial.Polynomial.fit(places, forward(values), 1)
        if np.allclose(line(places), forward(values), 0, 1e-6 * np.ptp(forward(values))):
            return lambda at, line=line, back=back: back(line(at))
    raise AssertionError("the ticks are on no scale")


class Panel:
    def __init__(self, axes, before):
        """A panel with no labels on an axis has the scale of another, from the same corner."""
        self.axes = axes
        frame = _vertices(axes.find(f"{SVG}g/{SVG}path").get("d"))
        self.corner, self.far = frame.min(axis=0), frame.max(axis=0)
        self.scales = [_scale(axes, "x"), _scale(axes, "y")]
        self.before = before

    def _values(self, places):
        scales = [self.scales[0], self.scales[1] or self.before.scales[1]]
        return np.column_stack([scale(places[:, i]) for i, scale in enumerate(scales)])

    def dots(self, role):
        """A row of x and y for each marker, in an array for each series."""
        series = []
        for group in groups_in(self.axes, f"{role}."):
            places = [[float(it.get(name)) for name in "xy"] for it in group.iter(f"{SVG}use")]
            # A marker as simple as a dash is written out in full.
            places = places or [_vertices(it.get("d")).mean(axis=0) for it in group]
            series.append(self._values(np.array(places)))
        return series

    def lines(self, role, clipped=True):
        """For each series, the vertices of each of its unbroken pieces."""
        series = []
        for group in groups_in(self.axes, f"{role}."):
            use = group.find(f".//{SVG}use")
            shift = [float(use.get(name)) for name in "xy"] if use is not None else 0
            text = " ".join(it.get("d", "") for it in group.iter(f"{SVG}path"))
            pieces = [_vertices(it) + shift for it in text.split("M")[1:]]
            if clipped:
                pieces = [it[((it > self.corner) & (it < self.far)).all(axis=1)] for it in pieces]
            series.append([self._values(it) for it in pieces if len(it)])
        return series

    def styles(self, role, attribute):
        groups = groups_in(self.axes, f"{role}.")
        return [next(it.get(attribute) for it in g.iter() if it.get(attribute)) for g in groups]


def _vertices(path):
    return np.array(re.findall(r"-?[\d.]+", path), float).reshape(-1, 2)


class Figure:
    def __init__(self, response):
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == "image/svg+xml"
        self.root = ElementTree.fromstring(response.content)
        self.texts = [it.text for it in self.root.iter(f"{SVG}text")]
        self.notes = " ".join(it[0].text for it in reversed(groups_in(self.root, "note.")))
        self.legend = [
            it.text for g in groups_in(self.root, "legend") for it in g.iter(f"{SVG}text")
        ]

    def panel(self, place=0):
        before = self.panel(place - 1) if place else None
        return Panel(groups_in(self.root, "axes_")[place], before)
