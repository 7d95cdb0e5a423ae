"""Whatever is shared between threads or machines gives the bytes of one thread."""
import concurrent.futures
import json

from program import ProgramTest, chain, example
from server import Server

FOXES = example("rabbits_foxes")


class Threads(ProgramTest):
    def test_scans_and_ensembles(self):
        network = self.write(chain(80))
        for words in [["scan", FOXES, "a=1:5:30", "R=1:9:21", "--to", 3],
                      ["scan", example("oregonator"), "f=0.5:2:9", "--to", 1, "--measure", "max"],
                      ["simulate", FOXES, "--stochastic", "--seed", 7, "--runs", 3000, "--to", 0.3, "--points", 4],
                      ["simulate", network, "--stochastic", "--seed", 7, "--runs", 100, "--points", 4]]:
            self.assertEqual(self.rxnrun(*words, "--threads", 4).stdout, self.rxnrun(*words, "--threads", 1).stdout)

    def test_shards_from_gnu_parallel_join_into_the_whole(self):
        scan = f"rxnrun scan {FOXES} a=1:5:11 d=1:2:7 --to 3"
        self.shell(f"parallel --will-cite '{scan} --shard {{}}/5 -o part-{{}}.csv' ::: 1 2 3 4 5")
        self.assertEqual(self.shell("awk 'NR == 1 || FNR > 1' part-?.csv").stdout, self.shell(scan).stdout)

    def test_pages_that_ask_at_once(self):
        server = Server(self.start("serve", "--no-browser"))
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            replies = list(pool.map(lambda page: server.view(FOXES.read_text(), page=page), range(8)))
        self.assertNotIn("errors", {key for key, value in replies[0].items() if value})
        self.assertEqual(len({json.dumps(reply) for reply in replies}), 1)
