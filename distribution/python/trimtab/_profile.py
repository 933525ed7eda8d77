"""Brings Python into the profile, and logs the error that ends the program."""

from __future__ import annotations

import inspect
import operator
import sys
import threading
import traceback
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from trimtab import _sampler
from trimtab._session import active_session, calling

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

# PySpark pickles every function for its workers through this one.
PICKLES = "_prepare_for_python_RDD"
# PySpark's numbers for applyInPandas on groups and on cogroups.
FOR_GROUPS = (201, 206)


class Call:
    """Unpickles as the result of a call."""

    def __init__(self, function: Any, *arguments: Any) -> None:
        self._call = (function, arguments)

    def __reduce__(self) -> Any:
        return self._call


def attach(session: SparkSession) -> None:
    """Once for each context."""
    context: Any = session.sparkContext
    if hasattr(context, "_trimtab_samples"):
        return
    with calling(session) as calls:
        context._trimtab_samples = calls.samplesFile()
    _log_the_last_error(context)
    if context._trimtab_samples:
        _sampler.start(context._trimtab_samples, _sampler.in_driver)
        _sample_workers()
        _count_groups()


def _sample_workers() -> None:
    """A worker starts its sampler as it unpickles a function. The function is not wrapped, so rows cost no more."""
    from pyspark import cloudpickle

    cloudpickle.register_pickle_by_value(_sampler)  # type: ignore[no-untyped-call]
    for name in ("pyspark.rdd", "pyspark.core.rdd", "pyspark.sql.udf"):
        prepare = getattr(sys.modules.get(name), PICKLES, None)
        if prepare is not None and prepare.__module__ != __name__:

            def with_sampler(context: Any, command: Any, prepare: Any = prepare) -> Any:
                both = Call(operator.getitem, (Call(_sampler.start_in_worker), command), 1)
                return prepare(context, both if getattr(context, "_trimtab_samples", "") else command)

            setattr(sys.modules[name], PICKLES, with_sampler)


def _count_groups() -> None:
    """Spark counts a function's rows, and not its groups."""
    from pyspark.sql import udf

    functions: Any = udf.UserDefinedFunction
    create = functions._create_judf

    def create_counted(self: Any, function: Any) -> Any:
        if self.evalType in FOR_GROUPS:
            function = _sampler.counted(function, len(inspect.getfullargspec(function).args))
        return create(self, function)

    if create.__module__ != __name__:
        functions._create_judf = create_counted


def _log_the_last_error(context: Any) -> None:
    stop, hook = context.stop, sys.excepthook

    # A `finally` or a `with` stops Spark while the error is still on its way up.
    def stop_with_error() -> None:
        _log(sys.exc_info()[1])
        stop()

    def on_error(kind: Any, error: BaseException, trace: Any) -> None:
        _log(error)
        hook(kind, error, trace)

    context.stop = stop_with_error
    if getattr(hook, "__module__", "") != __name__:
        sys.excepthook = on_error


def _log(error: BaseException | None) -> None:
    goes_on = hasattr(sys, "ps1") or threading.current_thread() is not threading.main_thread()
    if (
        error is None
        or goes_on
        or isinstance(error, GeneratorExit)
        or (isinstance(error, SystemExit) and not error.code)
    ):
        return
    # The program's own error matters more than our record of it.
    with suppress(Exception):
        session = active_session()
        if session is not None:
            with calling(session) as calls:
                calls.raised("".join(traceback.format_exception(type(error), error, error.__traceback__)))
