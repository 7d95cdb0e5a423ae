"""The page that computes in the browser, and the handouts that are made of it."""
import math
import shutil

from browser import ONE_FILE
from page import LivePageTest, needs_one_file
from program import PROGRAM, ProgramTest, columns
from server import Server

TITLE = "</script><b>Décroissance"
MODEL = f'title "{TITLE}"\nuse "lib/law.rxn"\nX =(law(k, X))=> 0\nk = 1; X = 8\nstart X = 3\n'


@needs_one_file
class OneFile(LivePageTest):
    def setUp(self):
        super().setUp()
        (self.folder / "lib").mkdir()
        self.write("law(k, x) := k*x", "lib/law.rxn")
        self.write(MODEL)

    def assert_is_the_handout(self, page, rate, starts):
        self.go_offline()
        self.open(page.as_uri())
        self.assertEqual((self.find("#title").text, self.count("#title b")), (TITLE, 0))
        self.assertEqual([start[0] for start in self.starts()], starts)
        self.assert_near(columns(self.download("run.csv").read_text())["X"][-1], 8 * math.exp(-2 * rate))
        self.assertEqual(self.script("return performance.getEntriesByType('resource').length"), 0)

    def test_a_handout_holds_everything_and_saves_a_copy_of_itself(self):
        self.rxnrun("share", "model.rxn", "--set", "k=3", "--to", 2, "--hide", "arrows, equilibria",
                    "-o", "page.html")
        shutil.rmtree(self.folder / "lib")
        page = self.folder / "page.html"
        self.assert_is_the_handout(page, 3, [8, 3])
        self.assertFalse(self.find("#show-equilibria").is_selected())
        self.open(page.as_uri(), set="k=0.5", start="5,0", to=2)
        self.assert_is_the_handout(self.download("page.html"), 0.5, [8, 3, 5])
        self.enter("#box-k", "9")
        self.find("#reset").click()
        self.wait_until(lambda: self.value("#box-k") == "0.5")

    def test_the_file_is_small_enough_to_mail(self):
        self.assertLessEqual(ONE_FILE.stat().st_size, 6e6)

    def test_a_served_page_saves_a_handout(self):
        self.open(Server(self.start("serve", "model.rxn", "--no-browser", "--set", "k=3", "--to", 2)).address)
        self.assert_is_the_handout(self.download("page.html"), 3, [8, 3])

    def test_it_sits_in_a_sandboxed_frame(self):
        shutil.copy(ONE_FILE, self.folder)
        course = self.write('<iframe src="rxnrun.html#example=grassy_island" sandbox="allow-scripts" '
                            'width="1200" height="700"></iframe>', "course.html")
        self.browser.get(course.as_uri())
        self.browser.switch_to.frame(0)
        self.wait_until(lambda: self.equilibria() == 3)
        self.enter("#box-a", "1")
        self.wait_until(lambda: self.equilibria() == 2)
        self.browser.switch_to.default_content()

    def test_a_crash_of_the_worker_loses_no_text(self):
        self.open(ONE_FILE.as_uri(), example="grassy_island")
        self.script("""const post = Worker.prototype.postMessage;
            Worker.prototype.postMessage = function () {
              Worker.prototype.postMessage = post;
              post.call(this, {route: "view", body: {length: 2 ** 31}});
            };""")
        self.type_at_end("#")
        self.wait_until(lambda: "your text is kept" in self.words("#diagnostics"))
        self.type_at_end(" mine\nstart x = 1, y = 1")
        self.wait_until(lambda: [1, 1] in self.starts() and not self.words("#diagnostics"))
        self.assertIn("# mine", self.editor_text())


class WithoutThePage(ProgramTest):
    def test_share_says_how_to_get_it(self):
        program = shutil.copy(PROGRAM, self.folder)
        done = self.execute([program, "share", self.write("x' = -x; x = 1"), "-o", "page.html"], status=1)
        self.assertIn("./dev page", done.stderr)
        self.assertFalse((self.folder / "page.html").exists())
