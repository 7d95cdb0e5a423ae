"""The live page as a class uses it: in the one file with no network, or from a server where that is not built."""
import math
import re

from browser import ONE_FILE
from page import PHONE, LivePageTest
from program import columns
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select
from server import Server

DECAY = "X -k-> 0\nk = 1; X = 8\nsimulate to 2\n"
SADDLE = "x' = a*x; y' = -y\na = 1; x = 0.1 in [-2, 2]; y = 1 in [-2, 2]\nsimulate to 3\n"


class Classroom(LivePageTest):
    def setUp(self):
        super().setUp()
        if ONE_FILE.exists():
            self.go_offline()
            self.address = ONE_FILE.as_uri()
        else:
            self.address = Server(self.start("serve", "--no-browser")).address

    def show(self, **state):
        self.open(self.address, **state)

    def final(self, name):
        return columns(self.download("run.csv").read_text())[name][-1]


class Values(Classroom):
    def test_a_typed_model_is_solved(self):
        self.show()
        self.find("#new").click()
        ActionChains(self.browser).key_down(Keys.CONTROL).send_keys("a").key_up(Keys.CONTROL).perform()
        self.press(DECAY)
        self.wait_until(lambda: self.count("#slider-k") and self.value("#end") == "2")
        self.assert_near(self.final("X"), 8 * math.exp(-2))

    def test_dragging_a_slider_takes_the_predators_equilibrium_away(self):
        self.show(example="grassy_island", set="a=5")
        self.assertEqual(self.equilibria(), 3)
        self.drag("#slider-a", round(-0.4 * (self.find("#slider-a").size["width"] - 16)), 0)
        self.wait_until(lambda: self.equilibria() == 2)
        self.assert_near(float(self.value("#box-a")), 1, 0.3)

    def test_a_box_reads_numbers_as_people_type_them(self):
        self.show(model=DECAY)
        for typed, value in [("0,5", 0.5), ("1/4", 0.25), ("2e-1", 0.2), ("pi/2", math.pi / 2)]:
            self.enter("#box-k", typed)
            self.assert_near(self.final("X"), 8 * math.exp(-2 * value))
        self.enter("#box-k", "1,500")
        self.assertIn("could be either", self.words("#status"))

    def test_a_coefficient_can_cross_zero_and_a_reaction_rate_cannot(self):
        self.show(model=SADDLE)
        self.find("#slider-a").send_keys(Keys.HOME)
        self.wait_until(lambda: "stable node" in self.words("#equilibria"))
        self.show(model=DECAY)
        self.assertEqual(self.find("#slider-k").get_attribute("min"), "0")

    def test_in_random_runs_a_slider_counts_individuals(self):
        self.show(model=DECAY, seed=1)
        with self.redrawing("#time"):
            self.find("#slider-X").send_keys(Keys.RIGHT)
        self.assertEqual((self.value("#box-X"), self.words("#time-problem")), ("9", ""))

    def test_a_try_line_is_a_button(self):
        self.show(example="rabbits_foxes")
        self.assertNotIn("--", self.words("#notes"))
        self.find(".try").click()
        self.wait_until(lambda: self.value("#box-a") == "10")

    def test_one_click_applies_a_fix(self):
        self.show(model="dN/dt = rN\nr = 1; N = 1\n")
        self.find(".fix").click()
        self.wait_until(lambda: self.count("#slider-r"))
        self.assertIn("r*N", self.editor_text())

    def test_the_card_fits_a_screen_and_its_lines_are_the_language(self):
        self.show()
        self.find("#syntax").click()
        self.assertTrue(self.script("return card.scrollHeight <= card.clientHeight"))
        lines = [code.text for code in self.browser.find_elements(By.CSS_SELECTOR, "#card code")]
        self.assertGreater(len(lines), 12)
        self.rxnrun("equations", self.write("\n".join(lines)))


