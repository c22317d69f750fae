"""Tokens, owners, links, other sites' pages, and TLS."""

import http.client
import ssl
import subprocess
import unittest

from tests.server.contract import DESCRIPTION
from tests.server.contract import CheckedDaemon as Daemon
from tests.support.programs import PATIENCE, TRIVIAL, encode, realgeod

# From the description, so that a new route cannot be forgotten here.
ROUTES = [(method.upper(), path) for path, methods in DESCRIPTION["paths"].items() if path.startswith("/v1")
          for method in methods if method != "parameters"]
JOB_ROUTES = [(method, path.removeprefix("/v1/jobs/{id}")) for method, path in ROUTES if "{id}" in path]


class Users(unittest.TestCase):
    def setUp(self):
        self.daemon = Daemon(self)
        self.early = self.daemon.submit(TRIVIAL)
        self.first, self.second = self.daemon.create_token("first"), self.daemon.create_token("second")
        self.daemon.token = self.first
        self.job = self.daemon.submit(TRIVIAL)
        self.daemon.finish(self.job)

    def token(self, *arguments):
        return realgeod("token", *arguments, "--data", self.daemon.data)

    def status(self, token, method, path):
        self.daemon.token = token
        return self.daemon.call(method, path).status

    def test_every_route_needs_a_token_once_one_exists(self):
        for self.daemon.token in ("", "wrong", self.first[:-1], self.first.rpartition("_")[0]):
            for method, path in ROUTES:
                reply = self.daemon.call(method, path.replace("/v1/jobs/{id}", self.job))
                self.assertEqual((reply.status, reply.json["code"], reply.headers["WWW-Authenticate"]),
                                 (401, "unauthorized", "Bearer"), path)
        for path in ("/", "/healthz", "/metrics", "/openapi.json"):
            self.assertEqual(self.status("", "GET", path), 200)

    def test_a_job_is_its_owners_and_the_admins(self):
        for method, rest in JOB_ROUTES:
            self.assertEqual(self.status(self.second, method, self.job + rest), 404, rest)
        self.assertEqual(self.daemon.get("/v1/jobs")["jobs"], [])
        self.assertEqual(self.status(self.second, "GET", "/v1/jobs?owner=first"), 403)
        self.assertEqual(self.status(self.first, "GET", self.early), 404)
        self.assertEqual([job["owner"] for job in self.daemon.get("/v1/jobs")["jobs"]], ["first"])
        self.daemon.token = self.daemon.create_token("operator", "--admin")
        self.assertEqual([job["owner"] for job in self.daemon.get("/v1/jobs")["jobs"]], ["first", None])
        self.assertEqual(len(self.daemon.get("/v1/jobs?owner=first")["jobs"]), 1)
        self.assertEqual(self.daemon.call("DELETE", self.job).status, 204)

    def test_link_reads_one_job_until_it_is_revoked(self):
        other = self.daemon.submit(TRIVIAL)
        replaced = self.daemon.call("POST", self.job + "/link").json
        shared = self.daemon.call("POST", self.job + "/link").json
        query = "?link=" + shared["link"]
        for token in ("", self.second):
            for method, rest in JOB_ROUTES:
                expected = 200 if method == "GET" else 400 if rest == "/evaluate" else 403
                self.assertEqual(self.status(token, method, self.job + rest + query), expected, rest)
        for path in (other + query, "/v1/jobs" + query, replaced["url"]):
            self.assertEqual(self.status("", "GET", path), 401)
        self.assertEqual(self.status(self.first, "DELETE", self.job + "/link"), 204)
        self.assertEqual(self.status("", "GET", shared["url"]), 401)

    def test_secrets_are_neither_stored_nor_logged_nor_listed(self):
        shared = self.daemon.call("POST", self.job + "/link").json
        self.daemon.get(shared["url"])
        kept = b"".join(file.read_bytes() for file in self.daemon.folder.rglob("*") if file.is_file())
        for secret in (self.first.rpartition("_")[2], shared["link"]):
            self.assertNotIn(secret.encode(), kept + self.token("list").stdout.encode())

    def test_revoking_takes_effect_at_once_and_never_opens_the_daemon(self):
        running, _ = self.daemon.start_endless()
        waiting = self.daemon.send("GET", running + "?wait=1000")
        self.daemon.get(running + "?wait=0.1")
        token_id = self.token("list").stdout.split()[0]
        self.assertEqual(self.token("revoke", token_id).returncode, 0)
        self.assertEqual((self.status(self.first, "GET", "/v1/jobs"), self.status(self.second, "GET", "/v1/jobs")),
                         (401, 200))
        self.status(self.daemon.create_token("first"), "POST", running + "/cancel")
        self.assertEqual(self.daemon.receive(waiting).status, 401)
        for user in ("first", "second"):
            self.assertEqual(self.token("revoke", user).returncode, 0)
        self.assertEqual(self.token("list").stdout.count("revoked"), 3)
        self.assertEqual(self.status("", "GET", "/v1/jobs"), 401)
        self.assertIn("no active token", self.token("revoke", "second").stderr)
        self.assertEqual(self.token("create", "two words").returncode, 2)


