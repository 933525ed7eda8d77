"""Diagnose slow Spark jobs, and deduplicate DataFrames however skewed the key.

spark = trimtab.configure(SparkSession.builder).getOrCreate()
with trimtab.watch(spark) as watched:
    trimtab.dedup(changes, key="id", order_by="updated_at:desc").write.parquet("out")
print(watched.report)
"""

from trimtab._configure import configure
from trimtab._dedup import dedup
from trimtab._errors import CheckFailed, InputError, TrimtabError
from trimtab._jobs import diagnose, run
from trimtab._report import Finding, Report
from trimtab._watch import Watch, watch

__all__ = [
    "CheckFailed",
    "Finding",
    "InputError",
    "Report",
    "TrimtabError",
    "Watch",
    "configure",
    "dedup",
    "diagnose",
    "run",
    "watch",
]
