"""The examples of the manual, aimed at a test's own service."""

import re

from tests.support.servers import ROOT


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language, url="", heading=""):
    """Those after the heading, up to the next."""
    text = page(name).replace("http://127.0.0.1:8000", url)
    if heading:
        text = text.partition(f"# {heading}\n")[2].partition("\n##")[0]
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found
