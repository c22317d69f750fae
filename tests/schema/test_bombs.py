"""Input that would be ruinous to expand is refused within 256 MiB, wherever its fault lies."""

import json
import resource
import unittest

from tests.support.programs import SANITIZED, realgeo

COSTLY = "(a+b+c+d+e+f+g+h+1)^18"  # allowed: 1.6 million terms
FULL = (1 << 24) - 200 if not SANITIZED else 1 << 21


def filled(piece, end):
    return piece * (FULL // len(piece)) + end


def constraints(*texts):
    return {"kind": "solve", "constraints": list(texts)}


BOMBS = {
    "many terms": ("limit", lambda: constraints("+".join([COSTLY] * 1000))),
    "many constraints": ("limit", lambda: constraints(*[COSTLY] * 1000)),
    "many factors": ("limit", lambda: constraints("".join(f"(x{i}+1)" for i in range(200)))),
    "many large numbers": ("limit", lambda: constraints(filled("9^300000+", "x"))),
    "many large divisors": ("limit", lambda: constraints(filled("x/(9^300000+1)+", "x"))),
    "many large exponents": ("limit", lambda: constraints(filled("x^(9^300000-9^300000)+", "x"))),
    "many denominators": ("limit", lambda: constraints("+".join(f"x/{n}" for n in range(1, 900000)))),
    "many tiny decimals": ("limit", lambda: constraints(filled("1e-300000+", "x"))),
    "many relations": ("limit", lambda: constraints(filled("x<", "x"))),
    "large and long": ("limit", lambda: constraints("(9^99 x + 7^99 y + 1)^1900")),
    "tower": ("limit", lambda: constraints("x^9^9^9^9")),
    "long tower": ("limit", lambda: constraints(filled("1^", "1"))),
    "long number": ("limit", lambda: constraints(filled("7", ""))),
    "long name": ("limit", lambda: constraints(filled("x", ""))),
    "long product": ("limit", lambda: constraints(filled("9*", "x"))),
    "long signs": ("syntax", lambda: constraints(filled("-", ""))),
    "syntax after a long sum": ("syntax", lambda: constraints(filled("2x+", ")"))),
    "zero after a long sum": ("not_polynomial", lambda: constraints(filled("x+", "1/0"))),
    "zero after costly input": ("not_polynomial", lambda: constraints(COSTLY, "x/(2-2)")),
    "asymmetry in costly input": ("invalid_problem", lambda: {
        "kind": "lmi", "parameters": list("abcdefgh"), "matrix": [[COSTLY, "x"], ["y", "1"]]}),
    "point off a costly set": ("invalid_problem", lambda: {
        "kind": "roadmap", "constraints": COSTLY, "points": [[0] * 8]}),
    "many JSON values": ("limit", lambda: b"[" + filled(b"{},", b"1]")),
    "many lines": ("limit", lambda: b"solve" + filled(b"\nx", b"")),
    "many sections": ("syntax", lambda: b"solve" + filled(b" s.t.", b" $")),
    "many rows": ("limit", lambda: b"lmi" + filled(b"[1]", b"")),
    "many polynomials for msolve": ("limit", lambda: b"x\n0\n" + filled(b"x,", b"x")),
    "long text in a code page": ("syntax", lambda: b"solve " + filled(b"\x96", b"")),
    "deep JSON": ("limit", lambda: b"[" * 100000),
    "large body": ("limit", lambda: b" " * ((1 << 24) + 1)),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (256 << 20, 256 << 20))


class Bombs(unittest.TestCase):
    def test_refused(self):
        for name, (code, make) in BOMBS.items():
            with self.subTest(name):
                done = realgeo("solve", "--json", "-", stdin=make(), preexec_fn=None if SANITIZED else cap)
                self.assertEqual((done.returncode, json.loads(done.stdout)["error"]["code"]), (2, code))

    def test_long_sum_is_solved(self):
        count = FULL // len("0.5x+")
        done = realgeo("solve", "--json", "-", stdin=constraints("0.5x+" * count + f"0 = {count}"))
        self.assertEqual(float(json.loads(done.stdout)["points"][0]["coordinates"]["x"]["approx"]), 2)
