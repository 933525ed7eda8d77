package dev.trimtab.start;

import static org.apache.xbean.asm9.Opcodes.ACC_FINAL;
import static org.apache.xbean.asm9.Opcodes.ACC_PRIVATE;
import static org.apache.xbean.asm9.Opcodes.ACC_PUBLIC;
import static org.apache.xbean.asm9.Opcodes.ACC_STATIC;
import static org.apache.xbean.asm9.Opcodes.ACC_SUPER;
import static org.apache.xbean.asm9.Opcodes.ACC_SYNTHETIC;
import static org.apache.xbean.asm9.Opcodes.INVOKESTATIC;
import static org.apache.xbean.asm9.Opcodes.V1_8;

import java.lang.invoke.SerializedLambda;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.xbean.asm9.ClassWriter;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.Type;
import org.apache.xbean.asm9.commons.GeneratorAdapter;
import org.apache.xbean.asm9.commons.Method;

/**
 * The class that the JVM would make for a serializable lambda. It is serialized in the same form, so an executor with
 * Spark's own classes reads it.
 *
 * @param site takes the captured values, and returns the lambda's interface
 * @param methods the interface's one method, and then its bridges
 * @param body the static method that holds the lambda's code
 * @param exact the first method's type with its type arguments filled in
 */
record LambdaClass(Type self, Type site, List<Method> methods, Handle body, Type exact) {
    static final String FACTORY = "of";

    private static final String ONLY = "only";
    private static final Type OBJECT = Type.getType(Object.class);

    /** Whether casts are all that lies between the interface and the body. */
    boolean needsNoBoxing() {
        return methods.stream().allMatch(this::needsNoBoxing);
    }

    private boolean needsNoBoxing(Method method) {
        Type[] given = ArrayUtils.addAll(site.getArgumentTypes(), method.getArgumentTypes());
        Type[] taken = Type.getArgumentTypes(body.getDesc());
        for (int i = 0; i < taken.length; i++) {
            if (!isAlike(given[i], taken[i])) {
                return false;
            }
        }
        Type result = Type.getReturnType(body.getDesc());
        return isAlike(result, method.getReturnType());
    }

    private static boolean isAlike(Type one, Type other) {
        return one.equals(other) || (one.getSort() >= Type.ARRAY && other.getSort() >= Type.ARRAY);
    }

    byte[] bytes() {
        ClassWriter out = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        String[] interfaces = {site.getReturnType().getInternalName(), "java/io/Serializable"};
        // Spark's closure cleaner takes only a synthetic class for a lambda.
        out.visit(
                V1_8,
                ACC_SUPER | ACC_FINAL | ACC_SYNTHETIC,
                self.getInternalName(),
                null,
                OBJECT.getInternalName(),
                interfaces);
        Type[] captured = site.getArgumentTypes();
        for (int i = 0; i < captured.length; i++) {
            out.visitField(ACC_PRIVATE | ACC_FINAL, field(i), captured[i].getDescriptor(), null, null);
        }
        if (captured.length == 0) {
            out.visitField(ACC_PRIVATE | ACC_STATIC | ACC_FINAL, ONLY, self.getDescriptor(), null, null);
            define(out, ACC_STATIC, Method.getMethod("void <clinit>()"), code -> {
                create(code);
                code.putStatic(self, ONLY, self);
            });
        }
        define(out, ACC_PRIVATE, constructor(), this::construct);
        define(
                out,
                ACC_STATIC,
                new Method(FACTORY, site.getDescriptor()),
                captured.length == 0 ? code -> code.getStatic(self, ONLY, self) : this::create);
        methods.forEach(method -> define(out, ACC_PUBLIC, method, code -> forward(method, code)));
        define(out, ACC_PRIVATE, Method.getMethod("Object writeReplace()"), this::describe);
        return out.toByteArray();
    }

    private static void define(ClassWriter out, int access, Method method, Consumer<GeneratorAdapter> body) {
        GeneratorAdapter code = new GeneratorAdapter(access, method, null, null, out);
        body.accept(code);
        code.returnValue();
        code.endMethod();
    }

    private static String field(int index) {
        return "arg$" + (index + 1);
    }

    private Method constructor() {
        return new Method("<init>", Type.VOID_TYPE, site.getArgumentTypes());
    }

    private void create(GeneratorAdapter code) {
        code.newInstance(self);
        code.dup();
        code.loadArgs();
        code.invokeConstructor(self, constructor());
    }

    private void construct(GeneratorAdapter code) {
        code.loadThis();
        code.invokeConstructor(OBJECT, Method.getMethod("void <init>()"));
        Type[] captured = site.getArgumentTypes();
        for (int i = 0; i < captured.length; i++) {
            code.loadThis();
            code.loadArg(i);
            code.putField(self, field(i), captured[i]);
        }
    }

    private Type load(GeneratorAdapter code, int index) {
        Type type = site.getArgumentTypes()[index];
        code.loadThis();
        code.getField(self, field(index), type);
        return type;
    }

    private void forward(Method method, GeneratorAdapter code) {
        int captured = site.getArgumentTypes().length;
        for (int i = 0; i < captured; i++) {
            load(code, i);
        }
        Type[] given = method.getArgumentTypes();
        for (int i = 0; i < given.length; i++) {
            code.loadArg(i);
            cast(code, given[i], exact.getArgumentTypes()[i]);
        }
        code.visitMethodInsn(INVOKESTATIC, body.getOwner(), body.getName(), body.getDesc(), body.isInterface());
        cast(code, Type.getReturnType(body.getDesc()), method.getReturnType());
    }

    private static void cast(GeneratorAdapter code, Type from, Type to) {
        if (!from.equals(to)) {
            code.checkCast(to);
        }
    }

    private void describe(GeneratorAdapter code) {
        Type form = Type.getType(SerializedLambda.class);
        code.newInstance(form);
        code.dup();
        code.push(Type.getObjectType(body.getOwner()));
        code.push(site.getReturnType().getInternalName());
        code.push(methods.get(0).getName());
        code.push(methods.get(0).getDescriptor());
        code.push(body.getTag());
        code.push(body.getOwner());
        code.push(body.getName());
        code.push(body.getDesc());
        code.push(exact.getDescriptor());
        int captured = site.getArgumentTypes().length;
        code.push(captured);
        code.newArray(OBJECT);
        for (int i = 0; i < captured; i++) {
            code.dup();
            code.push(i);
            code.valueOf(load(code, i));
            code.arrayStore(OBJECT);
        }
        code.invokeConstructor(form, Method.getMethod(SerializedLambda.class.getConstructors()[0]));
    }
}
