package dev.trimtab.host;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every job takes. */
public final class CommonOptions {
    @Option(
            names = "--accept",
            order = 89,
            split = ",",
            paramLabel = "ID",
            description = "Write the result in spite of these doubts, which otherwise stop the run.")
    List<String> accepted = new ArrayList<>();

    @Option(names = "--json", order = 90, description = "Print the report as one JSON object.")
    boolean json;

    @Option(names = "--trimtab-renderings", hidden = true, description = "For the Python package.")
    boolean renderings;

    @Option(
            names = "--report",
            order = 91,
            paramLabel = "FILE",
            description = "Also write the report to a .html or .json file on any Hadoop path.")
    @Nullable
    String report;

    @Option(names = "--master", order = 92, paramLabel = "URL", description = "Spark master. Default: local[*].")
    @Nullable
    String master;

    @Option(names = "--conf", order = 93, paramLabel = "KEY=VALUE", description = "A Spark setting. Repeatable.")
    Map<String, String> conf = new LinkedHashMap<>();

    @Option(
            names = "--plugins-dir",
            order = 94,
            paramLabel = "DIR",
            description = "Also load the plugin jars in this folder. Repeatable.")
    List<String> pluginDirs = new ArrayList<>();

    @Option(names = "--verbose", order = 95, description = "Show Spark's log and stack traces.")
    boolean verbose;

    @Option(
            names = {"-h", "--help"},
            order = 96,
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** {@code --conf} and {@code --master} together. */
    Map<String, String> settings() {
        Map<String, String> asked = new LinkedHashMap<>(conf);
        if (master != null) {
            asked.put("spark.master", master);
        }
        return asked;
    }
}
