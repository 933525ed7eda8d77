package dev.trimtab.metrics;

import com.codahale.metrics.Gauge;
import com.codahale.metrics.Metric;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.trimtab.spi.Quantity;
import dev.trimtab.spi.Text;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.LiveListenerBus;
import org.slf4j.LoggerFactory;

/**
 * The event log of a running application, kept in its driver. Jobs find it by a {@link Part#location() location}, as
 * they find any other log.
 */
public final class ApplicationLog implements AutoCloseable {
    /** A queue of its own, so that it can never make Spark's listeners lose an event. */
    private static final String QUEUE = "trimtab";

    private static final int USUAL_CAPACITY = 10_000;
    private static final Map<String, Part> OPEN = new ConcurrentHashMap<>();

    private final LiveListenerBus bus;
    private final long mostBytes;
    private final AtomicLong unreadable = new AtomicLong();
    private final Standing standing = new Standing();
    private final Map<String, Part> parts = new ConcurrentHashMap<>();
    private final Part whole;
    private final LoggedEvents listener;
    private volatile String id = "";

    /** The whole application, or the work of one block of its code. */
    public final class Part implements AutoCloseable {
        private final String location = "trimtab-" + UUID.randomUUID();
        private final long start = System.currentTimeMillis();
        private final long lostBefore = lost();
        private final Journal journal = new Journal(mostBytes, standing.copy());
        private volatile boolean behind;

        private Part() {
            parts.put(location, this);
            OPEN.put(location, this);
        }

        /** What a job takes in place of a path. A block's jobs must carry it as a tag. */
        public String location() {
            return location;
        }

        /** @param error what the block raised, as its language prints it; empty if nothing */
        public void end(String error) {
            long now = System.currentTimeMillis();
            behind = !catchUp(10_000);
            synchronized (standing) {
                parts.remove(location);
                if (!error.isEmpty()) {
                    journal.accept("TrimtabFailure", EventParser.JSON.valueToTree(ErrorText.raised(error)));
                }
                journal.accept("ApplicationEnd", event().put("Timestamp", now));
            }
        }

        Run read() throws IOException {
            Journal.Copy copy;
            synchronized (standing) {
                copy = journal.copy();
            }
            RunBuilder run = new RunBuilder();
            if (copy.cut) {
                run.gap(Text.format(
                        "only the latest events fit the %s of spark.trimtab.memory", Quantity.bytes(mostBytes)));
            }
            if (copy.skipped) {
                run.hole("an event larger than spark.trimtab.memory was skipped");
            }
            if (behind) {
                run.lost("its last events did not arrive in time");
            }
            if (lost() > lostBefore) {
                run.lost(
                        Text.count(lost() - lostBefore, "event")
                                + " went missing, as happens when spark.scheduler.listenerbus.eventqueue.capacity is too small");
            }
            if (this == whole && !copy.cut) {
                copy.replay(run);
                return run.build(true);
            }
            Excerpt excerpt = new Excerpt(run, copy.before, this == whole ? "" : location);
            if (!copy.cut) {
                excerpt.open(start);
            }
            copy.replay(excerpt);
            // In the middle of one huge job, the latest events hold no start of anything.
            excerpt.open(System.currentTimeMillis());
            return run.build(true);
        }

        @Override
        public void close() {
            parts.remove(location);
            OPEN.remove(location);
        }

        @Override
        public String toString() {
            return id;
        }
    }

    /** Call it before the listener bus starts, so that it hears of the application's start. */
    public ApplicationLog(SparkContext spark, long mostBytes) {
        this.bus = spark.listenerBus();
        this.mostBytes = mostBytes;
        this.whole = new Part();
        EventSink all = new EventSink() {
            @Override
            public void accept(String type, JsonNode event) {
                if (type.equals("ApplicationStart")) {
                    id = event.path("App ID").asText();
                }
                synchronized (standing) {
                    standing.accept(type, event);
                    parts.values().forEach(part -> part.journal.accept(type, event));
                }
            }

            @Override
            public void taskEnded(EventSink.TaskEnd task) {
                synchronized (standing) {
                    parts.values().forEach(part -> part.journal.taskEnded(task));
                }
            }
        };
        all.accept("LogStart", event().put("Spark Version", spark.version()));
        SparkConf conf = spark.getConf();
        String capacity = "spark.scheduler.listenerbus.eventqueue.%scapacity";
        boolean roomy =
                conf.getInt(capacity.formatted(QUEUE + "."), conf.getInt(capacity.formatted(""), USUAL_CAPACITY))
                        >= USUAL_CAPACITY;
        this.listener = new LoggedEvents(conf, all, () -> roomy && waiting() == 0, this::couldNotRead);
        bus.addToQueue(listener, QUEUE);
    }

    static Optional<Part> at(String location) {
        return Optional.ofNullable(OPEN.get(location));
    }

    public Part whole() {
        return whole;
    }

    /** Starts to record a block of code, in as much memory again. */
    public Part startBlock() {
        synchronized (standing) {
            return new Part();
        }
    }

    /** The application's id; empty until it has started. */
    public String id() {
        return id;
    }

    /**
     * Events arrive on another thread, after the action has returned. This waits for those posted so far, and not for an
     * empty bus, which a busy application never has. Returns false if they have not all come in time.
     */
    public boolean catchUp(long mostMs) {
        long posted = counted("numEventsPosted");
        long deadline = System.nanoTime() + mostMs * 1_000_000;
        while (listener.heard() + dropped() < posted) {
            if (System.nanoTime() - deadline > 0 || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(1_000_000);
        }
        return true;
    }

    private long waiting() {
        Metric size = bus.metrics().metricRegistry().getMetrics().get("queue." + QUEUE + ".size");
        return size instanceof Gauge<?> gauge ? ((Number) gauge.getValue()).longValue() : 0;
    }

    private void couldNotRead(Throwable error) {
        if (unreadable.getAndIncrement() == 0) {
            LoggerFactory.getLogger(ApplicationLog.class)
                    .warn("Trimtab could not read an event, so its report will be partial: {}", Text.summary(error));
        }
    }

    private long lost() {
        return unreadable.get() + dropped();
    }

    private long dropped() {
        return counted("queue." + QUEUE + ".numDroppedEvents");
    }

    private long counted(String name) {
        return bus.metrics().metricRegistry().counter(name).getCount();
    }

    private static ObjectNode event() {
        return JsonNodeFactory.instance.objectNode();
    }

    @Override
    public void close() {
        parts.values().forEach(Part::close);
    }
}
