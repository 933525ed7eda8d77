package dev.trimtab.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;

/** The adapter calls Delta by name, which no compiler checks. So each name is held here against the embedded Delta. */
class DeltaLinkageTest {
    private static final String DELTA = "org.apache.spark.sql.delta.";

    /** A class below Delta's package, or a full name; then its methods, each with its number of arguments. */
    private static final String CALLS = """
        actions.Metadata partitionColumns/0
        actions.Protocol readerAndWriterFeatureNames/0
        OptimisticTransaction trackFilesRead/1 writeFiles/4 commit/3 getOptionalStatsTrackerAndStatsCollection/4
        RowTracking$ preserveRowTrackingColumns/2 addPreservedRowTrackingTagIfNotSet/2
        DeltaLog createDataFrame/4
        commands.WriteIntoDelta write/4
            stats.StatsCollectionUtils$ getDataSkippingStringPrefixLength/2
        commands.DeletionVectorBitmapGenerator$ buildRowIndexSetsForFilesMatchingCondition/8
        commands.DMLWithDeletionVectorsHelper$ findFilesWithMatchingRows/3 generateCandidateFileMap/2 processUnmodifiedData/4
        org.apache.spark.sql.SparkSession$Builder withExtensions/1 getOrCreate/0
        org.apache.spark.sql.catalyst.plans.logical.LogicalPlan collectLeaves/0 output/0
        scala.collection.immutable.Map updated/2
        """;

    @Test
    void everyCallByNameExists() throws Exception {
        Set<String> listed = new TreeSet<>();
        for (String line : CALLS.lines().toList()) {
            List<String> words = List.of(line.strip().split(" "));
            Class<?> owner = load(words.get(0).matches("(org|scala)\\..*") ? words.get(0) : DELTA + words.get(0));
            assertThat(owner.getMethods())
                    .extracting(method -> method.getName() + "/" + method.getParameterCount())
                    .as("%s", owner)
                    .containsAll(words.subList(1, words.size()));
            words.stream().skip(1).forEach(call -> listed.add(StringUtils.substringBefore(call, "/")));
        }
        assertThat(found("SparkCalls\\.call\\([^\"]*\"(\\w+)\"")).isEqualTo(listed);
    }

    @Test
    void everyConstructorHasDefaultsForWhatWeLeaveOut() throws Exception {
        Map<String, Integer> given = Map.of(
                "commands.WriteIntoDelta",
                6,
                "DeltaOperations$Delete",
                1,
                "DeltaOperations$Optimize",
                1,
                "DeltaOperations$Write",
                2);
        for (Map.Entry<String, Integer> type : given.entrySet()) {
            int parameters = Stream.of(load(DELTA + type.getKey()).getConstructors())
                    .mapToInt(Constructor::getParameterCount)
                    .max()
                    .orElseThrow();
            assertThat(parameters).isGreaterThanOrEqualTo(type.getValue());
            for (int at = type.getValue() + 1; at <= parameters; at++) {
                assertThat(load(DELTA + type.getKey() + "$").getMethods())
                        .extracting(Method::getName)
                        .contains("$lessinit$greater$default$" + at);
            }
        }
        assertThat(found("create\\(\\s*[\\w.]*?(\\w+)\\.class"))
                .containsExactlyInAnyOrderElementsOf(given.keySet().stream()
                        .map(name -> name.replaceAll(".*[.$]", ""))
                        .toList());
    }

    private static Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, DeltaLinkageTest.class.getClassLoader());
    }

    private static Set<String> found(String pattern) throws IOException {
        String source =
                Files.readString(Product.ROOT.resolve("plugins/delta/src/main/java/dev/trimtab/delta/DeltaCalls.java"));
        return Pattern.compile(pattern)
                .matcher(source)
                .results()
                .map(match -> match.group(1))
                .collect(Collectors.toSet());
    }
}
