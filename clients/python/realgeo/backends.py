"""Where a problem is solved: by the local program, or by a daemon."""

import json
import os
import subprocess
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from typing import Any, Protocol

Json = dict[str, Any]
Plotter = Callable[[dict[str, str]], str]


class RealgeoError(Exception):
    """A problem was refused, or its job failed. `code` is the API's."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


def _error(failure: Json) -> RealgeoError:
    place = f" in {failure['pointer']}" if failure.get("pointer") else ""
    return RealgeoError(failure["code"], failure["detail"] + place)


class Backend(Protocol):
    def run(self, problem: Json) -> tuple[Json, Plotter]:
        """The result, and a function from a plot's arguments to its SVG."""


class Local:
    """Runs `program`: by default REALGEO_PROGRAM, or `realgeo` on the PATH."""

    def __init__(self, program: "str | os.PathLike[str] | None" = None) -> None:
        self.program = os.fspath(program or os.environ.get("REALGEO_PROGRAM") or "realgeo")

    def _solve(self, problem: Json, *flags: str) -> str:
        try:
            done = subprocess.run([self.program, "solve", *flags, "-"], input=json.dumps(problem),
                                  capture_output=True, encoding="utf-8")
        except OSError as fault:
            raise RealgeoError("unreachable", f"cannot run {self.program}: {fault.strerror}; put it on the PATH, "
                                              "or set REALGEO_PROGRAM or REALGEO_URL") from None
        if done.returncode == 0:
            return done.stdout
        if done.stdout.startswith('{"error"'):
            raise _error(json.loads(done.stdout)["error"])
        raise RealgeoError("invalid_problem" if done.returncode == 2 else "internal",
                           done.stderr.strip() or f"{self.program} ended with status {done.returncode}")

    def run(self, problem: Json) -> tuple[Json, Plotter]:
        def plot(arguments: dict[str, str]) -> str:
            return self._solve(problem, "--format=svg", *(f"--plot={key}={value}" for key, value in arguments.items()))

        return json.loads(self._solve(problem, "--json")), plot


class Daemon:
    """Talks to realgeod: by default at REALGEO_URL, with REALGEO_TOKEN. An interrupt cancels the job."""

    WAIT_SECONDS = 20
    SILENT_SECONDS = 900

    def __init__(self, url: str | None = None, token: str | None = None) -> None:
        self.url = (url or os.environ.get("REALGEO_URL") or "http://127.0.0.1:8642").rstrip("/")
        self._token = token or os.environ.get("REALGEO_TOKEN")

    def _call(self, path: str, body: bytes | None = None) -> str:
        request = urllib.request.Request(f"{self.url}/v1/jobs{path}", body)
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        try:
            with urllib.request.urlopen(request, timeout=self.SILENT_SECONDS) as reply:
                return str(reply.read(), "utf-8")
        except urllib.error.HTTPError as refusal:
            if refusal.headers.get_content_type() == "application/problem+json":
                raise _error(json.load(refusal)) from None
            raise RealgeoError("unreachable", f"{self.url} replied with status {refusal.code}") from None
        except OSError as fault:
            raise RealgeoError("unreachable", f"no reply from {self.url}: {fault}") from None

    def run(self, problem: Json) -> tuple[Json, Plotter]:
        job = json.loads(self._call("", json.dumps(problem).encode()))
        path = f"/{job['id']}"
        try:
            while job["status"] in ("queued", "running"):
                job = json.loads(self._call(f"{path}?wait={self.WAIT_SECONDS}"))
        except KeyboardInterrupt:
            self._call(f"{path}/cancel", b"")
            raise
        if job["status"] != "succeeded":
            raise _error(job["error"] or {"code": "cancelled", "detail": "the job was cancelled"})

        def plot(arguments: dict[str, str]) -> str:
            return self._call(f"{path}/plot.svg?{urllib.parse.urlencode(arguments)}".rstrip("?"))

        return json.loads(self._call(f"{path}/result")), plot


def default_backend() -> Backend:
    if os.environ.get("REALGEO_URL"):
        return Daemon()
    return Local()
