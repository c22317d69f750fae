"""What `make run` shows: starts the daemon, sends it a problem over HTTP, and prints the exact answer.

It is also the smallest complete client: submit, wait, fetch the result.
"""

import argparse
import json
import re
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

PROBLEM = Path(__file__).with_name("disc.json")
NEXT_PROBLEM = {"kind": "optimize", "maximize": "x y", "constraints": ["x^2 + 2y^2 <= 3"]}


def call(url: str, body: bytes | None = None) -> Any:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with direct.open(url, body) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as refusal:
        sys.exit(f"The daemon refused: {json.load(refusal)['detail']}")


def polynomial_text(ascending: list[str]) -> str:
    terms = []
    for power, coefficient in reversed(list(enumerate(map(int, ascending)))):
        monomial = {0: "", 1: "t"}.get(power, f"t^{power}")
        size = "" if abs(coefficient) == 1 and monomial else str(abs(coefficient))
        if coefficient:
            terms.append(f"{'-' if coefficient < 0 else '+'} {size}{monomial}")
    return " ".join(terms).removeprefix("+ ")


def show_example(url: str) -> None:
    print(f"\nPOST {url}/v1/jobs\n{PROBLEM.read_text('utf-8')}")
    job = call(f"{url}/v1/jobs", PROBLEM.read_bytes())
    while job["status"] in ("queued", "running"):
        job = call(f"{url}/v1/jobs/{job['id']}?wait=10")
    if job["status"] != "succeeded":
        sys.exit(f"The job ended as {job['status']}: {job['error']}")
    address = f"{url}/v1/jobs/{job['id']}/result"
    result = call(address)
    print(f"GET {address}\n{result['summary']}")
    print(f"  value ≈ {result['value']['approx']}, a root of {polynomial_text(result['value']['polynomial'])}")
    for point in result["points"]:
        for name, number in point["coordinates"].items():
            print(f"  {name:>5} ≈ {number['approx']}")


def port_or_any(port: int) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind(("127.0.0.1", port))
        except OSError:
            return 0
    return port


def await_address(daemon: "subprocess.Popen[bytes]", log: Path) -> str:
    while not (announcement := re.search(r"listening on (\S+)\n", log.read_text("utf-8"))):
        if daemon.poll() is not None:
            sys.exit(f"The daemon did not start:\n{log.read_text('utf-8')}")
        time.sleep(0.01)
    return announcement[1]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build"), help="the folder with realgeod")
    parser.add_argument("--data", type=Path, help="the daemon's data folder (BUILD/demo)")
    parser.add_argument("--port", type=int, default=8642, help="a free one is used if this one is taken")
    args = parser.parse_args()
    data = args.data or args.build / "demo"
    data.mkdir(parents=True, exist_ok=True)
    log = data / "realgeod.log"
    log.write_text("")
    command = [str(args.build / "realgeod"), "--listen", f"127.0.0.1:{port_or_any(args.port)}", "--data", str(data)]
    with log.open("a") as output, subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=output) as daemon:
        try:
            url = await_address(daemon, log)
            print(f"realgeod is listening on {url}; its data and log are in {data}")
            show_example(url)
            if sys.stdin.isatty() and sys.stdout.isatty():
                print("\nTry this in another terminal:")
                print(f"  curl '{url}/v1/jobs?wait=10' -d '{json.dumps(NEXT_PROBLEM)}'")
                print("\nServing until Ctrl-C.", flush=True)
                daemon.wait()
        except KeyboardInterrupt:
            print()
        finally:
            daemon.terminate()
    return daemon.returncode


if __name__ == "__main__":
    sys.exit(main())
