"""Each way to start, or not to start, a session. Each needs a JVM of its own."""

import json
import shutil
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import pyspark
import pytest

ON_SPARK_3 = pyspark.__version__.startswith("3.")
SUBMIT = str(Path(pyspark.__file__).parent / "bin" / "spark-submit")
EXECUTOR = ["--master", "local-cluster[1,2,1024]", "--conf", "spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1"]


def test_the_command_runs_quietly_on_pysparks_spark(checkout, tmp_path):
    def trimtab(*arguments):
        return subprocess.run(["trimtab", *arguments], cwd=tmp_path, capture_output=True, text=True)

    assert trimtab("--version").stdout == f"trimtab {version('trimtab')}\n"
    done = trimtab("dedup", checkout / "examples/contracts.csv", "--key", "trade_id", "--output", "out.csv", "--json")
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["result"]["rows"] == 500
    assert [file.name for file in tmp_path.iterdir()] == ["out.csv"]


def test_without_configure_only_diagnose_works_until_the_next_session(program, checkout, tmp_path):
    program(f"""
        import pytest, trimtab
        from pyspark.sql import SparkSession

        def diagnosed():
            with pytest.raises(trimtab.CheckFailed) as failure:
                trimtab.diagnose({str(checkout / "examples/daily-sales.gz")!r}, fail_on="warning")
            return failure.value.report

        assert diagnosed().findings[0].id == "exploding-join"
        with pytest.raises(trimtab.InputError, match="^missing-log"):
            trimtab.diagnose("missing-log")

        spark = SparkSession.builder.master("local[1]").getOrCreate()
        for call in (trimtab.dedup, lambda rows: trimtab.run("skew", rows, key="id"), lambda _: trimtab.watch(spark)):
            with pytest.raises(trimtab.InputError, match=r"spark.stop.*trimtab.configure"):
                call(spark.range(1))
        assert diagnosed().check_failed
        with pytest.warns(UserWarning, match="started without Trimtab"):
            trimtab.configure(SparkSession.builder).getOrCreate()
        spark.stop()

        builder = trimtab.configure(SparkSession.builder.master("local[1]"))
        spark = builder.config("spark.trimtab.report.dir", "reports").getOrCreate()
        assert trimtab.dedup(spark.range(6).selectExpr("id % 2 AS k")).count() == 2
    """)
    # The script never stops its session, so the JVM writes the report after Python has gone.
    deadline = time.monotonic() + 120
    while not list(tmp_path.glob("reports/*.html")) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert json.loads(next(tmp_path.glob("reports/local-*.json")).read_text())["result"]["outcome"] == "succeeded"


@pytest.mark.parametrize("start", ["configure"] if ON_SPARK_3 else ["configure", "spark.plugins"])
def test_under_spark_submit_on_a_separate_executor(program, example_jar, tmp_path, monkeypatch, start):
    """Spark 4 keeps each session's jars apart, which matters when the jars come late."""
    import trimtab

    # Its worker writes below SPARK_HOME.
    spark_home = tmp_path / "spark"
    spark_home.mkdir()
    (spark_home / "RELEASE").touch()
    for part in ("bin", "jars", "python"):
        (spark_home / part).symlink_to(Path(pyspark.__file__).with_name(part))
    monkeypatch.setenv("SPARK_HOME", str(spark_home))
    monkeypatch.setenv("SPARK_SCALA_VERSION", "2.12" if ON_SPARK_3 else "2.13")
    (tmp_path / "plugins").mkdir()
    own = shutil.copy(example_jar, tmp_path / "plugins")
    if start == "configure":
        options, builder, folder = ["--jars", own], "trimtab.configure(SparkSession.builder)", None
    else:
        options = ["--jars", trimtab._home.home() / "lib/trimtab.jar"]
        options += ["--conf", "spark.plugins=dev.trimtab.TrimtabPlugin"]
        builder, folder = "SparkSession.builder", "plugins"
    program(
        f"""
        import time, trimtab
        from pyspark.sql import SparkSession

        spark = {builder}.config("spark.serializer", "org.apache.spark.serializer.KryoSerializer").getOrCreate()
        spark.sparkContext.setCheckpointDir("{tmp_path}/checkpoints")
        rows = spark.range(0, 1000, 1, 2).selectExpr("id", "id % 10 AS k")
        assert rows.count() == 1000
        with trimtab.watch(spark) as watched:
            latest = trimtab.dedup(rows, key="k", order_by="id:desc")
            assert sorted(row.id for row in latest.collect()) == list(range(990, 1000))
        assert "on 1 executor" in watched.report.headline
        assert trimtab.run("example", rows, column="k", plugins_dir={folder!r}).result["values"] == 10

        # A new executor, whose first task belongs to a SQL query.
        assert spark._jsc.sc().killAndReplaceExecutor("0")
        time.sleep(2)
        assert latest.count() == 10
        spark.stop()
        """,
        SUBMIT,
        *EXECUTOR,
        *options,
    )


