package dev.trimtab.profile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.metrics.profile.Stacks;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.List;
import org.junit.jupiter.api.Test;

/** On a real thread's stack. */
class FramesTest {
    private static final class Cold {
        static final List<String> FRAMES = Frames.of(here());
    }

    private static ThreadInfo here() {
        return ManagementFactory.getThreadMXBean()
                .getThreadInfo(Thread.currentThread().getId(), Integer.MAX_VALUE);
    }

    private static ThreadInfo descend(int levels) {
        return levels == 0 ? here() : descend(levels - 1);
    }

    @Test
    void aDeepStackIsCutToAFewFramesWithTheUsersLines() {
        List<String> frames = Frames.of(descend(800));
        assertThat(frames).hasSizeLessThanOrEqualTo(24).doesNotHaveDuplicates();
        assertThat(frames).anyMatch(frame -> frame.matches(".*FramesTest.descend\\(FramesTest.java:\\d+\\)"));
        assertThat(frames.get(frames.size() - 1)).startsWith("sun.management").doesNotEndWith(")");
    }

    @Test
    void loadingAClassIsWarmingUp() {
        assertThat(Cold.FRAMES).containsExactly(Stacks.WARMING_UP);
    }

    @Test
    void theTimeOfARunningThreadIsAllItsOwn() {
        Watched watched = new Watched(false);
        Stacks totals = new Stacks();
        watched.sampled(here(), List.of(new PythonSamples.Sample(1, 50, List.of("score(job.py:3)"))), 70, totals);
        assertThat(totals.total()).isEqualTo(70);
        assertThat(totals.folded().keySet()).singleElement().asString().doesNotContain("job.py");
    }
}
