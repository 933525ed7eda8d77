"""Samples one thread of this Python process. It travels to the workers by value, so it uses nothing else of ours."""

from __future__ import annotations

import mmap
import os
import re
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from types import FrameType
from typing import Any

NAME = "trimtab-sampler"
REST = 0.1
MOST_FRAMES = 20
# A comprehension goes by the name of its function, and a nested function by its own.
ENCLOSING = re.compile(r"^.*<locals>\.(?!<(genexpr|\w+comp)>)|\.<locals>\.<(genexpr|\w+comp)>")
LIBRARY_FOLDERS = ("site-packages", "dist-packages", "/pyspark/", "/py4j/", "/lib/python3", "<frozen", "<string>")


def stack(frame: FrameType | None) -> list[str]:
    """Outermost first: the user's functions with their lines, the way into each library, and the innermost frame."""
    frames = []
    while frame is not None:
        frames.append(frame)
        frame = frame.f_back
    names: list[str] = []
    caller = ""
    for depth, one in enumerate(reversed(frames), 1):
        file, module = one.f_code.co_filename, str(one.f_globals.get("__name__"))
        function = ENCLOSING.sub("", getattr(one.f_code, "co_qualname", one.f_code.co_name))
        package = module.partition(".")[0]
        if "importlib._bootstrap" in file:
            names.append("warming up")
            break
        # A script with no ending is a launcher, such as IPython's.
        if file.endswith((".py", ">")) and not any(folder in file for folder in LIBRARY_FOLDERS):
            name, caller = f"{function}({os.path.basename(file)}:{one.f_lineno})", ""
        elif (package != caller and not function.startswith("wrappe")) or depth == len(frames):
            name, caller = f"{package}.{function}", package
        else:
            continue
        if name not in names:
            names.append(" ".join(name.replace(";", ",").split()))
    return names[-MOST_FRAMES:]


def sample(file: str, thread: int, describe: Callable[[list[str]], tuple[int, list[str]] | None]) -> None:
    """Ends without a word when the JVM removes the folder, or on any other error."""
    last = time.monotonic()
    try:
        while True:
            time.sleep(REST)
            seen = describe(stack(sys._current_frames().get(thread)))
            waited, last = time.monotonic() - last, time.monotonic()
            if seen:
                with open(file, "ab", buffering=0) as samples:
                    samples.write(f"{seen[0]}\t{round(waited * 1000)}\t{';'.join(seen[1])}\n".encode(errors="replace"))
    except Exception:
        return


def start(file: str, describe: Callable[[list[str]], tuple[int, list[str]] | None]) -> None:
    """Samples the calling thread, unless that is done already."""
    name = f"{NAME} {file}"
    if all(thread.name != name for thread in threading.enumerate()):
        threading.Thread(target=sample, args=(file, threading.get_ident(), describe), name=name, daemon=True).start()


def in_task(frames: list[str]) -> tuple[int, list[str]] | None:
    task = sys.modules["pyspark"].TaskContext.get()
    return task and (task.taskAttemptId(), frames)


def in_driver(frames: list[str]) -> tuple[int, list[str]]:
    """With none of the user's code on the stack, a shell or notebook is waiting for a person."""
    first = next((at for at, name in enumerate(frames) if name.endswith(")")), len(frames))
    return -1, frames[first:]


def in_executors_folder(name: str) -> str:
    return os.path.join(os.environ["SPARK_LOCAL_DIRS"].split(",")[0], "trimtab-tasks", name)


def start_in_worker() -> None:
    """Nothing here may fail the task."""
    with suppress(Exception):
        if os.path.isdir(in_executors_folder("")):
            start(in_executors_folder("samples"), in_task)


def counted(function: Callable[..., Any], arguments: int) -> Callable[..., Any]:
    """Counts a task's calls in memory that the JVM can read. PySpark goes by the number of arguments."""
    counts: dict[int, Any] = {}

    def call(*values: Any) -> Any:
        with suppress(Exception):
            task = sys.modules["pyspark"].TaskContext.get().taskAttemptId()
            if task not in counts:
                counts[task] = [0]
                with open(in_executors_folder(str(task)), "x+b", buffering=0) as file:
                    file.write(bytes(8))
                    counts[task] = memoryview(mmap.mmap(file.fileno(), 8)).cast("q")
            counts[task][0] += 1
        return function(*values)

    forms: dict[int, Callable[..., Any]] = {
        1: lambda rows: call(rows),
        2: lambda key, rows: call(key, rows),
        3: lambda key, left, right: call(key, left, right),
    }
    return forms.get(arguments, function)
