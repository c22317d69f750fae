"""The benchmark problems, and for each the polynomial system that a peer is given."""

import itertools
import random
from dataclasses import dataclass
from typing import Any, Iterable

Monomial = tuple[int, ...]  # the indices of its variables, ascending, with repeats
Polynomial = dict[Monomial, int]


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    problem: dict[str, Any]
    peer_variables: list[str]
    peer_system: list[str]  # empty where the peer has nothing to compare


def total(terms: Iterable[tuple[Iterable[int], int]]) -> Polynomial:
    p: Polynomial = {}
    for variables, coefficient in terms:
        monomial = tuple(sorted(variables))
        p[monomial] = p.get(monomial, 0) + coefficient
    return {m: c for m, c in p.items() if c}


def derivative(p: Polynomial, v: int) -> Polynomial:
    return total((m[:m.index(v)] + m[m.index(v) + 1:], c * m.count(v)) for m, c in p.items() if v in m)


def names(count: int) -> list[str]:
    return [f"x{v + 1}" for v in range(count)]


def spell(p: Polynomial) -> str:
    def power(m: Monomial, v: int) -> str:
        return f"*x{v + 1}" + (f"^{m.count(v)}" if m.count(v) > 1 else "")

    return "".join(f"{c:+}" + "".join(power(m, v) for v in sorted(set(m))) for m, c in p.items()).lstrip("+")


def dense(rng: random.Random, n: int, degree: int) -> Polynomial:
    return total((m, rng.randint(-99, 99))
                 for d in range(degree + 1) for m in itertools.combinations_with_replacement(range(n), d))


def katsura(n: int) -> list[Polynomial]:
    span = range(1 - n, n)
    return [total([*(([abs(i)], 1) for i in span), ([], -1)])] + [
        total([*(([abs(i), abs(k - i)], 1) for i in span if abs(k - i) < n), ([k], -1)]) for k in range(n - 1)]


def eco(n: int) -> list[Polynomial]:
    return [total([([k, n - 1], 1), *(([i, i + k + 1, n - 1], 1) for i in range(n - k - 2)), ([], -k - 1)])
            for k in range(n - 1)] + [total([*(([i], 1) for i in range(n - 1)), ([], 1)])]


def cyclic(n: int) -> list[Polynomial]:
    return [total(([(i + j) % n for j in range(k)], 1) for i in range(n))
            for k in range(1, n)] + [total([(range(n), 1), ([], -1)])]


def noon(n: int) -> list[Polynomial]:
    return [total([*(([i, j, j], 10) for j in range(n) if j != i), ([i], -11), ([], 10)]) for i in range(n)]


def reimer(n: int) -> list[Polynomial]:
    return [total([*(([i] * d, 2 * (-1) ** i) for i in range(n)), ([], -1)]) for d in range(2, n + 2)]


def generic(n: int, degree: int) -> list[Polynomial]:
    rng = random.Random(100 * n + degree)
    return [dense(rng, n, degree) for _ in range(n)]


def solve_case(name: str, system: list[Polynomial], family: str = "solve") -> Case:
    equations, variables = [spell(p) for p in system], names(len(system))
    return Case(name, family, {"kind": "solve", "variables": variables, "constraints": equations}, variables, equations)


def make_definite(p: Polynomial, n: int, degree: int) -> Polynomial:
    """Makes the pure powers outweigh the other terms of the top form, and the value at 0 negative."""
    weight = [sum(abs(c) for m, c in p.items() if len(m) == degree and v in m) for v in range(n)]
    return total([*p.items(), *(([v] * degree, weight[v]) for v in range(n)), ([], -5000)])


def attained_case(n: int, objective_degree: int, degree: int, count: int) -> Case:
    """Dense, with a coercive objective or a bounded set. The peer gets the Lagrange system."""
    rng = random.Random(f"{n}-{objective_degree}-{degree}-{count}")
    objective, equations = dense(rng, n, objective_degree), [dense(rng, n, degree) for _ in range(count)]
    if objective_degree == 2:
        objective = make_definite(objective, n, 2)
    else:
        equations[0] = make_definite(equations[0], n, degree)
    multiples = [(m + (n + k,), c) for k, h in enumerate(equations) for m, c in h.items()]
    lagrangian = total([*objective.items(), *multiples])
    problem = {"kind": "optimize", "variables": names(n), "minimize": spell(objective),
               "constraints": [spell(h) for h in equations]}
    return Case(f"attained-{n}-{objective_degree}-{degree}-{count}", "optimize", problem,
                names(n + count)[n:] + names(n),
                [spell(p) for p in equations + [derivative(lagrangian, v) for v in range(n)]])


def squares_case(n: int) -> Case:
    """The isolated points of a sum of n squares of quadrics, given expanded."""
    quartic = total((a + b, c * d) for q in generic(n, 2) for a, c in q.items() for b, d in q.items())
    problem = {"kind": "isolated_points", "variables": names(n), "constraints": [spell(quartic)]}
    return Case(f"squares-{n}", "isolated", problem, [], [])


def roadmap_case(dimension: int, method: str) -> Case:
    """Two components, on one irreducible hypersurface."""
    first, *others = names(dimension + 1)
    equation = f"({first}^2 - 2)^2 + " + " + ".join(f"{k}*{name}^2" for k, name in enumerate(others, 1)) + " = 1"
    problem = {"kind": "roadmap", "constraints": [equation], "options": {"method": method}}
    return Case(f"blobs-{dimension}-{method}", "roadmap", problem, [], [])


def all_cases() -> list[Case]:
    shapes = [(8, 2, 2, 1), (16, 2, 2, 1), (32, 2, 2, 1), (7, 2, 2, 2), (9, 2, 2, 2), (11, 2, 2, 2), (5, 2, 3, 1),
              (6, 2, 3, 1), (7, 2, 3, 1), (4, 2, 3, 2), (5, 2, 3, 2), (4, 3, 4, 1), (5, 1, 4, 1), (4, 1, 4, 2)]
    return [
        *(solve_case(f"katsura-{n}", katsura(n)) for n in (9, 10, 11)),
        *(solve_case(f"eco-{n}", eco(n)) for n in (10, 11, 12)),
        solve_case("cyclic-7", cyclic(7)), solve_case("noon-6", noon(6)), solve_case("reimer-6", reimer(6)),
        *(solve_case(f"quadrics-{n}", generic(n, 2)) for n in (8, 9)),
        solve_case("cubics-5", generic(5, 3)), solve_case("quartics-4", generic(4, 4)),
        *(attained_case(*shape) for shape in shapes),
        *(squares_case(n) for n in range(4, 9)),
        *(roadmap_case(dimension, method) for dimension in range(2, 9) for method in ("canny", "divide_and_conquer")),
        *(solve_case(f"growth-katsura-{n}", katsura(n), "growth") for n in range(8, 16)),
    ]
