import json
import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.webdriver.support.select import Select

from tests.support.commands import eventually

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
)


class Browser:
    def __init__(self, driver):
        self.driver, self.script = driver, driver.execute_script

    def open(self, path, width=1300):
        metrics = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        self.driver.get("about:blank")
        self.driver.get(path if isinstance(path, str) else path.absolute().as_uri())
        self.settled()

    def find(self, selector):
        return self.driver.find_elements("css selector", selector)

    def choose(self, name, text):
        Select(self.find(f"select[name='{name}']")[0]).select_by_visible_text(text)
        self.settled()

    def section(self, title):
        return self.driver.find_element("xpath", f"//section[h2='{title}']")

    def table(self, title):
        code = "return [...arguments[0].querySelectorAll('tbody tr')].map(r => [...r.cells].map(c => c.textContent))"
        return [row for row in self.script(code, self.section(title)) if row]

    def traces(self, title):
        data = self.script("return arguments[0].querySelector('.chart').data", self.section(title))
        return {trace["name"]: trace for trace in data}

    def settled(self):
        eventually(lambda: not self.find("[aria-busy]"))

    def troubles(self):
        """Console errors and network requests since the last call."""
        errors = [
            entry["message"]
            for entry in self.driver.get_log("browser")
            if entry["level"] == "SEVERE"
        ]
        events = (
            json.loads(entry["message"])["message"] for entry in self.driver.get_log("performance")
        )
        urls = [
            e["params"]["request"]["url"]
            for e in events
            if e["method"] == "Network.requestWillBeSent"
        ]
        return errors + [
            url for url in urls if not url.startswith(("file:", "data:", "chrome:", "blob:"))
        ]


@contextmanager
def chromium():
    binary, driver = (
        shutil.which("chromium") or shutil.which("chromium-browser"),
        shutil.which("chromedriver"),
    )
    if not binary or not driver:
        pytest.skip(
            "the pages are not tested, since chromium and chromedriver are not both installed"
        )
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    for flag in (*FLAGS, *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as session:
        yield Browser(session)
