"""The Python half of OtherWritersTest.

Usage: trials.py write|check FOLDER FIRST_SEED COUNT

`write` makes a table for each seed, and lists in commands.jsonl what to run on it. `check` judges the results.
"""

import json
import random
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path

from arrow_tools import Mixed, PyArrow, PyArrowOrc
from avro_tool import FastAvro
from frame_tools import DuckDb, Pandas, Polars
from tables import Tool

TOOLS: list[Tool] = [PyArrow(), Pandas(), Polars(), DuckDb(), Mixed(), PyArrowOrc(), FastAvro()]
RULE = ["--key", "key", "--order-by", "rank:desc", "--null-keys", "equal"]
JOBS = {
    "flag": ["dedup", *RULE],
    "drop": ["dedup", *RULE, "--mode", "drop"],
    "compact": ["repartition", "--partitions", "1"],
}


class Trial:
    def __init__(self, folder: Path, seed: int) -> None:
        self.tool: Tool = TOOLS[seed % len(TOOLS)]
        self.seed = seed
        self.folder = folder / f"{seed}-{type(self.tool).__name__}"
        files = random.Random(seed).randint(2 if isinstance(self.tool, Mixed) else 1, 3)
        self.inputs = [self.folder / "in" / f"{file}{self.tool.ending}" for file in range(files)]

    def runs(self) -> Iterator[tuple[str, Path, list[str]]]:
        """Each job by its usual strategy, and one of them by the rewrite too."""
        rng = random.Random(-self.seed)
        for job, strategy in [*((job, "auto") for job in JOBS), (rng.choice(list(JOBS)), "rewrite")]:
            output = self.folder / f"{job}-{strategy}{rng.choice(['', self.tool.ending])}"
            yield job, output, [*JOBS[job], str(self.folder / "in"), "--strategy", strategy, "--output", str(output)]

    def write(self) -> None:
        self.inputs[0].parent.mkdir(parents=True)
        self.tool.write(random.Random(self.seed), self.inputs)

    def faults(self) -> Iterator[str]:
        for job, output, _ in self.runs():
            try:
                self.tool.check(self.inputs, [output] if output.is_file() else sorted(output.glob("part-*")), job)
            except Exception:
                yield f"{output}\n{traceback.format_exc(limit=-2)}"


def main(step: str, folder: Path, first: int, count: int) -> int:
    trials = [Trial(folder, seed) for seed in range(first, first + count)]
    if step == "write":
        for trial in trials:
            trial.write()
        commands = [json.dumps(command) for trial in trials for _, _, command in trial.runs()]
        (folder / "commands.jsonl").write_text("\n".join(commands))
        return 0
    faults = [fault for trial in trials for fault in trial.faults()]
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4])))
