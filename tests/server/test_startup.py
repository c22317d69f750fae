"""The daemon's command line and its data folder."""

import os
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from tests.support.programs import BUILD, PATIENCE, TRIVIAL, Daemon


def realgeod(*arguments):
    return subprocess.run([BUILD / "realgeod", *map(str, arguments)], capture_output=True, text=True, timeout=PATIENCE)


class Startup(unittest.TestCase):
    def assert_refuses(self, status, mentions, *arguments):
        done = realgeod("--listen", "127.0.0.1:0", *arguments)
        self.assertEqual(done.returncode, status)
        self.assertIn(mentions, done.stderr)

    def test_default_address_is_loopback_and_default_folder_is_the_users(self):
        with tempfile.TemporaryDirectory() as home:
            with subprocess.Popen([BUILD / "realgeod"], stderr=subprocess.PIPE, text=True,
                                  env=os.environ | {"HOME": home, "XDG_DATA_HOME": ""}) as daemon:
                # Whether it gets the port or something else has it, the line names the address.
                line = next((line for line in daemon.stderr if "listen" in line), "")
                daemon.terminate()
            self.assertIn("127.0.0.1:8642", line)
            self.assertEqual((Path(home) / ".local/share/realgeo/realgeo.db").stat().st_mode & 0o777, 0o600)

    def test_database_is_in_wal_mode_at_version_1_and_a_newer_one_is_refused(self):
        daemon = Daemon(self)
        daemon.call("DELETE", daemon.submit(TRIVIAL))
        daemon.stop()
        with closing(sqlite3.connect(daemon.data / "realgeo.db")) as database:
            self.assertEqual(database.execute("PRAGMA journal_mode").fetchone(), ("wal",))
            self.assertEqual(database.execute("PRAGMA user_version").fetchone(), (1,))
            self.assertEqual(database.execute("SELECT count(*) FROM problems").fetchone(), (0,))
            database.execute("PRAGMA user_version = 999")
        self.assert_refuses(1, "version 999", "--data", daemon.data)

    def test_folder_or_port_in_use(self):
        daemon = Daemon(self)
        other = daemon.folder / "other"
        self.assert_refuses(1, "in use by another daemon", "--data", daemon.data)
        self.assert_refuses(1, "cannot listen", "--data", other, "--listen", f"127.0.0.1:{daemon.port}")
        self.assert_refuses(1, "cannot use the data folder", "--data", daemon.log)
        self.assert_refuses(1, "HOST:PORT", "--data", other, "--listen", "8642")

    def test_bad_flags(self):
        for flag, value in [("--workers", "0"), ("--time-limit", "soon"), ("--executor", "cloud"), ("--data", "")]:
            self.assert_refuses(2, flag, flag, value)
        self.assert_refuses(2, "'degree'", "--limit", "degre=5")
        self.assertIn("--listen", realgeod("--help").stdout)
