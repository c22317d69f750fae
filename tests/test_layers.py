"""Includes point one way, in the order in which docs/architecture.md lists the folders."""

import re
import unittest

from tests.support.programs import ROOT

# The two that every layer above them may use, and that use none but those below.
SHARED = {"solver/problem": "solver/algebra", "schema/realgeo": "schema/base"}


def layers():
    page = (ROOT / "docs/architecture.md").read_text()
    order = []
    for top in ("solver", "schema", "server"):
        rows = re.search(rf"\| folder of `{top}` .*\n((?:\|.*\n)+)", page)[1].splitlines()
        order += [f"{top}/{name}" for row in rows for name in re.findall(r"`(\w+)`", row.split("|")[1])] + [top]
    return order + ["clients/cli"]


def layer_of(path):
    return SHARED.get(path.rsplit(".", 1)[0], path.rsplit("/", 1)[0])


class Layers(unittest.TestCase):
    def test_no_include_points_upward(self):
        order = layers()
        for top in ("solver", "schema", "server", "clients"):
            for source in (ROOT / top).rglob("*.[ch]"):
                name = str(source.relative_to(ROOT))
                for header in re.findall(r'#include "(.*)"', source.read_text()):
                    self.assertLessEqual(order.index(layer_of(header)), order.index(layer_of(name)), (name, header))
                    self.assertFalse(top == "clients" and header.startswith("server"), (name, header))
