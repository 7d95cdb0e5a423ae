"""The engine in the browser beside the native one."""
import json

from browser import ONE_FILE
from page import PageTest, needs_one_file
from program import ROOT
from server import Server

# Starts the page's own worker, and gives ask().
START = """return (async () => {
  const unpack = (id) => new Response(new Blob([Uint8Array.from(atob(document.getElementById(id).textContent),
    (each) => each.charCodeAt(0))]).stream().pipeThrough(new DecompressionStream("gzip")));
  const worker = new Worker(URL.createObjectURL(await unpack("worker-code").blob()));
  worker.postMessage({code: await WebAssembly.compile(await unpack("engine-code").arrayBuffer())});
  window.ask = (request) => new Promise((resolve, reject) => {
    worker.onmessage = ({data: {crash, bytes}}) =>
      crash ? reject(crash) : bytes && resolve(new TextDecoder().decode(bytes));
    worker.postMessage({route: "ask", body: new TextEncoder().encode(request)});
  });
})()"""
MODELS = [path for folder in ("examples", "tests/cases/core", "tests/cases/exact")
          for path in sorted((ROOT / folder).glob("*.rxn"))]


def numbers_in(value):
    if isinstance(value, (dict, list)):
        return [each for part in (value.values() if isinstance(value, dict) else value) for each in numbers_in(part)]
    return [abs(value)] if isinstance(value, float) else []


def differences(here, there, place="", floor=0):
    """Numbers agree to 1e-6. What is rounding error beside the rest of its list counts as zero."""
    if isinstance(here, dict) and isinstance(there, dict) and list(here) == list(there):
        return [each for key in here for each in differences(here[key], there[key], f"{place}/{key}")]
    if isinstance(here, list) and isinstance(there, list) and len(here) == len(there):
        # A drift is an error, relative to the integral.
        floor = max(floor, 1e-12 * max(numbers_in(here) + [place.endswith("drift")]))
        return [each for i, pair in enumerate(zip(here, there)) for each in differences(*pair, f"{place}/{i}", floor)]
    # A cycle's extremes are read off its mesh, which rounding can change.
    share = 1e-5 if "/cycles/" in place else 1e-6
    is_near = isinstance(here, float) and isinstance(there, float) and abs(here - there) <= share * abs(here) + floor
    return [] if is_near or here == there else [(place, here, there)]


def take_what_chance_decides(reply):
    """Rounding changes a chaotic run, and so its mean growth and the unstable cycles that it passes."""
    report = reply["result"]
    del report["cycles"], report["cycle_search"]
    return [report["simulation"].pop(key) for key in ("lyapunov_exponent", "lyapunov_exponent_error")]


@needs_one_file
class Parity(PageTest):
    maxDiff = None

    def setUp(self):
        super().setUp()
        self.server = Server(self.start("serve", "--no-browser"))
        self.browser.get(ONE_FILE.as_uri())
        self.script(START)

    def both(self, text, **request):
        request["model"] = {"text": text, "name": "model.rxn"}
        return (json.loads(self.server.request("ask", request)[1]),
                json.loads(self.script("return ask(arguments[0])", json.dumps(request))))

    def test_reports_and_runs(self):
        self.assertGreater(len(MODELS), 80)
        for path in MODELS:
            for command in ("report", "simulate"):
                with self.subTest(f"{command} {path.stem}"):
                    replies = self.both(path.read_text(), command=command)
                    if '"fate": "chaos"' in json.dumps(replies[0]):
                        (first, error), (second, _) = map(take_what_chance_decides, replies)
                        self.assertAlmostEqual(first, second, delta=8 * error)
                    self.assertEqual(differences(*replies)[:5], [])

    def test_numbers_past_32_bits(self):
        _, browser = self.both("x' = 0.3333333333 - 12345678901*x; x = 1")
        [point] = browser["result"]["equilibria"]["points"]
        self.assert_near(point["state"]["x"], 0.3333333333 / 12345678901, 1e-14, 0)

    def test_a_difference_is_noticed(self):
        self.assertEqual(differences({"a": [1.0, "x"]}, {"a": [1.0000001, "x"]}), [])
        self.assertEqual(len(differences({"a": [1.0, "x"]}, {"a": [1.00001, "y"]})), 2)
