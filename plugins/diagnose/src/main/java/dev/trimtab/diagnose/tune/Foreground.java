package dev.trimtab.diagnose.tune;

import dev.trimtab.spi.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.util.SignalUtils;
import org.jspecify.annotations.Nullable;

/**
 * Runs the user's application as if they had started it: on this process's streams, and with its signals. Until it is
 * closed, no signal ends this process, so that the application's end can still be noted.
 */
final class Foreground implements AutoCloseable {
    /** Names a file of the launcher's. While that is there, the launcher takes it that nothing has run. */
    private static final String NOT_STARTED = "TRIMTAB_NOT_STARTED";

    private static final List<String> SIGNALS = List.of("TERM", "INT", "HUP", "USR1");
    private static final int CANNOT_START = 127;
    /** A signal to the whole process group comes twice, once by way of the launcher. */
    private static final long ECHO_MS = 500;

    private final Map<String, Long> passedAt = new HashMap<>();
    private @Nullable Process process;
    private @Nullable GroupWitness witness;

    ExitNote run(ProcessBuilder builder, Consumer<String> complaints) throws IOException {
        Process started;
        // A signal that comes now waits until there is a process to pass it to.
        synchronized (this) {
            SIGNALS.forEach(signal -> SignalUtils.register(signal, () -> pass(signal)));
            String marker = builder.environment().remove(NOT_STARTED);
            if (marker != null) {
                Files.delete(Path.of(marker));
                // KILL cannot be passed on, but it ends the launcher.
                ProcessHandle.current()
                        .parent()
                        .ifPresent(launcher -> launcher.onExit().thenRun(() -> pass("TERM")));
            }
            witness = new GroupWitness();
            try {
                started = builder.inheritIO().start();
                process = started;
            } catch (IOException e) {
                String cause = Text.summary(ExceptionUtils.getRootCause(e));
                complaints.accept(builder.command().get(0) + " cannot be started: " + cause + ".");
                return new ExitNote(CANNOT_START, false);
            }
        }
        int status = started.onExit().join().exitValue();
        synchronized (this) {
            return new ExitNote(status, !passedAt.isEmpty());
        }
    }

    /** Returns whether the signal is dealt with. */
    private synchronized boolean pass(String signal) {
        if (process == null) {
            return false;
        }
        long now = System.currentTimeMillis();
        if (now - passedAt.getOrDefault(signal, 0L) > ECHO_MS) {
            if (process.isAlive() && (witness == null || !witness.sawItReach(process))) {
                send(signal, process);
            }
            passedAt.put(signal, System.currentTimeMillis());
        }
        return true;
    }

    private static void send(String signal, Process process) {
        try {
            // Java itself sends only TERM and KILL.
            new ProcessBuilder("/bin/sh", "-c", "kill -s \"$0\" \"$1\"", signal, Long.toString(process.pid())).start();
        } catch (IOException e) {
            process.destroy();
        }
    }

    @Override
    public synchronized void close() {
        process = null;
        if (witness != null) {
            witness.close();
        }
    }
}
