package dev.trimtab.io.pages;

import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;

/** What a schema element says that its bytes mean. Writers say it in a newer way, an older one, or both. */
public final class Annotations {
    private Annotations() {}

    /** The older way's name where there is one, such as {@code UTF8} or {@code UINT_8}. Empty for none. */
    public static String of(SchemaElement element) {
        LogicalType logical = element.logicalType;
        if (logical == null || !logical.isSet()) {
            return element.isSetConverted_type() ? element.converted_type.name() : "";
        }
        if (logical.isSetINTEGER()) {
            return (logical.getINTEGER().isSigned ? "INT_" : "UINT_") + logical.getINTEGER().bitWidth;
        }
        if (logical.isSetTIME()) {
            return "TIME_" + logical.getTIME().unit.getSetField();
        }
        if (logical.isSetTIMESTAMP()) {
            return (logical.getTIMESTAMP().isAdjustedToUTC ? "TIMESTAMP_" : "LOCAL_TIMESTAMP_")
                    + logical.getTIMESTAMP().unit.getSetField();
        }
        return logical.isSetSTRING() ? "UTF8" : logical.getSetField().name();
    }
}
