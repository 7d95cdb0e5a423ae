"""The lesson page and the live page in a real browser."""
from browser import SET_AND_WAIT, open_browser
from program import ProgramTest, example
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import WebDriverWait
from server import Server


class PageTest(ProgramTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        errors = [entry for entry in self.browser.get_log("browser") if entry["level"] == "SEVERE"]
        self.browser.get("about:blank")
        self.assertEqual(errors, [])

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def count(self, selector):
        return len(self.browser.find_elements(By.CSS_SELECTOR, selector))

    def wait_until(self, condition):
        WebDriverWait(self.browser, 60, 0.05, [StaleElementReferenceException]).until(lambda _: condition())

    def assert_fits_a_phone(self):
        metrics = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
        width = self.browser.execute_script("return document.documentElement.scrollWidth")
        self.browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
        self.assertLessEqual(width, 375)


class Lesson(PageTest):
    def test_it_is_typeset_described_and_self_contained(self):
        title = "<b>50% & $x_1$"
        model = self.write(example("rabbits_foxes").read_text().replace('"Rabbits and foxes"', f'"{title}"'))
        self.rxnrun(model, "-o", "lesson.html")
        self.browser.get((self.folder / "lesson.html").as_uri())
        self.assertEqual(self.find("h1").text, title)
        self.assertEqual(self.count(".term .brace"), 5)
        self.assertEqual(self.count("svg desc"), 4)
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)
        self.assert_fits_a_phone()


class Live(PageTest):
    def setUp(self):
        super().setUp()
        self.model = self.write(example("grassy_island").read_text())
        self.browser.get(Server(self.start("serve", self.model, "--no-browser")).address)
        self.wait_until(lambda: self.count("#phase svg"))

    def type_at_end(self, text):
        self.browser.execute_script("const editor = document.querySelector('.CodeMirror').CodeMirror;"
                                    "editor.focus(); editor.setCursor(editor.lineCount(), 0)")
        ActionChains(self.browser).send_keys(text).perform()

    def editor_text(self):
        return self.browser.execute_script("return document.querySelector('.CodeMirror').CodeMirror.getValue()")

    def equilibria(self):
        return self.find("#equilibria").text.count("because")

    def test_the_predators_equilibrium_leaves_at_2(self):
        for value, count in [(3, 3), (2.1, 3), (2, 2), (1.9, 2), (1, 2)]:
            self.browser.execute_async_script(SET_AND_WAIT, "slider-a", value)
            self.assertEqual(self.find("#phase svg").get_attribute("aria-label").count(" At ("), count, f"a = {value}")
            self.wait_until(lambda: self.equilibria() == count)

    def test_dragging_with_the_mouse(self):
        slider = self.find("#slider-a")
        low, high, width = float(slider.get_attribute("min")), float(slider.get_attribute("max")), slider.size["width"]
        four, one = [round(((value - low) / (high - low) - 0.5) * (width - 16)) for value in (4, 1)]
        drag = ActionChains(self.browser).move_to_element(slider).move_by_offset(four, 0).click_and_hold()
        drag.move_by_offset(one - four, 0).release().perform()
        self.wait_until(lambda: self.equilibria() == 2)
        self.assert_near(float(self.find("#box-a").get_attribute("value")), 1, 0.3)

    def test_a_click_starts_a_trajectory(self):
        before = self.find("#phase").get_attribute("innerHTML")
        self.find("#phase").click()
        self.wait_until(lambda: self.find("#phase").get_attribute("innerHTML") != before)
        self.find("#clear").click()
        self.wait_until(lambda: self.find("#phase").get_attribute("innerHTML") == before)

    def test_an_error_and_its_repair(self):
        self.type_at_end("Z -gama-> 0")
        self.wait_until(lambda: "gama" in self.find("#diagnostics").text)
        self.assertEqual(self.count("#phase svg"), 1)
        self.type_at_end("; gama = 2; Z = 1")
        self.wait_until(lambda: self.count("#slider-gama") and not self.find("#diagnostics").text)

    def test_a_change_on_disk(self):
        self.model.write_text('title "<i>New"\nX -k-> 0; k = 1; X = 1\n')
        self.wait_until(lambda: self.find("#title").text == "<i>New")

    def test_edits_survive_a_reload_and_are_saved_only_when_asked(self):
        self.type_at_end("# mine")
        self.browser.refresh()
        self.wait_until(lambda: self.count("#phase svg") and "# mine" in self.editor_text())
        self.assertNotIn("# mine", self.model.read_text())
        self.find("#save").click()
        self.wait_until(lambda: "# mine" in self.model.read_text())

    def test_a_download_has_the_present_values(self):
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.folder / "got")})
        self.browser.execute_async_script(SET_AND_WAIT, "slider-a", 3)
        self.find("#downloads summary").click()
        self.find("#download-list button:last-child").click()
        self.wait_until((self.folder / "got" / "model.rxn").exists)
        self.assertRegex((self.folder / "got" / "model.rxn").read_text(), r"\ba = 3\b")

    def test_the_bifurcation_tab_and_a_phone(self):
        self.assert_fits_a_phone()
        self.find("#tab-bifurcation").click()
        self.wait_until(lambda: "branch point" in self.find("#sentences").text)
