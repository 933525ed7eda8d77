package dev.trimtab.start;

import org.apache.xbean.asm9.ClassVisitor;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;
import org.apache.xbean.asm9.commons.GeneratorAdapter;
import org.apache.xbean.asm9.commons.Method;

/** A method that joins its arguments with a {@link StringBuilder}, where the JVM would generate classes to do it. */
final class Concatenation {
    private static final Type BUILDER = Type.getType(StringBuilder.class);

    private Concatenation() {}

    /**
     * The method is private, which keeps it out of the class's serial version.
     *
     * @param recipe the text, with a mark in the place of each of the method's arguments
     */
    static void define(ClassVisitor host, Method method, String recipe) {
        GeneratorAdapter code = new GeneratorAdapter(
                Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC, method, null, null, host);
        code.newInstance(BUILDER);
        code.dup();
        code.invokeConstructor(BUILDER, Method.getMethod("void <init>()"));
        String[] texts = recipe.split("\u0001", -1);
        for (int i = 0; i < texts.length; i++) {
            if (!texts[i].isEmpty()) {
                code.push(texts[i]);
                append(code, Type.getType(String.class));
            }
            if (i + 1 < texts.length) {
                code.loadArg(i);
                append(code, method.getArgumentTypes()[i]);
            }
        }
        code.invokeVirtual(BUILDER, Method.getMethod("String toString()"));
        code.returnValue();
        code.endMethod();
    }

    private static void append(GeneratorAdapter code, Type type) {
        Type taken =
                switch (type.getSort()) {
                    case Type.BYTE, Type.SHORT -> Type.INT_TYPE;
                    case Type.ARRAY, Type.OBJECT -> Type.getType(Object.class);
                    default -> type;
                };
        code.invokeVirtual(BUILDER, new Method("append", BUILDER, new Type[] {taken}));
    }
}
