package dev.trimtab.diagnose.tune;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;

/**
 * What a command comes to on the Spark that it will start.
 *
 * @param settings the command's, over those of {@code spark-defaults.conf}
 * @param mayRunElsewhere whether the driver may lack this machine's folders, or this user's rights
 */
record Installation(Map<String, String> settings, boolean mayRunElsewhere) {
    static Installation of(SubmitCommand submit, Map<String, String> environment) throws IOException {
        Optional<Path> conf = confFolder(submit.launcher(), environment);
        Optional<Path> defaults =
                conf.map(folder -> folder.resolve("spark-defaults.conf")).filter(Files::isReadable);
        Map<String, String> settings = new TreeMap<>();
        if (defaults.isPresent() && submit.readsDefaults()) {
            settings.putAll(SubmitCommand.read(defaults.get().toString()));
        }
        settings.putAll(submit.settings());
        // A folder with no scheme is looked for on YARN's shared store, unless only spark-submit knows which that is.
        boolean hidesStore = !environment.containsKey("HADOOP_CONF_DIR")
                && (environment.containsKey("YARN_CONF_DIR")
                        || conf.filter(folder -> Files.exists(folder.resolve("spark-env.sh")))
                                .isPresent());
        String master = settings.getOrDefault("spark.master", "local");
        boolean isNear = master.equals("yarn") ? !hidesStore : master.matches("local.*|spark://(localhost|127\\.).*");
        boolean onCluster = "cluster".equals(settings.get("spark.submit.deployMode"));
        return new Installation(settings, submit.mayHandOver() || (onCluster && !isNear));
    }

    private static Optional<Path> confFolder(String launcher, Map<String, String> environment) {
        return Stream.of(
                        Stream.ofNullable(environment.get("SPARK_CONF_DIR")).map(Path::of),
                        Stream.ofNullable(environment.get("SPARK_HOME")).map(home -> Path.of(home, "conf")),
                        Stream.of(environment.getOrDefault("PATH", "").split(":"))
                                .map(folder -> Path.of(folder).resolve(launcher).toFile())
                                .filter(File::isFile)
                                .limit(1)
                                .map(found -> Uncheck.get(found::getCanonicalFile)
                                        .toPath()
                                        .resolveSibling("../conf")),
                        Stream.of(Path.of("/etc/spark/conf")))
                .flatMap(folders -> folders)
                .filter(Files::isDirectory)
                .findFirst();
    }
}
