"""The routes, on a daemon that is left in peace."""

import json
import socket
import unittest

from tests.server.contract import CheckedDaemon as Daemon
from tests.support.programs import PATIENCE, TRIVIAL, encode, endless, eventually, is_alive, realgeo

NO_JOB = "/v1/jobs/" + "0" * 24


class Routes(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self, "--workers", "1", "--limit", "body_mib=1")

    def assert_error(self, reply, status, code, mentions=""):
        self.assertEqual((reply.status, reply.json["status"], reply.json["code"]), (status, status, code))
        self.assertEqual(reply.headers["Content-Type"], "application/problem+json")
        self.assertTrue(reply.json["title"])
        self.assertIn(mentions, reply.json["detail"])

    def listed(self, query=""):
        return ["/v1/jobs/" + job["id"] for job in self.daemon.get("/v1/jobs" + query)["jobs"]]

    def test_health(self):
        self.assertEqual(self.daemon.get("/healthz"), {"status": "ok"})
        self.assertEqual(self.daemon.call("HEAD", "/healthz").status, 200)

    def test_submit_and_wait_under_curls_content_type(self):
        reply = self.daemon.call("POST", "/v1/jobs?wait=100", encode(TRIVIAL | {"name": "root"}),
                                 Content_Type="application/x-www-form-urlencoded")
        job = reply.json
        self.assertEqual((reply.status, reply.headers["Location"]), (201, "/v1/jobs/" + job["id"]))
        expected = {"name": "root", "kind": "solve", "owner": None, "status": "succeeded", "error": None,
                    "cached": False, "progress": {"stage": "succeeded", "fraction": 1}}
        self.assertEqual({key: job[key] for key in expected}, expected)
        self.assertRegex(job["created_at"], r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$")
        self.assertTrue(job["created_at"] <= job["started_at"] <= job["finished_at"])
        self.assertGreater(job["usage"]["cpu_seconds"], 0)
        self.assertGreater(job["usage"]["peak_memory"], 1 << 20)
        self.assertEqual(job["summary"], self.daemon.get(reply.headers["Location"] + "/result")["summary"])

    def test_result_is_stored_whole(self):
        problem = {"kind": "solve", "constraints": ["x^2 = 7^20001", "y = x + 1"], "options": {"digits": 5000}}
        job = self.daemon.submit(problem)
        self.daemon.finish(job)
        stored = self.daemon.call("GET", job + "/result?format=json").body
        self.assertEqual(stored, realgeo("solve", "--json", "-", stdin=problem).stdout)
        self.assertGreater(len(json.dumps(json.loads(stored)["parametrizations"])), 16000)

    def test_problem_comes_back_as_sent(self):
        sent = b'\xef\xbb\xbf{ "kind" : "Solve",\r\n "constraints": ["x\xc2\xb2 = 2", 0.0] }\n'
        self.assertEqual(self.daemon.call("GET", self.daemon.submit(sent) + "/problem").body, sent)

    def test_refused_problem_makes_no_job(self):
        reply = self.daemon.call("POST", "/v1/jobs", encode({"kind": "solve", "constraints": ["x", "λ + * y"]}))
        self.assert_error(reply, 400, "syntax", "'*'")
        self.assertEqual((reply.json["pointer"], reply.json["position"]), ("/constraints/1", 5))
        for body in (b"", b"{", b"\xff\xfe\x00"):
            self.assert_error(self.daemon.call("POST", "/v1/jobs", body), 400, "syntax")
        self.assertEqual(self.listed(), [])

    def test_body_limit(self):
        largest = encode(TRIVIAL).ljust(1 << 20)
        self.assertEqual(self.daemon.finish(self.daemon.submit(largest))["status"], "succeeded")
        self.assert_error(self.daemon.call("POST", "/v1/jobs", largest + b" "), 413, "limit", "1 MiB")
        self.assert_error(self.daemon.call("POST", "/v1/jobs", largest * 20), 413, "limit")
        self.assert_error(self.daemon.call("POST", "/v1/jobs", iter([largest, b" "])), 413, "limit")
        unsent = self.daemon.call("POST", "/v1/jobs", Content_Length=str(1 << 40), Expect="100-continue")
        self.assert_error(unsent, 413, "limit")

    def test_abandoned_upload_makes_no_job(self):
        with socket.create_connection(("127.0.0.1", self.daemon.port), PATIENCE) as client:
            client.sendall(b"POST /v1/jobs HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n" + encode(TRIVIAL))
        self.assertEqual([self.daemon.submit(TRIVIAL)], self.listed())

    def test_wait_gives_up_and_other_clients_are_served(self):
        job, _ = self.daemon.start_endless()
        waiting = [self.daemon.send("GET", job + "?wait=1000") for _ in range(50)]
        self.assertEqual(self.daemon.get(job + "?wait=0.05")["status"], "running")
        self.assert_error(self.daemon.call("GET", job + "/result"), 409, "not_ready", "running")
        self.assert_error(self.daemon.call("POST", "/v1/jobs", b"[]"), 400, "invalid_problem")
        self.daemon.call("POST", job + "/cancel")
        self.assertEqual({self.daemon.receive(client).json["status"] for client in waiting}, {"cancelled"})

    def test_cancel(self):
        running, worker = self.daemon.start_endless()
        queued, last = self.daemon.submit(endless()), self.daemon.submit(TRIVIAL)
        self.assertEqual(self.daemon.get(queued)["status"], "queued")
        for job in (queued, running):
            self.assertEqual(self.daemon.call("POST", job + "/cancel").json["status"], "cancelled")
        self.assertEqual(self.daemon.finish(last)["status"], "succeeded")
        self.assertFalse(is_alive(worker))
        self.assertIsNone(self.daemon.get(queued)["started_at"])
        cancelled = self.daemon.get(running)
        self.assertEqual((cancelled["status"], cancelled["error"]), ("cancelled", None))
        self.assertGreater(cancelled["usage"]["cpu_seconds"], 0)
        self.assert_error(self.daemon.call("GET", running + "/result"), 409, "not_ready", "cancelled")
        self.assertEqual(self.daemon.call("POST", last + "/cancel").json["status"], "succeeded")

    def test_delete(self):
        done = self.daemon.submit(TRIVIAL)
        self.daemon.finish(done)
        running, worker = self.daemon.start_endless()
        waiting = self.daemon.send("GET", running + "?wait=1000")
        for job in (done, running):
            self.assertEqual(self.daemon.call("DELETE", job).status, 204)
            for path in (job, job + "/result", job + "/problem"):
                self.assert_error(self.daemon.call("GET", path), 404, "not_found")
        self.assert_error(self.daemon.receive(waiting), 404, "not_found")
        eventually(lambda: not is_alive(worker))
        self.assertEqual(list((self.daemon.data / "results").iterdir()), [])
        self.assertEqual(self.daemon.finish(self.daemon.submit(TRIVIAL))["status"], "succeeded")

    def test_paging_survives_changes_between_pages(self):
        jobs = [self.daemon.submit(TRIVIAL) for _ in range(6)][::-1]
        first = self.daemon.get("/v1/jobs?limit=2")
        self.assertEqual(self.listed("?limit=2"), jobs[:2])
        self.daemon.call("DELETE", jobs[1])
        self.daemon.submit(TRIVIAL)
        self.assertEqual(self.listed(f"?limit=2&cursor={first['next']}"), jobs[2:4])
        self.assertIsNotNone(self.daemon.get(f"/v1/jobs?limit=3&cursor={first['next']}")["next"])
        self.assertIsNone(self.daemon.get(f"/v1/jobs?limit=4&cursor={first['next']}")["next"])

    def test_filters(self):
        running, _ = self.daemon.start_endless()
        solve = self.daemon.submit(TRIVIAL)
        optimize = self.daemon.submit({"kind": "optimize", "minimize": "x^2"})
        self.assertEqual(self.listed("?status=queued"), [optimize, solve])
        self.assertEqual(self.listed("?kind=solve"), [solve, running])
        self.assertEqual(self.listed("?status=queued&kind=solve"), [solve])
        self.assertEqual(self.listed("?status=failed"), [])
        self.assertEqual(self.listed("?status=&kind=&limit=&cursor="), [optimize, solve, running])

    def test_bad_requests(self):
        job = self.daemon.submit(TRIVIAL)
        self.daemon.finish(job)
        for path, status, code, mentions in [
            (NO_JOB, 404, "not_found", "0" * 24),
            ("/v1/jobs/..%2Frealgeo.db/result", 404, "not_found", ""),
            ("/%ff%0d%0a", 404, "not_found", "\ufffd"),
            (job + "?wait=soon", 400, "invalid_request", "soon"),
            (job + "?wait=-1", 400, "invalid_request", "wait"),
            (job + "?wait=nan", 400, "invalid_request", "wait"),
            ("/v1/jobs?status=canceled", 400, "invalid_request", "cancelled"),
            ("/v1/jobs?kind=x'%20OR%201--", 400, "invalid_request", "OR"),
            ("/v1/jobs?limit=0", 400, "invalid_request", "limit"),
            ("/v1/jobs?cursor=x", 400, "invalid_request", "cursor"),
            ("/v1/jobs?state=queued", 400, "invalid_request", "state"),
            (job + "/result?format=latx", 400, "unsupported", "'latex'"),
            (job + "/result?digits=0", 400, "invalid_request", "digits"),
            (job + "/result?digits=100001", 400, "limit", "100000"),
            (job + "/plot.svg?colour=red", 400, "invalid_request", "colour"),
        ]:
            with self.subTest(path):
                self.assert_error(self.daemon.call("GET", path), status, code, mentions)
        self.assert_error(self.daemon.call("POST", NO_JOB + "/cancel"), 404, "not_found")
        self.assert_error(self.daemon.call("DELETE", NO_JOB), 404, "not_found")
        reply = self.daemon.call("PUT", job, b"{}")
        self.assert_error(reply, 405, "invalid_request")
        self.assertEqual(reply.headers["Allow"], "GET, DELETE")

    def test_names_stay_text(self):
        names = ["'); DROP TABLE jobs; --", "a\r\nSet-Cookie: b", "<script>1</script>", "%s%n", "$(echo x)",
                 "../../x", '"\\', "𝔵 ≥ λ", "", "n" * 16384]
        for name in names:
            self.assertEqual(self.daemon.finish(self.daemon.submit(TRIVIAL | {"name": name}))["name"], name)
        self.assertEqual([job["name"] for job in self.daemon.get("/v1/jobs")["jobs"]], names[::-1])
        self.assertNotIn("Set-Cookie", self.daemon.log.read_text())
