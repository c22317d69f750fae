"""Work that is not done twice: stored answers, repeated requests, and liftings that resume."""

import os
import signal
import time
import unittest
from concurrent.futures import ThreadPoolExecutor

from tests.server.contract import CheckedDaemon as Daemon
from tests.support.programs import SANITIZED, TRIVIAL, encode, eventually, katsura, numbered, realgeo

CIRCLE = {"kind": "solve", "constraints": ["x^2 + y^2 = 1", "x = y", "x > 0"]}
DISC = {"kind": "optimize", "minimize": "x + y", "constraints": ["x^2 + y^2 <= 1", "x <= 5"]}


class Cache(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self, "--workers", "1")

    def is_cached(self, problem):
        job = self.daemon.finish(self.daemon.submit(problem))
        self.assertEqual(job["status"], "succeeded", job)
        return job["cached"]

    def test_any_spelling_comes_from_the_store_and_outlives_the_original(self):
        original = self.daemon.submit(CIRCLE)
        summary = self.daemon.finish(original)["summary"]
        result = self.daemon.get(original + "/result")
        self.daemon.start_endless()  # so no worker is free
        respelt = {"kind": "SOLVE", "name": "again", "variables": ["x", "y"], "options": {"digits": 30, "threads": 1},
                   "constraints": "0 < 2x; y − x; 0.5 x² + y**2/2 == 1/2"}
        reply = self.daemon.call("POST", "/v1/jobs", encode(respelt))
        self.assertEqual([reply.json[key] for key in ("status", "cached", "name", "summary")],
                         ["succeeded", True, "again", summary])
        self.daemon.call("DELETE", original)
        self.assertEqual(self.daemon.get(reply.headers["Location"] + "/result"), result)
        self.assertEqual(self.daemon.get(reply.headers["Location"] + "/problem"), respelt)

    def test_whatever_may_change_the_result_is_solved_afresh(self):
        circle = CIRCLE["constraints"]
        variants = [
            CIRCLE, CIRCLE | {"kind": "sample_points"}, CIRCLE | {"variables": ["y", "x"]},
            CIRCLE | {"kind": "sample_points", "options": {"one_per_component": True}},
            CIRCLE | {"constraints": [text.replace("y", "z") for text in circle]},
            *(CIRCLE | {"constraints": circle[:2] + [last]} for last in ("x < 0", "x >= 0", "x != 0")),
            CIRCLE | {"options": {"digits": 31}}, CIRCLE | {"options": {"seed": 2}},
            numbered(1), numbered(2**61), numbered(2**64 + 1),
            DISC, DISC | {"minimize": "2x + 2y"}, DISC | {"minimize": None, "maximize": "x + y"},
            DISC | {"options": {"method": "polar"}}, DISC | {"options": {"method": "fritz_john"}},
            DISC | {"options": {"method": "fritz_john", "system": "kkt"}},
            # These two change `active` and `multipliers`.
            DISC | {"constraints": DISC["constraints"][::-1]}, DISC | {"constraints": ["2x^2 + 2y^2 <= 2", "x <= 5"]},
        ]
        # With one seed for all, since a derived one would tell most of them apart by itself.
        variants = [problem | {"options": {"seed": 1} | problem.get("options", {})} for problem in variants]
        self.assertEqual([problem for problem in variants if self.is_cached(problem)], [])
        self.assertEqual([problem for problem in variants if not self.is_cached(problem)], [])

    def test_nothing_comes_from_another_users_jobs(self):
        for user in ("first", "second"):
            self.daemon.token = self.daemon.create_token(user)
            self.assertEqual([self.is_cached(CIRCLE), self.is_cached(CIRCLE)], [False, True])

    def test_twins_in_the_queue_are_solved_once(self):
        hog, _ = self.daemon.start_endless()
        twins = [self.daemon.submit(CIRCLE) for _ in range(3)]
        self.daemon.call("POST", hog + "/cancel")
        self.assertEqual([self.daemon.finish(job)["cached"] for job in twins], [False, True, True])


class Idempotency(unittest.TestCase):
    def test_key_gives_one_job_for_each_user(self):
        daemon = Daemon(self)
        daemon.token = daemon.create_token("first")

        def post(problem=TRIVIAL, key="'; --"):
            return daemon.call("POST", "/v1/jobs", encode(problem), Idempotency_Key=key)

        with ThreadPoolExecutor(6) as clients:
            replies = list(clients.map(post, [TRIVIAL] * 6))
        daemon.kill()
        daemon.start()
        replies.append(post())
        self.assertEqual({(reply.status, reply.json["id"]) for reply in replies}, {(201, replies[0].json["id"])})
        self.assertEqual([reply.headers["Idempotent-Replayed"] for reply in replies].count("true"), 6)
        self.assertEqual((post(numbered(1)).status, post(key="k" * 256).status), (422, 400))
        self.assertEqual(len(daemon.get("/v1/jobs")["jobs"]), 1)
        daemon.token = daemon.create_token("second")
        self.assertEqual(post().json["owner"], "second")


class Resuming(unittest.TestCase):
    def test_lifting_resumes_after_a_kill(self):
        problem = katsura(8, digits=5)
        daemon = Daemon(self, env=os.environ | {"REALGEO_KERNEL": "portable"})
        job = daemon.submit(problem)
        journal = daemon.data / "journals" / job.rpartition("/")[2]
        (worker,) = eventually(daemon.children)

        def stutter():
            """Only slow batches are kept, and pauses make them slow on any machine. Once the file is there, one more
            turn completes its first record."""
            has_begun = journal.exists()
            os.kill(worker, signal.SIGCONT)
            time.sleep(0.05 if SANITIZED and not has_begun else 0.01)
            os.kill(worker, signal.SIGSTOP)
            time.sleep(0.11)
            return has_begun and journal.stat().st_size > 1000

        eventually(stutter)
        daemon.kill()
        with journal.open("ab") as file:
            file.write(b"torn" * 50)
        daemon.start()
        self.assertEqual(daemon.finish(job)["status"], "succeeded")
        self.assertGreater(daemon.logged("job")[0]["resumed_batches"], 0)
        uninterrupted = realgeo("solve", "--json", "-", stdin=problem).stdout
        self.assertEqual(daemon.call("GET", job + "/result").body, uninterrupted)
        self.assertFalse(journal.exists())
