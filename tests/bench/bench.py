"""Times realgeo beside msolve, one after the other on each case, and prints a Markdown table."""

import argparse
import fnmatch
import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.bench.families import Case, all_cases  # noqa: E402

DEFAULT_FAMILIES = ["solve", "optimize", "isolated", "roadmap"]


@dataclass(frozen=True)
class Measure:
    seconds: float
    mebibytes: float


def measure(command: list[str], output: Path, limit: float) -> Measure | None:
    """Wall time and peak resident memory, or None if the command fails or runs out of time."""
    with output.open("wb") as out:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=out, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        timer.cancel()
    process.returncode = status
    return Measure(seconds, usage.ru_maxrss / 1024) if status == 0 else None


def run_ours(case: Case, threads: int, args: argparse.Namespace, scratch: Path) -> Measure | None:
    path = scratch / "problem.json"
    path.write_text(json.dumps(case.problem | {"options": case.problem.get("options", {}) | {"threads": threads}}))
    return measure([args.program, "solve", "--json", str(path)], scratch / "result.json", args.seconds)


def run_peer(case: Case, args: argparse.Namespace, scratch: Path) -> Measure | None:
    path = scratch / "system.ms"
    path.write_text(",".join(case.peer_variables) + "\n0\n" + ",\n".join(case.peer_system) + "\n")
    return measure([args.msolve, "-P", "1", "-t", "1", "-f", str(path)], scratch / "result.ms", args.seconds)


def cells(m: Measure | None) -> list[str]:
    return [f"{m.seconds:.2f}", f"{m.mebibytes:.0f}"] if m else ["none", ""]


def print_row(row: list[str]) -> None:
    print(f"| {row[0]:<34}" + "".join(f"|{cell:>11} " for cell in row[1:]) + "|", flush=True)


def run_family(cases: list[Case], args: argparse.Namespace, scratch: Path) -> bool:
    with_peer = bool(args.msolve and cases[0].peer_system)
    header = [cases[0].family, "ours, s", "MiB"] + ["msolve, s", "MiB", "ratio"] * with_peer
    header += ["2 threads", "gain"] * args.two_threads
    print_row(header)
    print_row(["---"] + ["---:"] * (len(header) - 1))
    ratios, complete = [], True
    for case in cases:
        ours = run_ours(case, 1, args, scratch)
        complete &= ours is not None
        row = [case.name, *cells(ours)]
        if with_peer:
            peer = run_peer(case, args, scratch)
            ratios += [peer.seconds / ours.seconds] if ours and peer else []
            row += [*cells(peer), f"{ratios[-1]:.1f}" if ours and peer else ""]
        if args.two_threads:
            two = run_ours(case, 2, args, scratch)
            row += [cells(two)[0], f"{ours.seconds / two.seconds:.2f}" if ours and two else ""]
        print_row(row)
    if ratios:
        print(f"\nGeometric mean of msolve's time over ours: {statistics.geometric_mean(ratios):.2f}, "
              f"on {len(ratios)} of {len(cases)} cases.")
    print()
    return complete


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/realgeo")
    parser.add_argument("--msolve", default="", help="the peer's executable; without it, only our times")
    parser.add_argument("--family", action="append", choices=[*DEFAULT_FAMILIES, "growth"])
    parser.add_argument("--only", default="*", help="a glob on case names")
    parser.add_argument("--seconds", type=float, default=600, help="time allowed for one run")
    parser.add_argument("--two-threads", action="store_true", help="also time ours on two threads")
    args = parser.parse_args()
    if args.msolve and not os.access(args.msolve, os.X_OK):
        parser.error(f"{args.msolve} is not an executable file")
    chosen = [case for case in all_cases() if fnmatch.fnmatch(case.name, args.only)]
    families = [[case for case in chosen if case.family == name] for name in args.family or DEFAULT_FAMILIES]
    with tempfile.TemporaryDirectory() as scratch:
        done = [run_family(cases, args, Path(scratch)) for cases in families if cases]
    return 0 if done and all(done) else 1


if __name__ == "__main__":
    sys.exit(main())
