"""Has z3 check realgeo's answers to random optimization problems. Exits 1 on a disagreement or a failure."""

import argparse
import ast
import json
import random
import subprocess
import sys
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.support.random_problems import Json, RandomProblem  # noqa: E402

Claim = tuple[str, str]  # an assertion to add to the constraints, and what z3 must say


def smt(text: str) -> str:
    def convert(node: ast.expr) -> str:
        if isinstance(node, ast.UnaryOp):
            return f"(- {convert(node.operand)})"
        if not isinstance(node, ast.BinOp):
            return ast.unparse(node)
        if isinstance(node.op, ast.Pow):
            return "(* 1 " + " ".join([convert(node.left)] * int(ast.unparse(node.right))) + ")"
        symbol = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}[type(node.op)]
        return f"({symbol} {convert(node.left)} {convert(node.right)})"

    return convert(ast.parse(text.replace("^", "**"), mode="eval").body)


def within(name: str, number: Json) -> str:
    lo, hi = number["interval"]
    return f"(<= {smt(lo)} {name} {smt(hi)})"


def claims(objective: str, result: Json) -> list[Claim]:
    if result["outcome"] == "infeasible":
        return [("true", "unsat")]
    if result["outcome"] == "unbounded":
        return [(f"(< {objective} (- 1000000000))", "sat")]
    minimal = "0"
    for coefficient in reversed(result["value"]["polynomial"]):
        minimal = f"(+ {smt(coefficient)} (* v {minimal}))"
    value = f"(= {minimal} 0) {within('v', result['value'])}"
    if result["outcome"] == "not_attained":
        near = smt(str(Fraction(result["value"]["interval"][1]).limit_denominator(10**9) + Fraction(1, 10**6)))
        return [(f"(and {value} (<= {objective} v))", "unsat"), (f"(< {objective} {near})", "sat")]
    boxes = ["(and " + " ".join(within(*item) for item in point["coordinates"].items()) + ")"
             for point in result["points"]]
    return [(f"(and {value} (< {objective} v))", "unsat"),
            *((f"(and {value} (= {objective} v) {box})", "sat") for box in boxes),
            (f"(and {value} (= {objective} v) (not (or {' '.join(boxes)})))",
             "unsat" if result["all_points"] else "sat")]


def ask_z3(problem: RandomProblem, assertion: str, seconds: int) -> str:
    lines = [f"(declare-const {name} Real)" for name in ["v", *problem.names]]
    lines += [f"(assert ({'distinct' if op == '!=' else op} {smt(p)} 0))" for p, op in problem.constraints]
    script = "\n".join([*lines, f"(assert {assertion})", "(check-sat-using qfnra-nlsat)"])
    reply = subprocess.run(["z3", "-in", f"-T:{seconds}"], input=script, capture_output=True, text=True).stdout.strip()
    assert reply in ("sat", "unsat", "timeout", "unknown"), reply
    return reply


def judge(problem: RandomProblem, args: argparse.Namespace) -> str:
    try:
        done = subprocess.run([args.program, "solve", "--json", "-"], input=json.dumps(problem.to_json()),
                              capture_output=True, text=True, timeout=60)
    except subprocess.TimeoutExpired:
        return "failed"
    if done.returncode != 0:
        return "failed"
    result = json.loads(done.stdout)
    replies = [(ask_z3(problem, assertion, args.seconds), wanted)
               for assertion, wanted in claims(smt(problem.objective), result)]
    if any(reply in ("sat", "unsat") and reply != wanted for reply, wanted in replies):
        return "disagreed"
    return f"agreed, {result['outcome']}" if all(reply == wanted for reply, wanted in replies) else "z3 undecided"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/realgeo")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="default: a fresh one")
    parser.add_argument("--seconds", type=int, default=5, help="time allowed for one z3 query")
    args = parser.parse_args()
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(10000)
    print(f"seed {args.seed}", flush=True)
    verdicts: Counter[str] = Counter()
    start = time.monotonic()
    for seed in range(args.seed, args.seed + args.count):
        problem = RandomProblem(seed)
        verdict = judge(problem, args)
        verdicts[verdict] += 1
        if verdict in ("failed", "disagreed"):
            print(f"{verdict}: {json.dumps(problem.to_json())}", flush=True)
    for verdict, count in sorted(verdicts.items()):
        print(f"{count:5} {verdict}")
    print(f"in {time.monotonic() - start:.0f} s")
    return 1 if verdicts["failed"] or verdicts["disagreed"] else 0


if __name__ == "__main__":
    sys.exit(main())
