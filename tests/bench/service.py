"""Measures a daemon under load on loopback, with tokens on, and compares each figure with its target."""

import argparse
import http.client
import re
import resource
import sqlite3
import statistics
import subprocess
import sys
import time
import unittest
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from tests.support.programs import PATIENCE, Daemon, encode, eventually, katsura, numbered

FLAGS = ("--workers", "2", "--threads", "1")
WAITING_CLIENTS = 1000
LISTINGS = ("", "?status=succeeded&kind=solve", "?status=failed", "?cursor=5000")

# Copies of a real job's row, for thirty users. Sending them all would measure nothing but the disk.
FILL = """
    WITH RECURSIVE numbers(n) AS (SELECT (SELECT count(*) FROM jobs) UNION ALL SELECT n + 1 FROM numbers LIMIT ?)
    INSERT INTO jobs (id, owner, fingerprint, status, kind, created_at, started_at, finished_at, summary, cpu_seconds,
                      peak_memory, bytes)
    SELECT lower(hex(randomblob(12))), 'user' || (n % 30), hex(randomblob(32)), status, kind, created_at, started_at,
           finished_at, summary, cpu_seconds, peak_memory, bytes
    FROM numbers, jobs WHERE sequence = 1
"""


def fill(daemon: Daemon, total: int) -> None:
    with closing(sqlite3.connect(daemon.data / "realgeo.db")) as database, database:
        database.execute(FILL, (total - database.execute("SELECT count(*) FROM jobs").fetchone()[0],))
        database.execute("INSERT OR IGNORE INTO problems SELECT sequence, ? FROM jobs", (encode(numbered(0)),))


def median_ms(action: Callable[[int], object], repeats: int) -> float:
    times = []
    for n in range(repeats):
        start = time.perf_counter()
        action(n)
        times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def round_trip(daemon: Daemon, n: int) -> None:
    job = daemon.call("POST", "/v1/jobs?wait=100", encode(numbered(n))).json
    assert job["status"] == "succeeded" and not job["cached"], job
    daemon.get(f"/v1/jobs/{job['id']}/result")


def listing_ms(daemon: Daemon, tokens: list[str]) -> list[float]:
    def page(query: str, token: str) -> None:
        assert daemon.call("GET", "/v1/jobs" + query, Authorization=f"Bearer {token}").status == 200

    return [median_ms(lambda _: page(query, token), 200) for token in tokens for query in LISTINGS]


def poll(daemon: Daemon, seconds: int) -> tuple[float, float]:
    """Requests a second, and their 99th percentile in ms, over random jobs."""
    with closing(sqlite3.connect(daemon.data / "realgeo.db")) as database:
        ids = [row[0] for row in database.execute("SELECT id FROM jobs WHERE owner = 'user0'")]
    script = daemon.folder / "poll.lua"
    script.write_text("ids = {'" + "', '".join(ids) + "'}\n"
                      "function request() return wrk.format('GET', '/v1/jobs/' .. ids[math.random(#ids)]) end\n"
                      "function done(_, latency) print('p99 ' .. latency:percentile(99) / 1000) end\n")
    report = subprocess.run(["wrk", "-t1", "-c16", f"-d{seconds}", "-s", script, "-H",
                             f"Authorization: Bearer {daemon.token}", f"http://127.0.0.1:{daemon.port}"],
                            check=True, capture_output=True, text=True, timeout=seconds + PATIENCE).stdout
    assert "Non-2xx" not in report and "errors" not in report, report
    rate, p99 = re.findall(r"^(?:Requests/sec:|p99) +(\S+)", report, re.MULTILINE)
    return float(rate), float(p99)


def report(name: str, value: float, target: float, at_least: bool = False) -> bool:
    met = value >= target if at_least else value < target
    print(f"{name:<44}{value:10.2f}   target {'>=' if at_least else '<'} {target:<6}{'' if met else 'MISSED'}")
    return met


def measure(daemon: Daemon, seconds: int) -> bool:
    daemon.token = daemon.create_token("user0")
    tokens = [daemon.token, daemon.create_token("operator", "--admin")]
    trip = median_ms(lambda n: round_trip(daemon, n), 100)
    busy = [daemon.submit(katsura(17, seed=n)) for n in range(2)]
    waiting: list[http.client.HTTPConnection] = [daemon.send("GET", busy[n % 2] + "?wait=3600")
                                                 for n in range(WAITING_CLIENTS)]
    fill(daemon, 10_000)
    few = listing_ms(daemon, tokens)
    fill(daemon, 100_000)
    many = listing_ms(daemon, tokens)
    rate, p99 = poll(daemon, seconds)
    assert [daemon.get(job)["status"] for job in busy] == ["running"] * 2
    eventually(lambda: f"realgeo_http_connections {len(waiting) + 1}\n".encode() in daemon.call("GET", "/metrics").body)
    peak_kib = int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{daemon.process.pid}/status").read_text())[0])
    return all([report("round trip of a trivial job, median ms", trip, 25),
                report("polls a second", rate, 5000, at_least=True),
                report("99th percentile of a poll, ms", p99, 20),
                report("the daemon's peak memory, MiB", peak_kib / 1024, 100),
                report("listing at 100,000 / 10,000 jobs, worst", max(b / a for a, b in zip(few, many)), 2)])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=10, help="of polling")
    args = parser.parse_args()
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    owner = unittest.TestCase()
    try:
        return 0 if measure(Daemon(owner, *FLAGS), args.seconds) else 1
    finally:
        owner.doCleanups()


if __name__ == "__main__":
    sys.exit(main())