class Plane(Classroom):
    def test_a_click_starts_a_trajectory_in_both_plots(self):
        for example in ("grassy_island", "logistic"):
            self.show(example=example)
            before, starts = self.markup("#phase"), len(self.starts())
            with self.redrawing("#time"):
                self.point_at("#phase", 60, -40).click().perform()
            self.assertEqual(len(self.starts()), starts + 1)
            self.assertIn("from another start", self.words("#time"))
            self.find("#clear").click()
            self.wait_until(lambda: self.markup("#phase") == before)

    def test_a_start_is_where_the_pointer_says_and_can_be_dragged(self):
        self.show(model=SADDLE)
        self.point_at("#phase", -60, 30).perform()
        pointed = [float(number) for number in re.findall(r"= (\S+?)(?:,|$)", self.words("#phase-tip"))]
        with self.redrawing():
            ActionChains(self.browser).click().perform()
        self.assertEqual(self.starts(), [[0.1, 1], pointed])
        with self.redrawing():
            self.drag(".start:last-child", 50, 0)
        x, y = self.starts()[1]
        self.assertGreater(x, pointed[0] + 0.2)
        self.assert_near(y, pointed[1], absolute=0.03)

    def test_limits_can_be_typed_and_panned(self):
        self.show(model=SADDLE)
        for box, limit in [("x-low", "1"), ("x-high", "5"), ("y-low", "-1"), ("y-high", "0,5")]:
            with self.redrawing():
                self.enter(f"#{box}", limit)
        self.assertEqual(self.limits(), [1, 5, -1, 0.5])
        self.drag("#phase", 60, 0)
        self.wait_until(lambda: self.limits()[0] < 0.8)
        self.assert_near(self.limits()[1] - self.limits()[0], 4, 0.01)
        self.assertEqual(len(self.starts()), 1)

    def test_the_end_time_and_the_log_switch(self):
        self.show(model=DECAY)
        with self.redrawing("#time"):
            self.enter("#end", "30")
        self.assert_near(self.final("X"), 8 * math.exp(-30), 1e-6, 0)
        self.find("#log").click()
        self.wait_until(lambda: re.search("10.?[−⁻]", self.words("#time")))

    def test_a_class_can_predict_first(self):
        self.show(model=SADDLE)
        for layer, key in [("nullclines", "dx/dt = 0"), ("separatrices", "separatrices"), ("equilibria", "saddle")]:
            self.assertIn(key, self.words("#phase"))
            self.find(f"#show-{layer}").click()
            self.wait_until(lambda: key not in self.words("#phase"))
        self.assertNotIn("saddle", self.find("body").text + self.markup("#phase"))
        for switch in ("#show-arrows", "#backward"):
            with self.redrawing():
                self.find(switch).click()
        self.find("#tab-network").click()
        self.assertNotIn("saddle", self.find("body").text)

    def test_starts_outlast_other_axes_and_reset(self):
        self.show(example="epidemic", start="500,100", set="gamma=2")
        for box, species, start in [("x", "I", [100, 500]), ("y", "R", None), ("y", "S", [100, 500])]:
            with self.redrawing():
                Select(self.find(f"#axis-{box}")).select_by_value(species)
            self.assertEqual(self.starts()[1:], [start] if start else [])
        with self.redrawing():
            self.find("#reset").click()
        self.assertEqual((self.value("#box-gamma"), self.starts()[1:]), ("1", [[100, 500]]))
        self.browser.back()
        self.wait_until(lambda: self.value("#box-gamma") == "2")

    def test_an_impossible_start_is_explained(self):
        self.show(example="epidemic", start="995,300")
        self.assertIn("would be negative", self.words("#phase-problem"))

    def test_the_pinned_run_names_its_value(self):
        self.show(model=DECAY)
        self.find("#pin").click()
        self.enter("#box-k", "3")
        self.wait_until(lambda: "k = 1" in self.words("#time"))

    def test_play_moves_a_dot_in_both_plots(self):
        self.show(example="lotka_plain")
        self.find("#play").click()
        with self.redrawing("#phase-dots"), self.redrawing("#time-dots"):
            self.assertEqual(self.count("#time-dots .dot"), 2 * self.count("#phase-dots .dot"))

    def test_the_values_under_the_pointer_are_the_runs(self):
        self.show(model=DECAY)
        self.point_at("#time", 0, -20).perform()
        time, amount = map(float, re.findall(r"= (\S+)", self.words("#time-tip")))
        self.assert_near(amount, 8 * math.exp(-time), 1e-3)

    def test_the_other_views(self):
        self.show(example="lotka_plain")
        with self.redrawing():
            self.find("#tab-contours").click()
        self.find("#tab-network").click()
        self.wait_until(lambda: self.count("#network svg"))

    def test_three_species_have_a_view_in_space_and_a_section(self):
        self.show(example="food_chain", tab="space")
        self.assertRegex(self.words("#space"), r"(?s)(?=.*X)(?=.*Y)(?=.*Z)")
        self.find("#tab-section").click()
        self.wait_until(lambda: "rises through" in self.words("#section"))

    def test_a_click_in_the_map_sets_both_parameters(self):
        self.show(model="x' = p + q*x - x^3\np = 0 in [-1, 1]; q = -0.5 in [-1, 2]; x = 0 in [-2, 2]\n",
                  tab="bifurcation", vary="p")
        Select(self.find("#second-parameter")).select_by_value("q")
        self.wait_until(lambda: "cusp" in self.words("#sentences"))
        self.assertEqual(self.equilibria(), 1)
        self.point_at("#bifurcation", 20, -90).click().perform()
        self.wait_until(lambda: self.equilibria() == 3)
        p, q = (float(self.value(f"#box-{name}")) for name in "pq")
        self.assertTrue(0 < 27 * p**2 < 4 * q**3)

    def test_a_new_model_keeps_no_zoom_or_start_and_back_returns_to_them(self):
        self.show(example="competition")
        fresh = self.limits(), self.starts()
        self.show(example="grassy_island", x="1,2", start="1.5,1")
        Select(self.find("#examples")).select_by_value("competition")
        self.wait_until(lambda: (self.limits(), self.starts()) == fresh)
        self.browser.back()
        self.wait_until(lambda: self.limits()[:2] == [1, 2] and [1.5, 1] in self.starts())


