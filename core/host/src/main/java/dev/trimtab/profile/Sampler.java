package dev.trimtab.profile;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** The thread that takes samples. An error of its own ends the profile, and nothing else. */
final class Sampler implements AutoCloseable {
    private static final long SHORTEST_NANOS = 50_000_000;
    private static final long LONGEST_NANOS = 1_000_000_000;
    /** Reading stacks stops the JVM for a moment. It rests this many times as long. */
    private static final int REST = 200;

    /** Gets the milliseconds since the round before, and what Python has sampled in them. */
    interface Round {
        void run(long ms, Map<Long, List<PythonSamples.Sample>> python);
    }

    private volatile boolean on;
    private double usualPause;

    /** @param name that of its folder for Python's samples */
    void start(String name, Round round) {
        Thread thread = new Thread(null, () -> run(name, round), "trimtab-sampler", 0, false);
        thread.setDaemon(true);
        on = true;
        thread.start();
    }

    private void run(String name, Round round) {
        try (PythonSamples python = new PythonSamples(name)) {
            for (long last = System.nanoTime(); on; rest()) {
                long ms = (System.nanoTime() - last) / 1_000_000;
                last += ms * 1_000_000;
                round.run(ms, python.take());
            }
        } catch (Throwable e) {
            // Spark ends an executor over any thread's uncaught error.
            if (on && !(e instanceof java.nio.file.NoSuchFileException)) {
                LoggerFactory.getLogger(Sampler.class).warn("Trimtab's profile ends here: {}", e.toString());
            }
            on = false;
        }
    }

    /** An uneven rest cannot fall in step with the work. */
    private void rest() {
        double nanos = Math.min(LONGEST_NANOS, Math.max(SHORTEST_NANOS, REST * usualPause));
        LockSupport.parkNanos((long) (nanos * ThreadLocalRandom.current().nextDouble(0.8, 1.2)));
    }

    boolean isOn() {
        return on;
    }

    /** All in one pause. A thread that has ended is left out. */
    Map<Long, ThreadInfo> stacksOf(Collection<Thread> threads) {
        long[] ids = threads.stream().mapToLong(Thread::getId).toArray();
        Map<Long, ThreadInfo> stacks = new HashMap<>();
        ThreadMXBean jvm = ManagementFactory.getThreadMXBean();
        long began = System.nanoTime();
        ThreadInfo[] found = ids.length == 0 ? new ThreadInfo[0] : jvm.getThreadInfo(ids, Integer.MAX_VALUE);
        // One that falls into a garbage collection says little about the next.
        usualPause += (Math.min(System.nanoTime() - began, 2 * usualPause + 500_000) - usualPause) / 16;
        Stream.of(found).filter(Objects::nonNull).forEach(thread -> stacks.put(thread.getThreadId(), thread));
        return stacks;
    }

    @Override
    public void close() {
        on = false;
    }
}
