"""Uses a page as a hand would."""
import re
import unittest
from contextlib import contextmanager
from urllib.parse import urlencode

from browser import ONE_FILE, open_browser
from program import ProgramTest
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait

needs_one_file = unittest.skipUnless(ONE_FILE.exists(), "./dev page has not been run")
EDITOR = "document.querySelector('.CodeMirror').CodeMirror"
LAPTOP, PHONE = (1366, 768), (375, 700)


class PageTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self):
        super().setUp()
        self.downloads = self.folder / "got"
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.downloads)})
        self.resize(LAPTOP)

    def tearDown(self):
        errors = [entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]
        self.script("try { sessionStorage.clear(); } catch {}")
        self.browser.get("about:blank")
        self.assertEqual(errors, [])

    def go_offline(self):
        self.browser.set_network_conditions(offline=True, latency=0, throughput=0)
        self.addCleanup(self.browser.delete_network_conditions)

    def resize(self, size):
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": size == PHONE}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)

    def script(self, code, *arguments):
        return self.browser.execute_script(code, *arguments)

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def value(self, selector):
        return self.find(selector).get_attribute("value")

    def markup(self, selector):
        return self.find(selector).get_attribute("innerHTML")

    def words(self, selector):
        return re.sub(r"\s+", " ", self.find(selector).get_attribute("textContent"))

    def wait_until(self, condition):
        WebDriverWait(self.browser, 60, 0.03, [StaleElementReferenceException]).until(lambda _: condition())

    def assert_fits_a_phone(self):
        self.resize(PHONE)
        self.wait_until(lambda: self.script("return document.documentElement.scrollWidth") <= PHONE[0])
        self.resize(LAPTOP)

    def assert_on_screen(self, element):
        self.assertTrue(self.script("""const box = arguments[0].getBoundingClientRect();
            return arguments[0].contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
            """, element))


class LivePageTest(PageTest):
    def open(self, address, **state):
        self.browser.get("about:blank")
        self.browser.get(address + ("#" + urlencode(state, doseq=True) if state else ""))
        self.wait_until(lambda: self.count("#pictures svg") or self.count("#diagnostics .error"))

    @contextmanager
    def redrawing(self, selector="#phase"):
        before = self.markup(selector)
        yield
        self.wait_until(lambda: self.markup(selector) != before)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def enter(self, selector, text):
        self.find(selector).send_keys(Keys.CONTROL, "a")
        self.press(text, Keys.TAB)

    def type_at_end(self, text):
        self.script(f"const editor = {EDITOR}; editor.focus(); editor.setCursor(editor.lineCount(), 0)")
        self.press(text)

    def editor_text(self):
        return self.script(f"return {EDITOR}.getValue()")

    def equilibria(self):
        return self.count("#equilibria .verdict")

    def limits(self):
        return [float(self.value(f"#{axis}-{end}")) for axis in "xy" for end in ("low", "high")]

    def starts(self):
        titles = self.script("return Array.from(document.querySelectorAll('.start'), (each) => each.title)")
        return [[float(number) for number in re.findall(r"= (-?[\d.e-]*\d)", title)] for title in titles]

    def point_at(self, selector, right=0, down=0):
        element = self.find(selector)
        self.script("arguments[0].scrollIntoView({block: 'nearest'})", element)
        return ActionChains(self.browser, duration=20).move_to_element(element).move_by_offset(right, down)

    def drag(self, selector, right, down):
        self.point_at(selector).click_and_hold().move_by_offset(right, down).release().perform()

    def download(self, name):
        self.find("#downloads summary").click()
        self.find(f"#download-{name.replace('.', '-')}").click()
        path = self.downloads / name
        self.wait_until(lambda: path.exists() and path.stat().st_size)
        return path.replace(self.folder / f"saved-{name}")