class Keeping(Classroom):
    def test_a_link_and_a_reload_give_the_same_pictures(self):
        self.show(example="grassy_island")
        self.type_at_end("# 100% & + #é")
        for selector in ("#pin", "#phase", "#zoom-out", "#backward", "#show-arrows"):
            with self.redrawing():
                self.find(selector).click()
        with self.redrawing():
            self.enter("#box-a", "6")
        self.wait_until(lambda: "set=a=6" in self.browser.current_url)
        link, before = self.browser.current_url, (self.editor_text(), self.markup("#phase"), self.markup("#time"))
        for reopen in (self.browser.refresh, lambda: self.open(link)):
            reopen()
            self.wait_until(lambda: self.count("#phase svg"))
            self.assertEqual((self.editor_text(), self.markup("#phase"), self.markup("#time")), before)

    def test_text_from_a_link_stays_text(self):
        tag = "</script><img src=x>&amp;"
        self.show(model=f'title "{tag}"\n# Try: {tag}\nspecies X "{tag}"\n{DECAY}', name=tag, set=f"{tag}=1", vary=tag)
        self.assertEqual(self.find("#title").text, tag)
        self.assertIn(tag, self.words("#notes"))
        self.assertEqual(self.count("img"), 0)

    def test_downloads(self):
        self.show(model=SADDLE, set="a=2")
        self.assertIn("saddle", self.download("phase.svg").read_text())
        self.assertEqual(self.download("time.png").read_bytes()[:4], b"\x89PNG")
        self.assertIn("Jacobian", self.download("lesson.html").read_text())
        self.assertEqual(self.download("model.rxn").read_text(), SADDLE.replace("a = 1", "a = 2"))

    def test_the_saved_model_has_the_starts_and_the_end(self):
        self.show(model=DECAY + "start X = 1  # low\n", move="1,2,0", start="5,0", to=7)
        self.assertEqual(self.download("model.rxn").read_text(),
                         DECAY.replace("to 2", "to 7") + "start X = 2  # low\nstart X = 5\n")

    def test_a_file_that_does_not_read_leaves_no_results_of_another(self):
        self.show(model=SADDLE)
        self.find("#chooser").send_keys(str(self.download("time.png")))
        self.wait_until(lambda: "not a text file" in self.words("#diagnostics"))
        self.script("chooser.value = ''")
        self.find("#chooser").send_keys(str(self.write('use "parts.rxn"\n' + DECAY)))
        self.wait_until(lambda: "parts.rxn" in self.words("#diagnostics"))
        self.assertNotIn("saddle", self.find("body").text)

    def test_files_are_opened_in_any_encoding_and_format(self):
        self.write(DECAY, "decay.rxn")
        self.rxnrun("convert", "decay.rxn", "-o", "sbml.xml")
        self.write(DECAY.replace("\n", "\r\n").encode("utf-16"), "wide.rxn")
        self.write('use "lib/law.rxn"\nX =(law(X))=> 0; X = 8; simulate to 2', "main.rxn")
        self.write("law(x) := x", "law.rxn")
        self.write("begin parameters\n1 k 1\nend parameters\nbegin species\n1 X() 8\nend species\n"
                   "begin reactions\n1 1 0 k\nend reactions\n", "bng.net")
        for names in (["sbml.xml"], ["wide.rxn"], ["law.rxn", "main.rxn"], ["bng.net"]):
            self.show(model=SADDLE)
            self.find("#chooser").send_keys("\n".join(str(self.folder / name) for name in names))
            self.wait_until(lambda: not self.count("#slider-a"))
            self.enter("#end", "2")
            time, amount, *_ = columns(self.download("run.csv").read_text()).values()
            self.assert_near(amount[-1], 8 * math.exp(-2))

    def test_a_dropped_file_is_opened_unless_it_is_too_large(self):
        drop = """const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[0].repeat(arguments[1])], "dropped.rxn"));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));"""
        self.show(model=SADDLE)
        self.script(drop, "# a comment\n", 100_000)
        self.wait_until(lambda: "limit of 1 MB" in self.words("#diagnostics"))
        self.assertEqual(self.editor_text(), SADDLE)
        self.script(drop, DECAY, 1)
        self.wait_until(lambda: self.count("#slider-k"))

    def test_long_work_can_be_stopped(self):
        self.show(model="x' = y; y' = -x; x = 1; simulate to 10")
        self.enter("#end", "1e11")
        self.wait_until(self.find("#stop").is_displayed)
        self.find("#stop").click()
        self.wait_until(lambda: "stopped" in self.words("#diagnostics"))
        with self.redrawing("#time"):
            self.enter("#end", "5")


