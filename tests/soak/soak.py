"""Sends jobs to a daemon on loopback while killing it and its workers. Every accepted job must end with the right
answer, and no retried request may make a second job."""

import argparse
import http.client
import os
import random
import signal
import sys
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction

from tests.support.programs import PATIENCE, Daemon, Json, encode, eventually

FLAGS = ("--workers", "2", "--threads", "1", "--max-queued", "0")
CLIENTS = 6


def radicand(n: int) -> int:
    """Every tenth job repeats an earlier one, so that the cache is under fire too."""
    return 2 + (n // 2 if n % 10 == 0 else n)


def problem(n: int) -> Json:
    """The digits make a job last long enough to be hit."""
    return {"kind": "solve", "name": str(n), "constraints": [f"x^2 = {radicand(n)}", "y = x + 1"],
            "options": {"digits": 2000}}


def is_right(n: int, result: Json) -> bool:
    boxes = sorted([[Fraction(end) for end in point["coordinates"][name]["interval"]] for name in "xy"]
                   for point in result["points"])
    tight = all(high - low < Fraction(1, 10**1990) for box in boxes for low, high in box)
    return tight and [x[0] > 0 for x, _ in boxes] == [False, True] and all(
        (x[0] ** 2 - radicand(n)) * (x[1] ** 2 - radicand(n)) <= 0 and y[0] <= x[1] + 1 and x[0] + 1 <= y[1]
        for x, y in boxes)


class Soak:
    def __init__(self, daemon: Daemon) -> None:
        self.daemon = daemon
        self.accepted: dict[int, str] = {}
        self.retried = 0  # jobs that lost their worker or their daemon

    def try_to_submit(self, n: int) -> str | None:
        with suppress(OSError, http.client.HTTPException):
            reply = self.daemon.call("POST", "/v1/jobs", encode(problem(n)), Idempotency_Key=str(n))
            assert reply.status in (201, 500), reply  # 500 where the process that checks it was killed
            return reply.headers.get("Location")
        return None

    def submit(self, n: int) -> None:
        self.accepted[n] = eventually(lambda: self.try_to_submit(n))

    def count_retries(self) -> None:
        self.retried += self.daemon.log.read_text().count("will run again")

    def kill_daemon(self) -> None:
        self.daemon.kill()
        self.count_retries()
        self.daemon.start(*FLAGS)

    def kill_workers(self) -> bool:
        """Whether there was one within a second."""
        for _ in range(1000):
            workers = self.daemon.children()
            for worker in workers:
                with suppress(ProcessLookupError):
                    os.kill(worker, signal.SIGKILL)
            if workers:
                return True
            time.sleep(0.001)
        return False

    def wreak_havoc(self, jobs: int, kills: int, rng: random.Random) -> None:
        """The kills are spread over the first nine tenths of the jobs, so that each finds work under way."""
        for kill in range(kills):
            eventually(lambda: len(self.accepted) >= 0.9 * jobs * (kill + 1) / kills)
            time.sleep(rng.uniform(0, 0.01))
            if kill % 2 == 0 or not self.kill_workers():
                self.kill_daemon()

    def stored_ids(self) -> list[str]:
        ids: list[str] = []
        page: Json = {"next": ""}
        while page["next"] is not None:
            page = self.daemon.get(f"/v1/jobs?limit=1000&cursor={page['next']}")
            ids += ["/v1/jobs/" + job["id"] for job in page["jobs"]]
        return ids

    def faults(self) -> list[str]:
        found = []
        for n, job in sorted(self.accepted.items()):
            ended = self.daemon.get(f"{job}?wait={PATIENCE - 10}")
            if ended["status"] != "succeeded" or not is_right(n, self.daemon.get(job + "/result")):
                found.append(f"job {n} has no right answer: {ended}")
        if sorted(self.stored_ids()) != sorted(self.accepted.values()):
            found.append("the stored jobs are not the accepted ones")
        self.count_retries()
        if not self.retried:
            found.append("no kill hit a running job, so nothing was shown")
        return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--kills", type=int, default=50)
    args = parser.parse_args()
    owner = unittest.TestCase()
    try:
        soak = Soak(Daemon(owner, *FLAGS))
        with ThreadPoolExecutor(CLIENTS) as clients:
            submissions = clients.map(soak.submit, range(args.jobs))
            try:
                soak.wreak_havoc(args.jobs, args.kills, random.Random(1))
                list(submissions)
            finally:
                clients.shutdown(wait=False, cancel_futures=True)
        faults = soak.faults()
        soak.daemon.stop()
    finally:
        owner.doCleanups()
    summary = f"{len(soak.accepted)} jobs, {args.kills} kills, {soak.retried} jobs run again, {len(faults)} faults"
    print(*faults, summary, sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
