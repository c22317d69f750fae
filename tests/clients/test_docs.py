"""Runs the commands in the README and the tutorial, and compares what they print. `...` stands for any text."""

import os
import re
import subprocess
import unittest

from tests.support.programs import BUILD, PATIENCE, ROOT, Daemon

TRANSCRIPT = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ |```).*\n)*)", re.MULTILINE)


class Transcripts(unittest.TestCase):
    def test_commands_print_what_the_pages_show(self):
        url = f"http://127.0.0.1:{Daemon(self).port}"
        environment = os.environ | {"PATH": f"{BUILD.resolve()}:{os.environ['PATH']}", "REALGEO_URL": url,
                                    "no_proxy": "*"}
        for page in ["README.md", "docs/tutorial.md", "docs/roadmaps.md", "docs/isolated-points.md"]:
            transcripts = TRANSCRIPT.findall((ROOT / page).read_text())
            self.assertTrue(transcripts)
            for typed, shown in transcripts:
                with self.subTest(typed):
                    script = typed.replace("\n> ", "\n").replace("http://127.0.0.1:8642", url)
                    done = subprocess.run(["sh", "-ec", script], cwd=ROOT, env=environment, capture_output=True,
                                          text=True, timeout=PATIENCE)
                    self.assertEqual((done.returncode, done.stderr), (0, ""))
                    pattern = ".*".join(map(re.escape, shown.strip().split("...")))
                    self.assertRegex(done.stdout.strip(), rf"(?s)\A{pattern}\Z")