class Screens(Classroom):
    def test_on_a_laptop_the_reactions_are_in_view(self):
        self.show(example="rabbits_foxes")
        lines = self.browser.find_elements(By.CSS_SELECTOR, ".CodeMirror-line")
        self.assert_on_screen(next(line for line in lines if "foxes die" in line.text))
        self.assert_on_screen(self.find("#slider-a"))

    def test_on_a_phone_a_slider_is_beside_the_picture(self):
        self.resize(PHONE)
        self.show(example="grassy_island")
        self.assert_on_screen(self.find("#phase"))
        self.assert_on_screen(self.find("#slider-a"))
        with self.redrawing():
            self.drag("#slider-a", 30, 0)
        self.point_at("#phase", 40, -40).click().perform()
        self.wait_until(lambda: len(self.starts()) == 2)
        self.type_at_end("start x = 1, y = 1")
        self.wait_until(lambda: [1, 1] in self.starts())
        self.assertIn("start x = 1", self.download("model.rxn").read_text())
        self.browser.refresh()
        self.wait_until(lambda: len(self.starts()) == 3)
        self.assert_fits_a_phone()

    def test_large_type(self):
        self.show()
        height = "return document.querySelector('#phase text').getBoundingClientRect().height"
        before = self.script(height)
        with self.redrawing():
            self.find("#large").click()
        self.assertGreater(self.script(height), 1.2 * before)

    def tab_to(self, selector):
        for _ in range(90):
            self.press(Keys.TAB)
            if self.script("return document.activeElement.matches(arguments[0])", selector):
                return
        self.fail(f"the Tab key does not reach {selector}")

    def test_the_keyboard_alone(self):
        self.show(model=SADDLE)
        self.tab_to(".CodeMirror textarea")
        self.press("start x = 1, y = 1\n")
        self.wait_until(lambda: len(self.starts()) == 2)
        self.tab_to("#slider-a")
        self.press(Keys.HOME)
        self.wait_until(lambda: "stable node" in self.words("#equilibria"))
        self.tab_to("#phase")
        self.press(Keys.LEFT * 5, Keys.ENTER)
        self.wait_until(lambda: len(self.starts()) == 3)
        x = self.starts()[2][0]
        self.tab_to(".start:last-child")
        self.press(Keys.RIGHT)
        self.wait_until(lambda: self.starts()[2][0] > x)
        self.press(Keys.DELETE)
        self.wait_until(lambda: len(self.starts()) == 2)
        self.tab_to("#downloads summary")
        self.press(Keys.ENTER)
        self.tab_to("#download-run-csv")
        self.press(Keys.ENTER)
        self.wait_until((self.downloads / "run.csv").exists)


