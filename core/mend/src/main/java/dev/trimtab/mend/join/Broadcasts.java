package dev.trimtab.mend.join;

import dev.trimtab.mend.plan.Assembled;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.WeakHashMap;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.execution.joins.HashedRelation;
import scala.collection.JavaConverters;

/** Spark's broadcast of a join's side, and one index of it for all the tasks of an executor. */
final class Broadcasts {
    /** By the broadcast's value, so an index goes when Spark drops that. Several joins may share one broadcast. */
    private static final Map<Object, Map<UUID, Optional<Index>>> INDEXES = new WeakHashMap<>();

    private Broadcasts() {}

    /** Throws if there is no room to copy a hash table's rows, and the task then goes Spark's way. */
    static synchronized Index index(Object value, UUID join, List<Term> terms) {
        return INDEXES.computeIfAbsent(value, first -> new HashMap<>())
                .computeIfAbsent(join, first -> {
                    if (value instanceof InternalRow[] rows) {
                        return Optional.of(new Index(List.of(rows), terms));
                    }
                    Iterator<InternalRow> all = rows((HashedRelation) value);
                    List<InternalRow> rows = Index.take(all, terms.size());
                    return all.hasNext() ? Optional.empty() : Optional.of(new Index(rows, terms));
                })
                .orElseThrow();
    }

    /** Each key's rows come in the order in which Spark's join finds them. */
    static Iterator<InternalRow> rows(HashedRelation shared) {
        HashedRelation relation = shared.asReadOnlyCopy();
        Set<InternalRow> seen = new HashSet<>();
        return Assembled.flatMap(JavaConverters.asJavaIterator(relation.keys()), key -> {
            scala.collection.Iterator<InternalRow> rows = seen.add(key.copy()) ? relation.get(key) : null;
            return rows == null ? Collections.emptyIterator() : JavaConverters.asJavaIterator(rows);
        });
    }
}
