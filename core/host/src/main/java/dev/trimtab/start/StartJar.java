package dev.trimtab.start;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/**
 * Writes the jar that the launcher puts first on the embedded Spark's class path. It holds what Java could otherwise
 * not archive: Scala's lambdas, as ordinary classes, and the classes of the built-in plugins.
 */
public final class StartJar {
    /** Not Scala's own library. Its lambdas can be part of a user's data, which Kryo would send by their class's name. */
    private static final Pattern REWRITTEN =
            Pattern.compile("(org/apache/spark|io/delta|com/fasterxml/jackson/module/scala|org/json4s)/");

    private final ZipOutputStream jar;

    private StartJar(ZipOutputStream jar) {
        this.jar = jar;
    }

    /** Takes the JVM's list of the classes that a run loaded, Trimtab's jar, and the jar to write. */
    public static void main(String[] args) throws IOException {
        try (ZipOutputStream out =
                new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(Path.of(args[2]))))) {
            StartJar jar = new StartJar(out);
            for (String line : Files.readAllLines(Path.of(args[0]))) {
                if (REWRITTEN.matcher(line).lookingAt()) {
                    jar.addRewritten(line.split(" ", 2)[0]);
                }
            }
            jar.addPlugins(args[1]);
        }
    }

    private void addRewritten(String name) throws IOException {
        try (InputStream original = ClassLoader.getSystemResourceAsStream(name + ".class")) {
            Map<String, byte[]> classes = original == null ? Map.of() : DynamicCalls.rewrite(original.readAllBytes());
            for (Map.Entry<String, byte[]> each : classes.entrySet()) {
                add(each.getKey() + ".class", each.getValue());
            }
        }
    }

    private void addPlugins(String hostJar) throws IOException {
        try (ZipFile host = new ZipFile(hostJar)) {
            for (ZipEntry plugin : Collections.list(host.entries())) {
                if (plugin.getName().matches("META-INF/trimtab/plugins/.*\\.jar")) {
                    addClasses(new ZipInputStream(host.getInputStream(plugin)));
                }
            }
        }
    }

    private void addClasses(ZipInputStream plugin) throws IOException {
        for (ZipEntry entry = plugin.getNextEntry(); entry != null; entry = plugin.getNextEntry()) {
            if (entry.getName().endsWith(".class")) {
                add(entry.getName(), plugin.readAllBytes());
            }
        }
    }

    private void add(String name, byte[] bytes) throws IOException {
        jar.putNextEntry(new ZipEntry(name));
        jar.write(bytes);
    }
}
