"""Runs the transcripts in the README and the manual, and compares what they print. `...` stands for any text."""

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
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            transcripts = TRANSCRIPT.findall(page.read_text())
            self.assertEqual(bool(transcripts), "```console" in page.read_text())
            for typed, shown in transcripts:
                with self.subTest(typed):
                    script = typed.replace("\n> ", "\n").replace("http://127.0.0.1:8642", url)
                    done = subprocess.run(["sh", "-ec", script], cwd=ROOT, env=environment, capture_output=True,
                                          text=True, timeout=PATIENCE)
                    refused = shown.startswith("realgeo: error")
                    printed, silent = (done.stderr, done.stdout) if refused else (done.stdout, done.stderr)
                    self.assertEqual((done.returncode, silent), (2 if refused else 0, ""))
                    pattern = ".*".join(map(re.escape, shown.strip().split("...")))
                    self.assertRegex(printed.strip(), rf"(?s)\A{pattern}\Z")