@pytest.mark.skipif(ON_SPARK_3, reason="PySpark 3.5 comes without the Connect server")
def test_spark_connect_is_told_what_to_do(program):
    program("""
        import pytest, trimtab
        from pyspark.sql import SparkSession

        builder = SparkSession.builder.remote("local[1]").config("spark.connect.grpc.binding.address", "127.0.0.1")
        with pytest.warns(UserWarning, match="Spark Connect"):
            spark = trimtab.configure(builder).getOrCreate()
        for call in (trimtab.dedup, lambda rows: trimtab.run("skew", rows, key="id"), lambda _: trimtab.watch(spark)):
            with pytest.raises(trimtab.InputError, match=r"Spark Connect.*trimtab.configure"):
                call(spark.range(1))
        spark.stop()
    """)


@pytest.mark.skipif(ON_SPARK_3, reason="Jupyter is installed beside one PySpark")
def test_the_example_notebook_finds_its_fault(checkout, tmp_path):
    import nbclient
    import nbformat

    notebook = nbformat.read(checkout / "examples/slow-job.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    slow, mended = [output.data for cell in notebook.cells for output in cell.get("outputs", []) if "data" in output]
    assert "WARNING python-udf" in slow["text/plain"]
    assert "python-udf" in slow["text/html"]
    assert "python-udf" not in mended["text/plain"]


@pytest.mark.skipif(not ON_SPARK_3, reason="One PySpark is enough")
@pytest.mark.parametrize("source", ["folder", "git"])
def test_pip_installs_from(source, checkout, tmp_path, program, monkeypatch):
    """The other tests run on an installed wheel."""
    wanted = checkout / "distribution/python"
    if source == "git":
        # Of the files as they are now, committed or not.
        copy = tmp_path / "repository"
        shutil.copytree(checkout, copy, ignore=shutil.ignore_patterns("target", ".git"))
        author = ["-c", "user.name=Trimtab", "-c", "user.email=trimtab@localhost"]
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "All"]):
            subprocess.run(["git", *author, *step], cwd=copy, check=True)
        wanted = f"git+{copy.as_uri()}#subdirectory=distribution/python"
    else:
        earlier = wanted / "build/lib/trimtab/home/lib/trimtab.jar"
        earlier.parent.mkdir(parents=True, exist_ok=True)
        earlier.write_text("The jar of an earlier build")
    site = tmp_path / "site"
    options = ["--quiet", "--no-index", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, wanted], cwd=tmp_path, check=True)
    monkeypatch.setenv("PYTHONPATH", str(site))
    program(f"""
        import trimtab
        assert trimtab.__file__.startswith({str(site)!r})
        assert trimtab.diagnose({str(checkout / "examples/daily-sales.gz")!r}).findings[0].id == "exploding-join"
    """)


OR_JOIN = "select a.id from range(90000) a join range(900) b on a.id = b.id or a.id = 2 * b.id"


def test_mend_adds_the_extension_and_the_report_lists_what_it_did(program):
    program(f"""
        import pytest, trimtab
        from pyspark.sql import SparkSession

        trimtab.configure(SparkSession.builder.master("local[2]")).getOrCreate()
        with pytest.warns(UserWarning, match="without mend=True"):
            trimtab.configure(SparkSession.builder, mend=True).getOrCreate().stop()

        spark = trimtab.configure(SparkSession.builder.master("local[2]"), mend=True).getOrCreate()
        with trimtab.watch(spark) as watched:
            assert len(spark.sql("{OR_JOIN}").collect()) == 1799
        assert "or-join in query" in str(watched.report)

        numbered = spark.sql("select row_number() over (order by hash(id)) n from range(0, 999, 1, 4)")
        spark.conf.set("spark.trimtab.mend", "always")
        assert numbered.rdd.getNumPartitions() == 1
    """)


@pytest.mark.skipif(ON_SPARK_3, reason="PySpark 3.5 comes without the Connect server")
def test_a_connect_server_mends_its_clients_queries(program, checkout):
    program(f"""
        import contextlib, io
        from pyspark.sql import SparkSession

        builder = SparkSession.builder.remote("local[2]").config("spark.connect.grpc.binding.address", "127.0.0.1")
        builder.config("spark.jars", "{checkout}/distribution/target/trimtab.jar")
        spark = builder.config("spark.sql.extensions", "dev.trimtab.TrimtabExtensions").getOrCreate()
        spark.conf.set("spark.trimtab.mend", "always")
        joined = spark.sql("{OR_JOIN}")
        numbered = spark.sql("select rank() over (order by -id) from range(0, 999, 1, 4)")
        with contextlib.redirect_stdout(io.StringIO()) as plans:
            joined.explain()
            numbered.explain()
        assert "Trimtab or-join" in plans.getvalue() and "Trimtab spread-window" in plans.getvalue()
        assert len(joined.collect()) == 1799
        assert [row[0] for row in numbered.collect()] == list(range(1, 1000))
        spark.stop()
    """)
