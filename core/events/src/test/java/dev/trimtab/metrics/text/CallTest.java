package dev.trimtab.metrics.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Project [regexp_extract(line, (.*) x, 1), upper(name), upper(city)] | 1 regexp_extract(line, ...); 2 upper(name)
            Filter (isnotnull(a) AND a LIKE %x%y)                               | 1 LIKE
            HashAggregate(keys=[k], functions=[partial_percentile(v, 0.5)])     | 1 percentile(v, ...)
            Project [aes_encrypt(card, 0x5EC12E7, GCM)]                         | 1 aes_encrypt(card, ...)
            Project [static_invoke(UrlCodec.decode(cast(url as string)))]       | 1 UrlCodec.decode(...); 1 cast(url as string)
            Project [invoke(XPathStringEvaluator(a/b).evaluate(body))]          | 1 xpath_string(...)
            Project [static_invoke(ExpressionImplUtils.aesEncrypt(card, 0x5E))] | 1 aes_encrypt(card, ...)
            ArrowEvalPython [<lambda>(site)], [pythonUDF0], 101                 | 1 <lambda>(site)
            """)
    void listsWhatTheUserCalledWithTheFirstArgumentAlone(String operator, String calls) {
        assertThat(Call.in(operator))
                .map(call -> call.times() + " " + call.text())
                .containsExactly(calls.split("; "));
    }
}
