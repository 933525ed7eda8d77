package dev.trimtab.start;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.StringConcatFactory;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.xbean.asm9.ClassReader;
import org.apache.xbean.asm9.ClassWriter;
import org.apache.xbean.asm9.Handle;
import org.apache.xbean.asm9.Opcodes;
import org.apache.xbean.asm9.Type;
import org.apache.xbean.asm9.commons.Method;
import org.apache.xbean.asm9.tree.AbstractInsnNode;
import org.apache.xbean.asm9.tree.ClassNode;
import org.apache.xbean.asm9.tree.InvokeDynamicInsnNode;
import org.apache.xbean.asm9.tree.MethodInsnNode;
import org.apache.xbean.asm9.tree.MethodNode;
import org.jspecify.annotations.Nullable;

/** Replaces a class's lambdas and concatenations by plain calls. Any that has not Scala's usual shape stays as it is. */
final class DynamicCalls {
    /** Places among the arguments of {@link LambdaMetafactory#altMetafactory}. */
    private static final int FLAGS = 3;

    private static final int FIRST_BRIDGE = 5;

    private final ClassNode host = new ClassNode();
    private final Set<String> callable = new HashSet<>();
    private final Map<String, byte[]> classes = new LinkedHashMap<>();

    private DynamicCalls(byte[] original) {
        new ClassReader(original).accept(host, 0);
        host.methods.stream()
                .filter(method -> (method.access & Opcodes.ACC_PRIVATE) == 0)
                .forEach(method -> callable.add(method.name + method.desc));
    }

    /** The changed class and those of its lambdas, by their names with slashes. Empty if nothing changes. */
    static Map<String, byte[]> rewrite(byte[] original) {
        DynamicCalls sites = new DynamicCalls(original);
        List<MethodNode> methods = List.copyOf(sites.host.methods);
        methods.forEach(sites::rewrite);
        if (!sites.classes.isEmpty() || sites.host.methods.size() > methods.size()) {
            ClassWriter out = new ClassWriter(ClassWriter.COMPUTE_MAXS);
            sites.host.accept(out);
            sites.classes.put(sites.host.name, out.toByteArray());
        }
        return sites.classes;
    }

    private void rewrite(MethodNode method) {
        for (AbstractInsnNode step : method.instructions.toArray()) {
            MethodInsnNode call = step instanceof InvokeDynamicInsnNode site ? callFor(site) : null;
            if (call != null) {
                method.instructions.set(step, call);
            }
        }
    }

    private @Nullable MethodInsnNode callFor(InvokeDynamicInsnNode site) {
        if (site.bsm.getOwner().equals(Type.getInternalName(StringConcatFactory.class)) && site.bsmArgs.length == 1) {
            String name = "$concat$" + host.methods.size();
            Concatenation.define(host, new Method(name, site.desc), (String) site.bsmArgs[0]);
            boolean inInterface = (host.access & Opcodes.ACC_INTERFACE) != 0;
            return new MethodInsnNode(Opcodes.INVOKESTATIC, host.name, name, site.desc, inInterface);
        }
        LambdaClass lambda = classFor(site);
        if (lambda == null || !lambda.needsNoBoxing()) {
            return null;
        }
        classes.put(lambda.self().getInternalName(), lambda.bytes());
        return new MethodInsnNode(
                Opcodes.INVOKESTATIC, lambda.self().getInternalName(), LambdaClass.FACTORY, site.desc);
    }

    private @Nullable LambdaClass classFor(InvokeDynamicInsnNode site) {
        List<Object> given = List.of(site.bsmArgs);
        if (site.bsm.getOwner().equals(Type.getInternalName(LambdaMetafactory.class))
                && given.size() > FLAGS
                && ((int) given.get(FLAGS) & ~LambdaMetafactory.FLAG_BRIDGES) == LambdaMetafactory.FLAG_SERIALIZABLE
                && given.get(1) instanceof Handle body
                && body.getTag() == Opcodes.H_INVOKESTATIC
                && body.getOwner().equals(host.name)
                && callable.contains(body.getName() + body.getDesc())) {
            return new LambdaClass(
                    Type.getObjectType(host.name + "$$Lambda$Ready" + classes.size()),
                    Type.getMethodType(site.desc),
                    Stream.concat(Stream.of(given.get(0)), given.stream().skip(FIRST_BRIDGE))
                            .map(type -> new Method(site.name, ((Type) type).getDescriptor()))
                            .toList(),
                    body,
                    (Type) given.get(2));
        }
        return null;
    }
}
