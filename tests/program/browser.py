"""Debian's Chromium, without a window."""
import shutil
from pathlib import Path

from program import PROGRAM
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# ./dev page builds it.
ONE_FILE = Path(PROGRAM).with_name("rxnrun.html")

# Sets a slider or a box as a hand would, and gives the milliseconds until the new picture is on the page.
SET_AND_WAIT = """
const [id, value, done] = arguments, input = document.getElementById(id), begun = performance.now();
const finish = () => { document.body.offsetHeight; done(performance.now() - begun); };
document.addEventListener("drawn", finish, {once: true});
input.value = value;
input.dispatchEvent(new Event("input", {bubbles: true}));
"""


def open_browser():
    options = webdriver.ChromeOptions()
    # Chromium's sandbox cannot start as root, which CI may be.
    for flag in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage", "--disable-background-networking",
                 "--disable-component-update", "--window-size=1500,1000"):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
