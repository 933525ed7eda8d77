package dev.trimtab.diagnose.tune;

import dev.trimtab.spi.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.util.SignalUtils;
import org.jspecify.annotations.Nullable;

/** Runs the user's application as if they had started it: on this process's streams, and with its signals. */
final class Foreground {
    /** Names a file of the launcher's. While that is there, the launcher takes it that nothing has run. */
    private static final String NOT_STARTED = "TRIMTAB_NOT_STARTED";

    private static final List<String> SIGNALS = List.of("TERM", "INT", "HUP", "USR1");
    private static final int CANNOT_START = 127;

    private @Nullable Process process;
    private boolean signalled;

    private Foreground() {}

    static ExitNote run(ProcessBuilder builder, Consumer<String> complaints) throws IOException {
        Foreground foreground = new Foreground();
        String marker = builder.environment().remove(NOT_STARTED);
        Process process;
        // A signal that comes now waits until there is a process to pass it to.
        synchronized (foreground) {
            SIGNALS.forEach(signal -> SignalUtils.register(signal, () -> foreground.pass(signal)));
            if (marker != null) {
                Files.delete(Path.of(marker));
                // KILL cannot be passed on, but it ends the launcher.
                ProcessHandle.current()
                        .parent()
                        .ifPresent(launcher -> launcher.onExit().thenRun(() -> foreground.pass("TERM")));
            }
            try {
                process = builder.inheritIO().start();
                foreground.process = process;
            } catch (IOException e) {
                complaints.accept(builder.command().get(0) + " cannot be started: "
                        + Text.summary(ExceptionUtils.getRootCause(e)) + ".");
                return new ExitNote(CANNOT_START, false);
            }
        }
        int status = process.onExit().join().exitValue();
        synchronized (foreground) {
            return new ExitNote(status, foreground.signalled);
        }
    }

    /** Returns false once there is nobody to pass it to, and the signal then ends this process as usual. */
    private synchronized boolean pass(String signal) {
        if (process == null || !process.isAlive()) {
            return false;
        }
        signalled = true;
        try {
            // Java itself sends only TERM and KILL.
            new ProcessBuilder("/bin/sh", "-c", "kill -s \"$0\" \"$1\"", signal, Long.toString(process.pid())).start();
        } catch (IOException e) {
            process.destroy();
        }
        return true;
    }
}