class Sites(unittest.TestCase):
    def test_another_sites_page_can_neither_submit_nor_read(self):
        daemon = Daemon(self, "--origin", "https://lab.example")
        rebound = f"other.example:{daemon.port}"
        for headers in [{"Origin": "https://other.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
                        {"Origin": "https://lab.example.other.example"}, {"Host": rebound},
                        {"Host": rebound, "Origin": f"http://{rebound}"}, {"Host": "127.0.0.1.other.example"}]:
            for method in ("POST", "GET", "OPTIONS"):
                reply = daemon.call(method, "/v1/jobs", encode(TRIVIAL), **headers)
                self.assertEqual((reply.status, reply.headers["Access-Control-Allow-Origin"]), (403, None), headers)
        self.assertEqual(daemon.get("/v1/jobs")["jobs"], [])
        for host in (f"localhost:{daemon.port}", "[::1]:9"):
            self.assertEqual(daemon.call("GET", "/v1/jobs", Host=host, Origin=f"http://{host}").status, 200)

    def test_configured_origin(self):
        daemon = Daemon(self, "--origin", "https://lab.example")
        daemon.create_token("first")
        preflight = daemon.call("OPTIONS", "/v1/jobs", Origin="https://lab.example")
        self.assertIn("Authorization", preflight.headers["Access-Control-Allow-Headers"])
        refusal = daemon.call("GET", "/v1/jobs", Origin="https://lab.example")
        self.assertEqual((preflight.status, refusal.status), (204, 401))
        for reply in (preflight, refusal):
            self.assertEqual(reply.headers["Access-Control-Allow-Origin"], "https://lab.example")

    def test_proxy_does_not_open_a_daemon_without_tokens(self):
        daemon = Daemon(self, "--host", "realgeo.example")
        self.assertEqual(daemon.call("GET", "/v1/jobs", Host="realgeo.example").status, 401)
        daemon.token = daemon.create_token("first")
        reply = daemon.call("GET", "/v1/jobs", Host="realgeo.example", Origin="https://realgeo.example")
        self.assertEqual(reply.status, 200)

    def test_tls(self):
        daemon = Daemon(self)
        daemon.stop()
        for name in ("a", "b"):
            subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                            "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", f"{name}.key",
                            "-out", f"{name}.pem"], cwd=daemon.folder, check=True, capture_output=True)
        flags = ["--tls-certificate", str(daemon.folder / "a.pem"), "--tls-key"]
        for key, mentions in [("b.key", "do not match"), ("c.key", "No such file")]:
            self.assertIn(mentions, realgeod("--data", daemon.data, *flags, daemon.folder / key).stderr)
        daemon.start(*flags, str(daemon.folder / "a.key"))
        client = http.client.HTTPSConnection("127.0.0.1", daemon.port, timeout=PATIENCE,
                                             context=ssl.create_default_context(cafile=daemon.folder / "a.pem"))
        client.request("POST", "/v1/jobs?wait=100", encode(TRIVIAL).ljust(1 << 20))
        self.assertEqual(daemon.receive(client).json["status"], "succeeded")
        self.assertRaises((OSError, http.client.HTTPException), daemon.get, "/healthz")