class Data(Classroom):
    def send(self, kind, text, name=None):
        self.script("""const [kind, text, name] = arguments, data = new DataTransfer();
            if (name) data.items.add(new File([text], name)); else data.setData("text", text);
            const options = {bubbles: true, cancelable: true, clipboardData: data, dataTransfer: data};
            document.body.dispatchEvent(new (name ? DragEvent : ClipboardEvent)(kind, options));""", kind, text, name)

    def fit(self):
        self.find("#fit-data").click()
        self.wait_until(lambda: self.find("#fit-result").is_displayed())

    def test_a_pasted_table_is_drawn_and_fitted(self):
        self.show(model=DECAY)
        with self.redrawing("#time"):
            self.send("paste", "day\tX\n0\t16\n1\t8\n2\t4\n3\t2\n")
        self.assertIn("data", self.words("#time"))
        self.fit()
        self.assertIn("0.6931", self.words("#fit-words"))
        self.assertNotIn("estimate\"", self.words("#fit-words"))
        self.assert_near(self.final("X"), 2, 1e-5)
        self.browser.back()
        self.wait_until(lambda: self.count(".controls .changed") == 0)

    def test_a_dropped_table_gets_its_messages(self):
        self.show(model=DECAY)
        self.send("drop", "t;<i>N\n0;1,5\n1;1\n2;0,4", "counts.csv")
        self.wait_until(lambda: "no column" in self.words("#data-messages"))
        self.assertEqual(self.editor_text(), DECAY)
        self.enter("#data-map", "<i>N=X")
        self.wait_until(lambda: "data" in self.words("#time") and not self.words("#data-messages"))

    def test_the_example_has_its_table(self):
        self.show(example="lynx_hare")
        self.assertIn("data", self.words("#phase"))
        self.fit()
        self.assertIn("0.4157 to 0.5586", self.words("#fit-words"))
        self.assert_fits_a_phone()
        self.type_at_end("# changed")
        self.wait_until(lambda: not self.find("#fit-result").is_displayed())
