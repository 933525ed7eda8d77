package dev.trimtab.metrics.profile;

import org.apache.spark.scheduler.SparkListenerEvent;

/**
 * The error that ended the driver's own code, without its traceback, which would hold lines of source.
 *
 * @param fromSpark whether the code only passed on an error of Spark's, which earlier events may know more about
 */
public record TrimtabFailure(
        long time, boolean fromSpark, String type, String condition, String message, String file, String line)
        implements SparkListenerEvent {}
