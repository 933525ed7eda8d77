package dev.trimtab.profile;

import dev.trimtab.metrics.profile.Stacks;
import java.lang.management.ThreadInfo;
import java.util.List;
import org.apache.commons.collections4.ListUtils;

/** One thread, together with the Python process that it works with. */
final class Watched {
    private final boolean pythonCalls;
    private List<String> jvm = List.of();
    private List<String> python = List.of();
    private boolean hasPython;
    private boolean waits;
    private long owed;

    /** @param pythonCalls true on the driver, where Python calls the JVM. In a task it is the other way round */
    Watched(boolean pythonCalls) {
        this.pythonCalls = pythonCalls;
    }

    void sampled(ThreadInfo thread, List<PythonSamples.Sample> fresh, long ms, Stacks totals) {
        boolean waitsNow = Frames.waitsForPython(thread);
        if (!waitsNow) {
            settle(totals);
        }
        waits = waitsNow;
        jvm = Frames.of(thread);
        hasPython |= !fresh.isEmpty();
        owed += ms;
        long waited = waits ? owed : 0;
        long weight = fresh.stream().mapToLong(PythonSamples.Sample::ms).sum();
        for (PythonSamples.Sample sample : fresh) {
            python = sample.stack();
            long share = waited * sample.ms() / Math.max(1, weight);
            totals.add(stack(), share);
            owed -= share;
        }
        // Python cannot take a sample inside a long native call. The next one shows what that was.
        if (!waits || !hasPython) {
            settle(totals);
        }
    }

    void settle(Stacks totals) {
        totals.add(stack(), owed);
        owed = 0;
    }

    /** Empty for a driver that waits for a person. */
    List<String> stack() {
        List<String> inPython = ListUtils.union(List.of(Stacks.PYTHON), python);
        if (!pythonCalls) {
            return waits ? ListUtils.union(jvm, inPython) : jvm;
        }
        return ListUtils.union(python.isEmpty() ? python : inPython, waits ? List.of() : jvm);
    }
}
