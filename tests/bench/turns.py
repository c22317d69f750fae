"""Times commands in short turns, each stopped while another runs, so that all meet the same drift of a shared host."""

import os
import select
import signal
import subprocess
import time
from contextlib import ExitStack, closing
from dataclasses import dataclass

TURN_SECONDS = 0.25  # long against refilling the caches, short against the drift


@dataclass(frozen=True)
class Entrant:
    command: list[str]
    threads: int = 1
    copies: int = 1  # that run at once


class Paused:
    """A process that runs only when it is told to."""

    def __init__(self, command: list[str]) -> None:
        self.process = subprocess.Popen(["sh", "-c", 'kill -STOP $$; exec "$@"', "sh", *command],
                                        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.ended = os.pidfd_open(self.process.pid)
        self.await_stop()

    def await_stop(self) -> None:
        os.waitid(os.P_PID, self.process.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.ended)


def take_turn(copies: list[Paused], threads: int, turn: int) -> float:
    """Runs the copies until the turn or one of them ends, and returns the time that it took."""
    cores = sorted(os.sched_getaffinity(0))
    for place, copy in enumerate(copies):
        if threads == 1:  # cores differ in speed, so a single thread visits them all
            os.sched_setaffinity(copy.process.pid, {cores[(turn + place) % len(cores)]})
    start = time.monotonic()
    for copy in copies:
        os.kill(copy.process.pid, signal.SIGCONT)
    select.select([copy.ended for copy in copies], [], [], TURN_SECONDS)
    for copy in copies:
        os.kill(copy.process.pid, signal.SIGSTOP)
    for copy in copies:
        copy.await_stop()
    return time.monotonic() - start


def time_in_turns(entrants: list[Entrant], limit: float) -> list[float]:
    """Each one's wall time, as a mean over its copies. Raises TimeoutError and CalledProcessError.

    All turns are equally long, so that they cost everyone the same share. Fewer threads get more of them."""
    most = max(e.threads for e in entrants)
    order = [i for k in range(most) for i, e in enumerate(entrants) if k < most // e.threads]
    seconds = [0.0] * len(entrants)
    turns = [0] * len(entrants)
    with ExitStack() as stack:
        running = [[stack.enter_context(closing(Paused(e.command))) for _ in range(e.copies)] for e in entrants]
        while any(running):
            for i in filter(lambda i: running[i], order):
                share = len(running[i]) / entrants[i].copies
                seconds[i] += share * take_turn(running[i], entrants[i].threads, turns[i])
                turns[i] += 1
                for copy in running[i]:
                    if status := copy.process.poll():
                        raise subprocess.CalledProcessError(status, entrants[i].command)
                running[i] = [copy for copy in running[i] if copy.process.returncode is None]
            if max(seconds) > limit:
                raise TimeoutError
    return seconds
