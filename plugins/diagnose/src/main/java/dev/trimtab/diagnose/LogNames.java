package dev.trimtab.diagnose;

import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.StringUtils;

/** Names logs in messages. */
public final class LogNames {
    private LogNames() {}

    /** On a History Server the last part may be only an attempt's number. */
    public static String brief(String log) {
        return log.matches("https?://.*")
                ? StringUtils.substringAfterLast(log, "/history/")
                : FilenameUtils.getName(log);
    }
}
