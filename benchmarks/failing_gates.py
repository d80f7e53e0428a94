"""How long `gate --strict` takes on wrong code, beside right code for the same check."""

import json
import subprocess
import sys
import tempfile

from timing import table, timed

from orchard_core import Network, WeightedNetwork, is_orchard
from orchard_notions import covariances


def right(text):
    return is_orchard(Network.from_newick(text))


def wrong_on_small_networks(text):
    return right(text) and Network.from_newick(text).reticulation_number < 3


def wrong_on_large_networks(text):
    return right(text) and Network.from_newick(text).reticulation_number < 10


def recurses(text):
    network, heights = Network.from_newick(text), {}

    def height(v):
        if v not in heights:
            heights[v] = 1 + max((height(w) for w in network.children[v]), default=0)
        return heights[v]

    return bool(height(0)) and right(text)


def lists_every_path(text):
    network, ends = Network.from_newick(text), [0]
    while ends:
        ends += network.children[ends.pop()]
    return right(text)


def loops_for_ever(text):
    while Network.from_newick(text).reticulation_number > 5:
        pass
    return right(text)


def right_covariances(text):
    return covariances(WeightedNetwork.from_newick(text))


def takes_every_probability_for_a_half(text):
    network = WeightedNetwork.from_newick(text)
    halves = {
        arc: weight._replace(probability=None if weight.probability is None else 0.5)
        for arc, weight in network.weights.items()
    }
    return covariances(WeightedNetwork(network.topology, halves))


def row(check, function, *options):
    command = [sys.executable, "-m", "orchard_cli", "gate", check, "--strict", "--json", *options]
    command += ["--function", f"{__file__}:{function.__name__}"]
    with tempfile.TemporaryDirectory() as store:
        seconds, done = timed(
            lambda: subprocess.run([*command, "--store", store], capture_output=True)
        )
    failed = [each for each in json.loads(done.stdout)["claims"] if each["verdict"] != "held"]
    found = [each["counterexample"] for each in failed if not each["same_as"]]
    sizes = "; ".join(f"{each['leaves']}, {each['reticulations']}" for each in found)
    title = " ".join([function.__name__.replace("_", " "), *(f"`{x}`" for x in options)])
    return [f"`{check}`", title, f"{seconds:.0f} s", done.returncode, len(failed), sizes]


if __name__ == "__main__":
    wrong = wrong_on_small_networks, wrong_on_large_networks, recurses
    rows = [row("orchard", right), row("orchard", right, "--jobs=2")]
    rows += [row("orchard", each) for each in (*wrong, lists_every_path, loops_for_ever)]
    rows += [row("covariances", x) for x in (right_covariances, takes_every_probability_for_a_half)]
    columns = "check", "function", "time", "exit status", "results that did not hold"
    table([*columns, "shown (leaves, reticulations)"], rows)
