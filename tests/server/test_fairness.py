"""Whose job runs next, what one user may hold, and connections that take too long."""

import select
import socket
import unittest

from tests.server.contract import CheckedDaemon as Daemon
from tests.support.programs import PATIENCE, TRIVIAL, encode, endless, eventually, numbered


class Fairness(unittest.TestCase):
    def start(self, *flags):
        self.daemon = Daemon(self, *flags)
        self.tokens = {user: self.daemon.create_token(user, "--admin") for user in ("heavy", "light", "other")}

    def acting(self, user):
        self.daemon.token = self.tokens[user]
        return self.daemon

    def test_next_worker_goes_to_whoever_has_had_least_even_after_a_deletion_and_a_restart(self):
        self.start("--workers", "1")
        hog, _ = self.acting("heavy").start_endless()
        heavy = [self.acting("heavy").submit(endless(seed=n)) for n in range(3)]
        self.assertEqual([self.daemon.get(job)["queue_position"] for job in [hog, *heavy]], [None, 1, 2, 3])
        light = self.acting("light").submit(endless())
        self.assertEqual([self.daemon.get(job)["queue_position"] for job in [light, *heavy]], [1, 2, 3, 4])
        self.daemon.call("DELETE", hog)
        eventually(lambda: self.daemon.get(light)["status"] == "running")
        self.daemon.stop()
        self.daemon.start("--workers", "1")
        self.assertEqual([self.daemon.get(job)["status"] for job in (light, heavy[0])], ["running", "queued"])

    def test_workers_that_fall_free_together_are_shared(self):
        self.start("--workers", "1")
        jobs = [self.acting(user).submit(endless(seed=n)) for user in self.tokens for n in range(3)]
        self.daemon.stop()
        self.daemon.start("--workers", "3")
        self.assertEqual([self.daemon.get(job)["status"] for job in jobs], ["running", "queued", "queued"] * 3)

    def test_cap_on_queued_jobs(self):
        self.start("--workers", "1", "--max-queued", "2")
        self.acting("heavy").start_endless()
        queued = [self.daemon.submit(numbered(n)) for n in range(2)]
        reply = self.daemon.call("POST", "/v1/jobs", encode(TRIVIAL))
        self.assertEqual((reply.status, reply.json["code"]), (429, "too_many_jobs"))
        self.acting("light").submit(TRIVIAL)
        self.acting("heavy").call("POST", queued[0] + "/cancel")
        self.daemon.submit(TRIVIAL)

    def test_cap_on_stored_bytes_counts_problems_and_results(self):
        self.start("--max-stored", "1")
        padded = encode(TRIVIAL).ljust(700_000)
        wordy = self.acting("heavy").submit(TRIVIAL | {"options": {"digits": 100_000}})
        self.daemon.finish(wordy)
        reply = self.daemon.call("POST", "/v1/jobs", padded)
        self.assertEqual((reply.status, reply.json["code"]), (507, "storage_full"))
        self.acting("light").submit(padded)
        self.assertEqual(self.daemon.call("POST", "/v1/jobs", padded).status, 507)
        self.acting("heavy").call("DELETE", wordy)
        self.daemon.submit(padded)


class Connections(unittest.TestCase):
    def test_idle_and_dripping_clients_are_dropped_but_one_that_waits_is_not(self):
        daemon = Daemon(self, "--idle-timeout", "1")
        job, _ = daemon.start_endless()
        waiting = daemon.send("GET", job + "?wait=1000")
        for start, drip in [(b"", b""), (b"GET /healthz HTTP/1.1\r\nPadding: ", b"x"),
                            (b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999\r\n\r\n", b" ")]:
            with socket.create_connection(("127.0.0.1", daemon.port), PATIENCE) as client:
                client.sendall(start)

                def dropped():
                    try:
                        client.sendall(drip)
                        return select.select([client], [], [], 0.2)[0] and client.recv(1) == b""
                    except ConnectionError:
                        return True

                eventually(dropped)
        daemon.call("POST", job + "/cancel")
        self.assertEqual(daemon.receive(waiting).json["status"], "cancelled")
