package dev.trimtab.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintStream;
import java.util.List;

/** The entry point, for the launcher and for {@code spark-submit}. */
public final class Main {
    private Main() {}

    public static void main(String[] args) throws Exception {
        if (Main.class.getClassLoader().getResource("org/apache/spark/SparkConf.class") == null) {
            System.err.println(
                    "trimtab: Spark is not on the class path. Run this jar with spark-submit, or use bin/trimtab.");
            System.exit(2);
        }
        PrintStream out = new PrintStream(System.out, false, UTF_8);
        PrintStream err = new PrintStream(System.err, true, UTF_8);
        // Standard output is for the report alone, whatever a library or plugin prints.
        PrintStream original = System.out;
        System.setOut(err);
        Preloading.start();
        int status;
        try {
            status = new Host(out, err).run(List.of(args));
        } finally {
            out.flush();
            System.setOut(original);
        }
        if (Installation.ownsJvm()) {
            System.exit(status);
        }
        // Under YARN an exit reads as a crash. Spark turns this exception into the status.
        if (status != 0) {
            throw Failures.forSparkSubmit(status);
        }
    }
}
