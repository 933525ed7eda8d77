"""Any job, by its name."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, cast

from trimtab._arguments import Arguments
from trimtab._command import run_apart
from trimtab._errors import InputError, checked
from trimtab._report import Report, from_renderings
from trimtab._session import active_session, calling, is_configured, is_sparks

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


def run(job: str, /, *inputs: object, **flags: object) -> Report:
    """Runs a job, your own too, on DataFrames or paths: in the active session, or as the command if there is none.

    Keyword arguments are the flags' names with underscores. True gives a bare flag, a list repeats its flag, and a
    dict gives NAME=VALUE pairs. Write `except_` for `--except`. A check that does not hold raises `CheckFailed`.
    """
    arguments = Arguments(inputs, flags)
    frames = list(arguments.frames.values())
    session = frames[0].sparkSession if frames else active_session()
    # The JVM's environment is fixed, and Py4J would write a token that we pass it into its debug log.
    asks_a_server = not frames and any(word.lower().startswith(("http://", "https://")) for word in arguments.words)
    if session is None or asks_a_server or (job == "diagnose" and not is_configured(session)):
        return checked(run_apart(job, arguments.words))
    with calling(session) as calls:
        java_frames = {name: frame._jdf for name, frame in arguments.frames.items()}
        return checked(from_renderings(calls.run(session._jsparkSession, job, arguments.words, java_frames)))


def diagnose(log: str | os.PathLike[str] | SparkSession, /, **flags: object) -> Report:
    """Says why an application failed or where its time went. It needs no session.

    `log` is an event log, a folder of them, or an address on a History Server. A session stands for all that it has
    done so far.
    """
    if not is_sparks(log, "SparkSession"):
        return run("diagnose", log, **flags)
    session = cast("SparkSession", log)
    arguments = Arguments([], flags)
    if arguments.frames:
        raise InputError("diagnose reads event logs. To diagnose the work on a DataFrame, use trimtab.watch.")
    with calling(session) as calls:
        words = [calls.ownLog(), *arguments.words]
        return checked(from_renderings(calls.run(session._jsparkSession, "diagnose", words, {})))
