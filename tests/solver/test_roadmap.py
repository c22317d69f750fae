"""Components, labels, paths and the recursion of roadmaps."""

import json
import random
import re
import unittest
from fractions import Fraction

from tests.support.answers import attempt, coordinates, solve
from tests.support.programs import ROOT
from tests.support.random_problems import evaluate, polynomial

CASES = {case["name"]: case for case in map(json.loads, (ROOT / "tests/cases/roadmap.jsonl").read_text().splitlines())}


def roadmap(*constraints, points=(), **options):
    return {"kind": "roadmap", "constraints": list(constraints), "points": list(points), "options": options}


def sheared(problem, rng):
    """The same set and points after x_i -> x_i + a x_j + b, for each i in turn."""
    names, constraints = problem["variables"], problem["constraints"]
    points = [list(map(Fraction, point)) for point in problem["points"]]
    for i, name in enumerate(names):
        j, a, b = i - 1, Fraction(rng.randint(-4, 4), 3), Fraction(rng.randint(-4, 4), 2)
        constraints = [re.sub(rf"\b{name}\b", f"({name} + ({a})*{names[j]} + ({b}))", c) for c in constraints]
        for point in points:
            point[i] -= a * point[j] + b
    return problem | {"constraints": constraints, "points": [list(map(str, point)) for point in points]}


def count_components(graph):
    leader = list(range(len(graph["vertices"])))

    def find(v):
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for a, b in graph["edges"]:
        leader[find(a)] = find(b)
    return sum(v == above for v, above in enumerate(leader))


class Roadmaps(unittest.TestCase):
    def check(self, problem, expect):
        result = solve(problem)
        self.assertEqual((result["components"], result["labels"]), (expect["components"], expect["labels"]))
        self.assertEqual(count_components(result["graph"]), expect["components"])
        self.assertEqual(len(result["paths"]), len(expect["labels"]) - len(set(expect["labels"])))
        edges = set(map(frozenset, result["graph"]["edges"]))
        for path in result["paths"]:
            steps = path["vertices"]
            self.assertTrue(all(frozenset(step) in edges for step in zip(steps, steps[1:])))
            for vertex, query in ((steps[0], path["from"]), (steps[-1], path["to"])):
                for got, wanted in zip(result["graph"]["vertices"][vertex], problem["points"][query]):
                    self.assertAlmostEqual(float(got), float(Fraction(wanted)), 9)

    def test_cases(self):
        for name, case in CASES.items():
            with self.subTest(name):
                self.check(case["problem"], case["expect"])

    def test_a_change_of_coordinates_changes_nothing(self):
        rng = random.Random(1)
        for name in ("nested-circles", "four-ovals", "four-bar-linkage", "nested-spheres", "lemniscate", "acnode",
                     "hyperbola", "disc-cut-by-a-band", "spheres-touching"):
            with self.subTest(name):
                self.check(sheared(CASES[name]["problem"], rng), CASES[name]["expect"])

    def test_plane_sets_have_as_many_components_under_any_seed(self):
        rng = random.Random(2)
        for _ in range(12):
            constraints = [f"{polynomial(rng, ['x', 'y'], 3, 4)} {rng.choice(['=', '>=', '>', '!='])} 0"
                           for _ in range(rng.randint(1, 2))]
            with self.subTest(constraints):
                counts = [solve(roadmap(*constraints, seed=seed) | {"variables": ["x", "y"]})["components"]
                          for seed in (1, 2)]
                self.assertEqual(counts[0], counts[1])

    def test_the_recursions_go_through_different_dimensions(self):
        def dimensions(method):
            problem = CASES["two-4-spheres-divide_and_conquer"]["problem"]
            return solve(problem | {"options": {"method": method}})["dimensions"]

        self.assertEqual(dimensions("canny")[:2], [4, 3])
        halved = dimensions("divide_and_conquer")
        self.assertEqual(halved[:2], [4, 2])
        self.assertNotIn(3, halved)

    def test_touching_discs_are_joined_only_if_closed(self):
        for op, components in (("<=", 1), ("<", 2)):
            self.assertEqual(solve(roadmap(f"((x - 1)^2 + y^2 - 1)*((x + 1)^2 + y^2 - 1) {op} 0"))["components"],
                             components)

    def test_singular_plane_sets_are_decided(self):
        self.assertEqual(solve(roadmap("x^2*(3x + 2) != 0", "y^2 < 1"))["components"], 3)
        self.assertEqual(solve(roadmap("x^2 + y^2 < 5", "x^2 > 1", "(1 + 2x*y)^2 + (1 - 2x)^2 >= 0"))["components"], 2)

    def test_ovals_a_billionth_apart_are_two(self):
        self.assertEqual(solve(roadmap("(x^2 + y^2 - 1)*((x - 2 - 1/10^9)^2 + y^2 - 1) = 0"))["components"], 2)

    def test_a_graph_stays_strictly_inside(self):
        vertices = solve(roadmap("y - x^2 > 0", "1 - y > 0") | {"variables": ["x", "y"]})["graph"]["vertices"]
        self.assertTrue(vertices)
        self.assertTrue(all(float(x) ** 2 < float(y) < 1 for x, y in vertices))

    def test_named_methods_say_which_assumption_fails(self):
        for constraint, cause in (("x^2 + y^2 <= 1", "inequality"), ("x*y = 1", "unbounded"),
                                  ("(x^2 + y^2)^2 = x^2 - y^2", "singular")):
            for method in ("canny", "divide_and_conquer"):
                error = attempt(roadmap(constraint, method=method))["error"]
                self.assertEqual(error["code"], "assumption")
                self.assertIn(cause, error["detail"])

    def test_one_sample_point_in_each_component(self):
        ovals = "(x^2 - 1)^2 + (y^2 - 1)^2 - 9/16"
        points = solve({"kind": "sample_points", "constraints": [ovals], "options": {"one_per_component": True}})
        found = [coordinates(point) for point in points["points"]]
        self.assertEqual(sorted((p["x"] > 0, p["y"] > 0) for p in found),
                         [(False, False), (False, True), (True, False), (True, True)])
        self.assertTrue(all(abs(evaluate(ovals, p)) < Fraction(1, 10**20) for p in found))
