"""Adds Trimtab to a session that is about to start."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Any

from trimtab._errors import InputError, TrimtabError
from trimtab._home import home
from trimtab._profile import attach
from trimtab._session import CONNECT, NOT_CONFIGURED, PLUGIN, has_jar, is_configured, is_sparks, uses_connect

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

OLDEST_JAVA = 17
EXTENSION = "dev.trimtab.TrimtabExtensions"


def configure(builder: SparkSession.Builder, *, mend: bool = False) -> SparkSession.Builder:
    """Makes the builder's session carry Trimtab: the tab in the Spark UI, `dedup`, `watch` and `run`.

    With `mend=True`, Spark also mends slow joins, windows and writes as it plans them.
    Your own jars, plugins and extensions stay, whether you set them before this call or after it.
    If Trimtab cannot be added, the session still starts, with a warning.
    """
    if not is_sparks(builder, "Builder"):
        running = f" {NOT_CONFIGURED}" if is_sparks(builder, "SparkSession") else ""
        raise InputError(f"configure takes SparkSession.builder, not a {type(builder).__name__}.{running}")
    start = builder.getOrCreate

    # Only at the start are all settings known, and those of spark-submit and spark-defaults.conf only to the JVM.
    def get_or_create() -> SparkSession:
        from pyspark import SparkContext

        problem = NOT_CONFIGURED
        if SparkContext._active_spark_context is None and not _wants_connect(builder._options):
            jvm = _start_jvm(builder._options)
            try:
                _add_plugin(builder, jvm, mend)
            except Exception as error:
                problem = f"The session starts without Trimtab. {error}"
        session = start()
        if not is_configured(session):
            warnings.warn(CONNECT if uses_connect(session) else problem, stacklevel=2)
            return session
        if mend and EXTENSION not in str(session.sparkContext.getConf().get("spark.sql.extensions")):
            warnings.warn("This session was started without mend=True. Call spark.stop() first.", stacklevel=2)
        try:
            attach(session)
        except Exception as error:
            warnings.warn(f"Trimtab's profile will not show Python's own lines. {error}", stacklevel=2)
        return session

    builder.getOrCreate = get_or_create  # type: ignore[method-assign]
    return builder


def _wants_connect(options: dict[str, Any]) -> bool:
    by_environment = any(name in os.environ for name in ("SPARK_REMOTE", "SPARK_CONNECT_MODE_ENABLED"))
    mode = options.get("spark.api.mode", os.environ.get("SPARK_API_MODE", ""))
    return by_environment or "spark.remote" in options or str(mode).lower() == "connect"


def _start_jvm(options: dict[str, Any]) -> Any:
    """As the session would. Under spark-submit, or after an earlier session, it is running already."""
    from pyspark import SparkConf, SparkContext

    SparkContext._ensure_initialized(conf=SparkConf().setAll(list(options.items())))
    return SparkContext._jvm


def _add_plugin(builder: SparkSession.Builder, jvm: Any, mend: bool) -> None:
    java = jvm.java.lang.System.getProperty("java.specification.version")
    if int(java.removeprefix("1.")) < OLDEST_JAVA:
        raise TrimtabError(f"Spark runs on Java {java}, and Trimtab needs {OLDEST_JAVA} or later. Set JAVA_HOME.")
    if not has_jar(jvm):
        jar = jvm.java.io.File(str(home() / "lib" / "trimtab.jar"))
        jvm.java.lang.Thread.currentThread().getContextClassLoader().addURL(jar.toURI().toURL())
    submitted = jvm.org.apache.spark.SparkConf()

    def listed(setting: str) -> list[str]:
        text = builder._options.get(setting) or submitted.get(setting, "")
        return [item.strip() for item in text.split(",") if item.strip()]

    # Spark serves jars by their file names, and refuses a name twice.
    shipped = {jar.rpartition("/")[2] for jar in listed("spark.jars") + listed("spark.yarn.dist.jars")}
    ours = jvm.dev.trimtab.live.PythonCalls.prepareJars().split(",")
    jars = listed("spark.jars") + [jar for jar in ours if jar.rpartition("/")[2] not in shipped]
    builder.config("spark.jars", ",".join(jars))
    builder.config("spark.plugins", ",".join(dict.fromkeys([*listed("spark.plugins"), PLUGIN])))
    if mend:
        builder.config("spark.sql.extensions", ",".join(dict.fromkeys([*listed("spark.sql.extensions"), EXTENSION])))
