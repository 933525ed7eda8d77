import json
import threading
import urllib.request

import pytest
import trimtab
from pyspark import InheritableThread
from pyspark.sql import functions as F


def count(spark, tasks):
    return spark.range(0, 100, 1, tasks).write.format("noop").mode("overwrite").save()


def tasks(watched):
    return watched.report.result["totals"]["succeededTasks"]


def test_covers_its_own_block_alone(spark):
    count(spark, 7)
    with trimtab.watch(spark) as outer:
        count(spark, 2)
        with trimtab.watch() as inner:
            count(spark, 3)
            with pytest.raises(trimtab.InputError, match="once the 'with' block has ended"):
                _ = inner.report
        helper = InheritableThread(lambda: count(spark, 4))
        helper.start()
        helper.join()
    count(spark, 11)
    assert (tasks(outer), tasks(inner)) == (9, 3)
    assert (outer.report.result["outcome"], outer.report.result["partial"]) == ("succeeded", False)
    assert len(outer.report.result["queries"]) == 3
    assert not spark.sparkContext.getJobTags()


def test_says_that_it_left_out_another_thread(spark):
    with trimtab.watch(spark) as watched:
        stranger = threading.Thread(target=count, args=(spark, 5))
        stranger.start()
        stranger.join()
        count(spark, 2)
    assert tasks(watched) == 2
    assert "other threads" in watched.report.findings[-1].message


def test_a_busy_application_delays_no_report_and_costs_no_event(spark):
    done = threading.Event()

    def keep_busy():
        while not done.is_set():
            spark._jsc.sc().range(0, 500, 1, 500).count()

    stranger = threading.Thread(target=keep_busy)
    stranger.start()
    try:
        with trimtab.watch(spark) as watched:
            count(spark, 2)
    finally:
        done.set()
        stranger.join()
    assert (tasks(watched), watched.report.result["outcome"]) == (2, "succeeded")


def test_a_cache_that_the_block_fills_may_be_for_later(spark):
    with trimtab.watch(spark) as watched:
        cached = spark.sparkContext.parallelize(range(10), 1).cache()
        cached.count()
    cached.unpersist()
    assert "unused-cache" not in [finding.id for finding in watched.report.findings]


def test_an_error_passes_and_is_diagnosed(spark):
    with pytest.raises(Exception, match="ZeroDivisionError"), trimtab.watch(spark) as in_task:
        spark.range(1).select(F.udf(lambda n: 1 // n, "long")("id")).collect()
    assert in_task.report.findings[0].id == "application-failed"
    assert "ZeroDivisionError" in in_task.report.headline

    with pytest.raises(KeyError), trimtab.watch(spark) as in_driver:
        count(spark, 1)
        raise KeyError("region")
    assert in_driver.report.result["outcome"] == "failed"
    assert "KeyError" in in_driver.report.headline
    assert "test_watch.py" in in_driver.report.headline


def test_the_tab_and_diagnose_show_the_session_so_far(spark):
    count(spark, 2)
    so_far = trimtab.diagnose(spark)
    with urllib.request.urlopen(spark.sparkContext.uiWebUrl + "/trimtab/report.json") as answer:
        in_tab = json.load(answer)["result"]
    # The clock and the profile move on between the two.
    for result in (in_tab, so_far.result):
        assert result.pop("profile")
    now, before = in_tab["applications"][0].pop("durationMs"), so_far.result["applications"][0].pop("durationMs")
    assert now > before
    for result in (in_tab, so_far.result):
        del result["applications"][0]["wasteMs"], result["applications"][0]["losses"]
    assert in_tab == so_far.result
    assert in_tab["totals"]["jobs"] > 0
    assert in_tab["applications"][0]["id"] == spark.sparkContext.applicationId
