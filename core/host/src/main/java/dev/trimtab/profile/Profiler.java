package dev.trimtab.profile;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.trimtab.metrics.profile.TrimtabProfile;
import java.io.IOException;
import java.lang.management.ThreadInfo;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerJobEnd;

/** The driver's side: adds up the executors' samples, samples the driver between jobs, and logs both. */
public final class Profiler extends SparkListener implements AutoCloseable {
    public static final String SETTING = "spark.trimtab.profile";
    static final ObjectMapper JSON = new ObjectMapper();
    private static final int MOST_TASKS = 10;

    record Message(String executor, TrimtabProfile profile) {}

    private final SparkContext spark;
    private final Sampler sampler = new Sampler();
    /** The thread that starts Spark runs the user's code, or serves Python's main thread. */
    private final Thread main = Thread.currentThread();

    private final Watched watched = new Watched(true);
    private final Totals totals = new Totals();
    private final Map<String, List<TrimtabProfile.Task>> running = new HashMap<>();
    private final Map<String, Long> heard = new HashMap<>();
    private int streams;
    private long logged;
    private long lastJobEnd = System.currentTimeMillis();

    public Profiler(SparkContext spark) {
        this.spark = spark;
    }

    /** Gives what tells the executors to sample too, or nothing if the profile is off. */
    public Map<String, String> start() {
        if (spark.getConf().get(SETTING, "").strip().equalsIgnoreCase("false")) {
            return Map.of();
        }
        // That queue's thread is awake for every event anyway.
        spark.listenerBus().addToStatusQueue(this);
        sampler.start(TrimtabProfile.DRIVER, this::round);
        return Map.of(SETTING, "true");
    }

    /** Where the driver's Python is to put its samples; empty if nowhere. */
    public String pythonFile() {
        return sampler.isOn() ? PythonSamples.fileOf(TrimtabProfile.DRIVER).toString() : "";
    }

    public void receive(String json) throws IOException {
        Message message = JSON.readValue(json, Message.class);
        synchronized (this) {
            totals.add(message.profile());
            running.put(message.executor(), message.profile().running());
            // An executor's own clock may differ.
            heard.put(message.executor(), System.currentTimeMillis());
        }
    }

    private void round(long ms, Map<Long, List<PythonSamples.Sample>> python) {
        // The scheduler's own list is never behind, as a listener may be.
        boolean pauses = spark.dagScheduler() != null
                && spark.dagScheduler().activeJobs().isEmpty();
        ThreadInfo thread = pauses ? sampler.stacksOf(List.of(main)).get(main.getId()) : null;
        synchronized (this) {
            if (thread != null && streams == 0) {
                watched.sampled(thread, python.getOrDefault(-1L, List.of()), ms, totals.of(TrimtabProfile.DRIVER));
            }
            long now = System.currentTimeMillis();
            if (now - logged >= Math.min(60_000, 1000 + (now - lastJobEnd) / 8)) {
                logIfAny();
            }
        }
    }

    private synchronized void logIfAny() {
        if (sampler.isOn() && !totals.isEmpty()) {
            log();
        }
    }

    /** Also with no samples, since the event tells a report what time it is. */
    public synchronized void log() {
        logged = System.currentTimeMillis();
        Stream<TrimtabProfile.Task> tasks = running.values().stream()
                .flatMap(List::stream)
                .map(task -> task.later(logged - heard.getOrDefault(task.executor(), logged)));
        spark.listenerBus().post(totals.take(tasks, MOST_TASKS));
    }

    @Override
    public synchronized void onJobEnd(SparkListenerJobEnd end) {
        lastJobEnd = end.time();
        logIfAny();
    }

    @Override
    public void onApplicationEnd(SparkListenerApplicationEnd end) {
        close();
    }

    @Override
    public synchronized void onExecutorRemoved(SparkListenerExecutorRemoved removed) {
        running.remove(removed.executorId());
        heard.remove(removed.executorId());
    }

    /** Between a stream's batches the program only waits. */
    @Override
    public synchronized void onOtherEvent(SparkListenerEvent event) {
        String type = event.getClass().getSimpleName();
        streams = Math.max(
                0, streams + (type.equals("QueryStartedEvent") ? 1 : type.equals("QueryTerminatedEvent") ? -1 : 0));
    }

    /** Logs the last samples, and none after them. */
    @Override
    public synchronized void close() {
        logIfAny();
        sampler.close();
    }
}
