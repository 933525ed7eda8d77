package dev.trimtab.start;

import static org.assertj.core.api.Assertions.assertThat;

import dev.trimtab.spi.Tasks;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.Map;
import org.apache.commons.lang3.reflect.ConstructorUtils;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.spark.storage.ShuffleBlockId;
import org.junit.jupiter.api.Test;
import scala.Function$;
import scala.Function1;
import scala.Function2;

class DynamicCallsTest {
    private static byte[] bytesOf(Class<?> type) throws IOException {
        try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return in.readAllBytes();
        }
    }

    private static Class<?> rewritten(Class<?> type) throws Exception {
        Map<String, byte[]> classes = DynamicCalls.rewrite(bytesOf(type));
        Class<?> changed = new ClassLoader(type.getClassLoader()) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                byte[] own = classes.get(name.replace('.', '/'));
                return own == null || findLoadedClass(name) != null
                        ? super.loadClass(name, resolve)
                        : defineClass(name, own, 0, own.length);
            }
        }.loadClass(type.getName());
        assertThat(changed).isNotSameAs(type);
        return changed;
    }

    /** Four methods of that name differ only in what they return, and reflection would pick any of them. */
    @SuppressWarnings("unchecked")
    private static Function2<String, String, String> untupled(Object module, Function1<?, ?> pair) throws Throwable {
        return (Function2<String, String, String>) MethodHandles.lookup()
                .bind(module, "untupled", MethodType.methodType(Function2.class, Function1.class))
                .invoke(pair);
    }

    @Test
    void aLambdaWorksAndIsSerializedByteForByteAsTheJvmsOwn() throws Throwable {
        Function1<scala.Tuple2<String, String>, String> pair =
                (Function1<scala.Tuple2<String, String>, String> & Serializable) both -> both._1 + both._2;
        Object module = rewritten(Function$.class).getField("MODULE$").get(null);

        Function2<String, String, String> ready = untupled(module, pair);

        assertThat(ready.getClass().isHidden()).isFalse();
        assertThat(ready.getClass().isSynthetic()).isTrue();
        assertThat(ready.apply("a", "b")).isEqualTo("ab");
        Object usual = untupled(Function$.MODULE$, pair);
        assertThat(Tasks.pack((Serializable) ready)).isEqualTo(Tasks.pack((Serializable) usual));
    }

    @Test
    void aConcatenationGivesTheSameTextAndKeepsTheSerialForm() throws Exception {
        Object block = ConstructorUtils.invokeConstructor(rewritten(ShuffleBlockId.class), 1, 1L << 40, -3);

        assertThat(MethodUtils.invokeMethod(block, "name")).isEqualTo("shuffle_1_1099511627776_-3");
        assertThat(Tasks.pack((Serializable) block)).isEqualTo(Tasks.pack(new ShuffleBlockId(1, 1L << 40, -3)));
    }

    @Test
    void aLambdaWhoseCodeIsPrivateIsLeftAlone() throws IOException {
        assertThat(DynamicCalls.rewrite(bytesOf(java.util.Comparator.class))).isEmpty();
    }
}
