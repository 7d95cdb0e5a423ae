"""The lesson page, and the live page of a file that is served."""
from browser import SET_AND_WAIT
from page import LivePageTest, PageTest
from program import example
from server import Server


class Lesson(PageTest):
    def test_it_is_typeset_described_and_self_contained(self):
        title = "<b>50% & $x_1$"
        model = self.write(example("rabbits_foxes").read_text().replace('"Rabbits and foxes"', f'"{title}"'))
        self.rxnrun(model, "-o", "lesson.html")
        self.browser.get((self.folder / "lesson.html").as_uri())
        self.assertEqual(self.find("h1").text, title)
        self.assertEqual(self.count(".term .brace"), 5)
        self.assertEqual(self.count("svg desc"), 4)
        self.assertEqual(self.find("body").text.count("is exact"), 2, "once for the plane and once for contours")
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)
        self.assert_fits_a_phone()


class ServedFile(LivePageTest):
    def setUp(self):
        super().setUp()
        self.model = self.write(example("grassy_island").read_text())
        self.open(Server(self.start("serve", self.model, "--no-browser")).address)

    def test_the_predators_equilibrium_leaves_at_2(self):
        for value, count in [(3, 3), (2.1, 3), (2, 2), (1.9, 2), (1, 2)]:
            self.browser.execute_async_script(SET_AND_WAIT, "slider-a", value)
            self.assertEqual(self.find("#phase svg").get_attribute("aria-label").count(" At ("), count, f"a = {value}")
            self.wait_until(lambda: self.equilibria() == count)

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
        self.browser.execute_async_script(SET_AND_WAIT, "slider-a", 3)
        self.assertRegex(self.download("model.rxn").read_text(), r"\ba = 3\b")

    def test_the_bifurcation_tab_and_a_phone(self):
        self.assert_fits_a_phone()
        self.find("#tab-bifurcation").click()
        self.wait_until(lambda: "transcritical" in self.find("#sentences").text)
