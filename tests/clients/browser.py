# mypy: ignore-errors
"""Debian's Chromium, driven as a person would drive it. REALGEO_SCREENSHOTS names a folder for pictures."""

import os
import shutil
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.keys import Keys

from tests.support.programs import Daemon, eventually

WIDE, NARROW = 1240, 375


class BrowserTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        os.environ["no_proxy"] = "*"
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                     "disable-component-update", "disable-sync", "disable-dev-shm-usage", "hide-scrollbars",
                     *(["no-sandbox"] if os.geteuid() == 0 else [])]:
            options.add_argument(f"--{flag}")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        cls.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        cls.addClassCleanup(cls.browser.quit)

    def start(self, *flags):
        self.daemon = Daemon(self, *flags)
        self.url = f"http://127.0.0.1:{self.daemon.port}"
        self.addCleanup(self.leave)
        self.resize(WIDE)
        self.browser.get(self.url)

    def leave(self):
        """Fails on any script error or breach of the page's policy. The API's refusals are expected."""
        log = [entry["message"] for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]
        self.browser.get("about:blank")
        self.assertEqual([line for line in log if "/v1/jobs" not in line and "favicon" not in line], [])

    def resize(self, width, dark=False, height=800):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        scheme = {"name": "prefers-color-scheme", "value": "dark" if dark else "light"}
        self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [scheme]})

    def run_script(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def find(self, selector):
        return eventually(lambda: self.all(selector))[0]

    def text(self, selector):
        return self.run_script("return [...document.querySelectorAll(arguments[0])].map(e => e.textContent).join(' ')",
                               selector)

    def await_text(self, selector, words):
        eventually(lambda: words in self.text(selector))

    def type(self, problem):
        self.find("#source").send_keys(Keys.CONTROL, "a")
        self.find("#source").send_keys(problem)

    def solve(self, problem):
        """From the keyboard alone."""
        self.type(problem)
        self.find("#source").send_keys(Keys.CONTROL, Keys.ENTER)

    def check_layout(self, name):
        """Wide and light, then narrow and dark: nothing may stick out sideways."""
        for width in (WIDE, NARROW):
            self.resize(width, dark=width == NARROW)
            self.assertLessEqual(self.run_script("return document.documentElement.scrollWidth"), width, name)
            if folder := os.environ.get("REALGEO_SCREENSHOTS"):
                self.resize(width, width == NARROW, self.run_script("return Math.max(document.body.scrollHeight, 600)"))
                self.browser.save_screenshot(str(Path(folder) / f"{name}-{width}.png"))
        self.resize(WIDE)
