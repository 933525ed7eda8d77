package dev.trimtab.host;

import dev.trimtab.spi.Gate;
import dev.trimtab.spi.JobContext;
import java.util.List;
import org.pf4j.ExtensionPoint;

/** What every way of running a job gives it alike. The subclasses differ in where Spark comes from. */
abstract class RunContext implements JobContext, AutoCloseable {
    private final Extensions extensions;
    private final Gate gate;

    RunContext(CommonOptions options, List<LoadedFormat> formats) {
        this.extensions = new Extensions(formats);
        this.gate = new Gate(options.accepted, ids -> "add --accept " + String.join(",", ids));
    }

    @Override
    public final Gate gate() {
        return gate;
    }

    @Override
    public final <T extends ExtensionPoint> List<T> extensions(Class<T> type) {
        return extensions.of(type);
    }

    /** The job has ended, and its report is about to be shown. */
    void endProgress() {}

    void announceSuccess() {}

    @Override
    public abstract void close();
}
