"""Events, metrics and the log."""

import json
import unittest

from tests.server.contract import CheckedDaemon as Daemon
from tests.server.contract import validate
from tests.support.programs import TRIVIAL, endless, eventually


def events(connection):
    with connection.getresponse() as stream:
        assert stream.headers["Content-Type"] == "text/event-stream"
        for line in stream:
            if line.startswith(b"data: "):
                job = json.loads(line.removeprefix(b"data: "))
                validate(job, {"$ref": "#/components/schemas/Job"})
                yield job
    connection.close()


class Watching(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self, "--workers", "1")

    def follow(self, job):
        return events(self.daemon.send("GET", job + "/events"))

    def metrics(self):
        lines = self.daemon.call("GET", "/metrics").body.decode().splitlines()
        return {name.removeprefix("realgeo_"): int(value)
                for name, value in (line.split() for line in lines if not line.startswith("#"))}

    def test_events_follow_a_job_to_its_end(self):
        hog, _ = self.daemon.start_endless()
        job = self.daemon.submit(endless() | {"name": "a\n\ndata: b" + "c" * 9000})
        stream = self.follow(job)
        self.assertEqual(next(stream)["queue_position"], 1)
        self.daemon.call("POST", hog + "/cancel")
        solving = next(event for event in stream if event["progress"]["stage"] not in ("queued", "running"))
        self.assertEqual(solving["status"], "running")
        self.daemon.call("POST", job + "/cancel")
        self.assertEqual(list(stream)[-1]["status"], "cancelled")
        self.assertEqual([event["status"] for event in self.follow(job)], ["cancelled"])

    def test_stream_ends_with_its_job_its_client_or_the_daemon(self):
        self.daemon.start_endless()
        deleted, queued = self.daemon.submit(TRIVIAL), self.daemon.submit(TRIVIAL)
        streams = [self.follow(deleted), self.follow(queued)]
        self.assertEqual([next(stream)["status"] for stream in streams], ["queued"] * 2)
        self.daemon.call("DELETE", deleted)
        self.assertEqual(list(streams[0]), [])
        leaving = self.daemon.send("GET", queued + "/events")
        leaving.getresponse().close()
        leaving.close()
        eventually(lambda: self.metrics()["http_connections"] == 2)
        self.daemon.stop()
        self.assertLessEqual({event["status"] for event in streams[1]}, {"queued"})

    def test_metrics(self):
        for _ in range(2):
            self.daemon.finish(self.daemon.submit(TRIVIAL))
        self.daemon.start_endless()
        self.daemon.submit(endless())
        self.daemon.call("GET", "/nothing")
        expected = {"workers": 1, "jobs_running": 1, "jobs_queued": 1, "jobs_accepted_total": 4, "jobs_cached_total": 1,
                    'jobs_ended_total{status="succeeded"}': 2, 'http_requests_total{code="4xx"}': 1}
        metrics = self.metrics()
        self.assertEqual({name: metrics[name] for name in expected}, expected)

    def test_one_line_for_each_request_and_each_job(self):
        self.daemon.token = self.daemon.create_token("first")
        job = self.daemon.submit(TRIVIAL)
        job_id = self.daemon.finish(job)["id"]
        self.daemon.call("GET", '/a%0ab"%ff')
        self.daemon.stop()
        self.assertEqual([(line["method"], line["path"], line["status"], line["user"], line.get("job"))
                          for line in self.daemon.logged("request")],
                         [("POST", "/v1/jobs", 201, "first", job_id), ("GET", job, 200, "first", job_id),
                          ("GET", '/a\nb"\ufffd', 404, None, None)])
        self.assertEqual([(line["id"], line["owner"], line["status"]) for line in self.daemon.logged("job")],
                         [(job_id, "first", "succeeded")])
