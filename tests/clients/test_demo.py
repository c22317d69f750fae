"""What `make run` does once it has built, and the examples that it draws on."""

import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
import tempfile
import unittest

from tests.support.programs import BUILD, PATIENCE, ROOT, realgeo

EXAMPLES = ROOT / "clients/examples"


class Demo(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.command = [sys.executable, EXAMPLES / "demo.py", "--build", BUILD, "--port", "0", "--data", folder.name]

    def test_without_a_terminal_it_answers_and_stops(self):
        done = subprocess.run(self.command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertIn("1.41421356237", done.stdout)

    def test_on_a_terminal_it_serves_until_ctrl_c(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        with subprocess.Popen(self.command, stdin=terminal, stdout=terminal, start_new_session=True) as demo:
            try:
                shown = b""
                while b"Ctrl-C" not in shown:
                    self.assertIsNone(demo.poll(), shown)
                    if select.select([screen], [], [], 0.1)[0]:
                        shown += os.read(screen, 4096)
                curl = re.search(r"curl .*", shown.decode())[0].strip()
                reply = subprocess.run(curl, shell=True, capture_output=True, timeout=PATIENCE,
                                       env=os.environ | {"no_proxy": "*"})
                self.assertEqual(json.loads(reply.stdout)["status"], "succeeded")
            finally:
                if demo.returncode is None:
                    os.killpg(demo.pid, signal.SIGINT)
        self.assertEqual(demo.returncode, 0)

    def test_every_example_is_solved(self):
        paths = list(EXAMPLES.glob("*.json"))
        self.assertTrue(paths)
        for path in paths:
            with self.subTest(path.name):
                done = realgeo("solve", str(path))
                self.assertEqual((done.returncode, done.stderr), (0, b""))
