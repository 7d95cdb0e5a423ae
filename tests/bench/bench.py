"""Times whole runs of the program. docs/performance.md has the method and the present figures."""
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from browser import ONE_FILE, SET_AND_WAIT, open_browser
from program import PROGRAM, ROOT, chain, example
from selenium.webdriver.chrome.webdriver import WebDriver
from server import Server

TWO_SPECIES = ("lotka_plain", "rabbits_foxes", "grassy_island", "competition", "two_islands", "enrichment",
               "toggle_switch", "brusselator", "harvest", "dosing", "rabbits_foxes_cookbook", "epidemic", "endemic",
               "enzyme", "rock_paper_scissors", "stirred_tank")
NOTE_FIRST_PICTURE = """window.firstPicture = new Promise((resolve) => document.addEventListener("drawn",
    () => { document.body.offsetHeight; resolve(performance.now()); }))"""


def measure(*words: object, repeats: int = 3, program: object = PROGRAM) -> tuple[float, float]:
    """The least seconds from start to exit, and the peak megabytes."""
    # A child of this process would start with its memory, so GNU time stands between them.
    command = ["/usr/bin/time", "--quiet", "--format=%M", "--output=memory", str(program), *map(str, words)]
    seconds = []
    for _ in range(repeats):
        begun = time.perf_counter()
        status = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode
        seconds.append(time.perf_counter() - begun)
        if status not in (0, 3):
            raise RuntimeError(f"status {status} from {words}")
    return min(seconds), int(Path("memory").read_text()) / 1024


def show(label: str, *words: object, repeats: int = 3, program: object = PROGRAM) -> float:
    seconds, megabytes = measure(*words, repeats=repeats, program=program)
    print(f"  {label:44} {seconds * 1000:8.0f} ms {megabytes:6.0f} MB", flush=True)
    return seconds


def written(text: str) -> Path:
    path = Path("model.rxn")
    path.write_text(text)
    return path


def lesson() -> None:
    show("text", example("rabbits_foxes"), repeats=20)
    show("page", example("rabbits_foxes"), "-o", "lesson.html", repeats=20)


def equilibria() -> None:
    for folder in ("exact", "random"):
        seconds = [measure(model)[0] for model in ROOT.glob(f"tests/cases/{folder}/*.rxn")]
        print(f"  {folder} cases: median {statistics.median(seconds) * 1000:.0f} ms, most {max(seconds) * 1000:.0f} ms")
    draw = random.Random(1)
    names = [f"X{i}" for i in range(12)]
    lines = [f"0 -{draw.randint(1, 9)}-> {name} -1-> 0; {name} = 1" for name in names]
    lines += ["{} + {} -{k}-> {} + {}".format(*draw.sample(names, 4), k=draw.randint(1, 9)) for _ in range(60)]
    show("dense network of 12 species", written("\n".join(lines)), repeats=1)


def bifurcations() -> None:
    for name, span in [("enrichment", "K=0.5:5"), ("brusselator", "B=0:4"), ("toggle_switch", "a=0:10"),
                       ("food_chain", "b1=2:6")]:
        show(name, "bifurcation", example(name), span)
    for name, *spans in [("budworm", "r", "K"), ("enrichment", "K=0.5:5", "m=0.1:0.5")]:
        show(f"{name}, two parameters", "bifurcation", example(name), *spans)


def reports() -> None:
    for path in sorted((ROOT / "examples").glob("*.rxn")):
        show(path.stem, path, repeats=7)


def growth() -> None:
    for command in ("report", "equations", "simulate"):
        for length in (2000, 20_000):
            show(f"{command}, chain of {length}", command, written(chain(length)))
    longest = written(chain(100_000))
    show("reading and deriving, chain of 100000", longest, program=Path(PROGRAM).with_name("rxn_bench_derive"))
    show("equations, chain of 100000", "equations", longest)
    for rows in (100_000, 1_000_000):
        show(f"simulate, {rows} rows", "simulate", example("lotka_plain"), "--points", rows)
    for count in (100, 1000):
        show(f"scan, {count * 1000} points", "scan", example("lotka_plain"), f"a=0.5:2:{count}", "d=1:2:1000",
             "--to", 5, repeats=1)


def threads() -> None:
    jobs: dict[str, list[object]] = {
        "scan": ["scan", example("lotka_plain"), "a=0.5:2:120", "d=1:2:120", "--to", 150],
        "ensemble": ["simulate", example("epidemic"), "--stochastic", "--seed", 1, "--runs", 50_000, "--points", 11],
    }
    for name, words in jobs.items():
        one, two = (show(f"{name}, threads: {count}", *words, "--threads", count, repeats=10) for count in (1, 2))
        print(f"  {name}: two threads are {one / two:.2f} times as fast")


def serving(name: str) -> Server:
    return Server(subprocess.Popen([PROGRAM, "serve", example(name), "--no-browser"], stdout=subprocess.PIPE,
                                   stderr=subprocess.DEVNULL))


def time_sliders(browser: WebDriver, name: str) -> None:
    first = browser.find_element("css selector", "input[type=range]")
    key, value = first.get_attribute("id"), float(first.get_attribute("value"))
    waits = [browser.execute_async_script(SET_AND_WAIT, key, value * (1 - i / 100)) for i in range(1, 41)]
    print(f"  {name:24} slider to picture: median {statistics.median(waits):.0f} ms, "
          f"9 in 10 within {statistics.quantiles(waits, n=10)[-1]:.0f} ms")


def served_page() -> None:
    with open_browser() as browser:
        browser.implicitly_wait(10)
        for name in TWO_SPECIES:
            server = serving(name)
            browser.get(server.address)
            time_sliders(browser, name)
            server.process.kill()


def one_file() -> None:
    if not ONE_FILE.exists():
        return print("  ./dev page has not been run")
    print(f"  {ONE_FILE.stat().st_size / 1e6:.2f} MB")
    for name in TWO_SPECIES:
        # A browser that is new has compiled nothing.
        with open_browser() as browser:
            browser.implicitly_wait(10)
            browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": NOTE_FIRST_PICTURE})
            time.sleep(2)  # Chromium's own start goes on after it answers.
            browser.get(f"{ONE_FILE.as_uri()}#example={name}")
            print(f"  {name:24} first picture: {browser.execute_script('return firstPicture'):.0f} ms")
            time_sliders(browser, name)


def server_memory() -> None:
    server = serving("logistic")
    for request in range(1, 10_001):
        server.view(f"N -{request}e-4-> 2N; 2N -0.01-> N; N = 1; simulate to 10")
        if request in (1000, 10_000):
            pages = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[1])
            print(f"  after {request} requests: {pages * os.sysconf('SC_PAGESIZE') / 2**20:.1f} MB")
    server.process.kill()


def main(wanted: str = "") -> None:
    benchmarks: list[Callable[[], None]] = [lesson, reports, equilibria, bifurcations, growth, threads, served_page,
                                            one_file, server_memory]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for benchmark in benchmarks:
            if wanted in benchmark.__name__:
                print(benchmark.__name__)
                benchmark()


if __name__ == "__main__":
    main(*sys.argv[1:])
