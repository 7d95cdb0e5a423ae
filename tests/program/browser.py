"""Debian's Chromium, without a window."""
import shutil
from pathlib import Path

from program import PROGRAM
from selenium import webdriver
from selenium.webdriver.chrome.service import Service

# ./dev page builds it.
ONE_FILE = Path(PROGRAM).with_name("rxnrun.html")

# Sets a slider as a hand would, and gives the milliseconds until the new picture is on the page. The answer to an
# earlier request may be drawn first.
SET_AND_WAIT = """
const [id, value, done] = arguments, input = document.getElementById(id), begun = performance.now();
input.value = value;
const wanted = Number(input.value);
document.addEventListener("drawn", function finish({detail}) {
  if (!(Math.abs(detail.settings[id.replace("slider-", "")] - wanted) <= 1e-5 * Math.abs(wanted))) return;
  document.removeEventListener("drawn", finish);
  document.body.offsetHeight;
  done(performance.now() - begun);
});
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
