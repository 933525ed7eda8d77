package dev.trimtab.mend.window;

import static java.util.Objects.requireNonNull;

import dev.trimtab.mend.plan.Trees;
import dev.trimtab.spi.SparkCalls;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.EnumUtils;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.CumeDist;
import org.apache.spark.sql.catalyst.expressions.CurrentRow$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.IsNotNull;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.MakeDecimal;
import org.apache.spark.sql.catalyst.expressions.NTile;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.expressions.PercentRank;
import org.apache.spark.sql.catalyst.expressions.RangeFrame$;
import org.apache.spark.sql.catalyst.expressions.Rank;
import org.apache.spark.sql.catalyst.expressions.RankLike;
import org.apache.spark.sql.catalyst.expressions.RowNumber;
import org.apache.spark.sql.catalyst.expressions.SpecifiedWindowFrame;
import org.apache.spark.sql.catalyst.expressions.UnboundedFollowing$;
import org.apache.spark.sql.catalyst.expressions.UnboundedPreceding$;
import org.apache.spark.sql.catalyst.expressions.UnscaledValue;
import org.apache.spark.sql.catalyst.expressions.WindowExpression;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression;
import org.apache.spark.sql.catalyst.util.TypeUtils;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.Decimal;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.LongType;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * A window function, and how its value in one piece becomes its value in the whole partition.
 *
 * @param place its position in the output
 * @param isWhole whether its frame is the whole partition, not the rows so far
 * @param joinsPeers whether rows that tie in the order must be in one piece
 */
record Column(int place, DataType type, Kind kind, Expression function, boolean isWhole, boolean joinsPeers)
        implements Serializable {
    /** Named as Spark's classes are. Those up to {@code NTile} follow from counts of rows. */
    enum Kind {
        RowNumber,
        Rank,
        PercentRank,
        CumeDist,
        NTile,
        DenseRank,
        Count,
        Sum,
        Min,
        Max
    }

    /** The rows of one key: in the pieces before this one, in this one, and in all. */
    record Rows(long before, long here, long all) implements Serializable {}

    static Optional<Column> of(NamedExpression named, List<Attribute> output) {
        Expression value = named instanceof Alias alias ? alias.child() : (Expression) named;
        // Spark sums short decimals as whole numbers.
        value = value instanceof MakeDecimal scaled ? scaled.child() : value;
        int place = Trees.place(named, output);
        if (place < 0
                || !(value instanceof WindowExpression window)
                || !(window.windowSpec().frameSpecification() instanceof SpecifiedWindowFrame frame)
                || frame.lower() != UnboundedPreceding$.MODULE$) {
            return Optional.empty();
        }
        Expression function = window.windowFunction() instanceof AggregateExpression total
                        && total.filter().isEmpty()
                ? total.aggregateFunction()
                : window.windowFunction();
        Kind kind = EnumUtils.getEnum(Kind.class, Trees.kind(function));
        boolean isWhole = frame.upper() == UnboundedFollowing$.MODULE$;
        DataType type = output.get(place).dataType();
        // A sum of doubles rounds differently in pieces.
        boolean isExact = kind != Kind.Sum || type instanceof LongType || type instanceof DecimalType;
        if (kind == null || !isExact || !(isWhole || frame.upper() == CurrentRow$.MODULE$)) {
            return Optional.empty();
        }
        boolean joinsPeers = function instanceof RankLike || (!isWhole && frame.frameType() == RangeFrame$.MODULE$);
        return Optional.of(new Column(place, type, kind, function, isWhole, joinsPeers));
    }

    /** Whether a piece's last value counts for other pieces. */
    boolean hasTotal() {
        return kind.compareTo(Kind.NTile) > 0;
    }

    /** Whether its total depends on the order: it counts distinct rows, or chooses between equals such as 0.0 and -0.0. */
    boolean needsOrder() {
        return kind == Kind.DenseRank || (hasTotal() && type.catalogString().matches(".*(float|double| collate ).*"));
    }

    /** What one row of the input adds to the total. */
    Expression share(SparkPlan input) {
        List<Expression> arguments = SparkCalls.children(function, Expression.class);
        Expression share = new Literal(null, type);
        if (kind == Kind.Count) {
            share = arguments.stream().<Expression>map(IsNotNull::new).reduce(Literal.TrueLiteral(), And::new);
        } else if (hasTotal()) {
            share = arguments.get(0) instanceof UnscaledValue whole ? whole.child() : arguments.get(0);
        }
        return Trees.bound(
                share.dataType().equals(type) ? share : new Cast(share, type, Option.empty()), Trees.output(input));
    }

    /** What stays below this in sum cannot overflow in any order. */
    double safeSum() {
        DecimalType range = type instanceof DecimalType sum ? sum : new DecimalType(19, 0);
        return Math.pow(10, range.precision() - range.scale()) / 2;
    }

    /**
     * @param row how many rows of the key come before this one in its piece
     * @param carried the total of the pieces before, or of all if the frame is whole
     */
    @Nullable
    Object corrected(@Nullable Object local, Rows rows, long row, @Nullable Object carried) {
        return switch (kind) {
            case RowNumber, Rank -> Math.toIntExact(number(local).intValue() + rows.before);
            case PercentRank ->
                rows.all == 1
                        ? 0.0
                        : (Math.rint(number(local).doubleValue() * (rows.here - 1)) + rows.before) / (rows.all - 1);
            case CumeDist -> (Math.rint(number(local).doubleValue() * rows.here) + rows.before) / rows.all;
            case NTile ->
                tile(rows.before + row, rows.all, (Integer)
                        ((NTile) function).buckets().eval(null));
            default -> isWhole ? carried : merged(carried, local);
        };
    }

    /** The first tiles take one more row each, until none is left over. */
    private static int tile(long row, long rows, int tiles) {
        long size = rows / tiles;
        long inLarger = rows % tiles * (size + 1);
        return (int) (row < inLarger ? row / (size + 1) : rows % tiles + (row - inLarger) / size) + 1;
    }

    @Nullable
    Object merged(@Nullable Object earlier, @Nullable Object later) {
        if (earlier == null || later == null) {
            return earlier == null ? later : earlier;
        }
        if (kind == Kind.Min || kind == Kind.Max) {
            int order = TypeUtils.getInterpretedOrdering(type).compare(later, earlier);
            return (kind == Kind.Min ? order < 0 : order > 0) ? later : earlier;
        }
        if (type instanceof DecimalType sum) {
            BigDecimal exact = ((Decimal) earlier).toJavaBigDecimal().add(((Decimal) later).toJavaBigDecimal());
            return Decimal.apply(exact, sum.precision(), sum.scale());
        }
        long sum = number(earlier).longValue() + number(later).longValue();
        return kind == Kind.DenseRank ? (Object) Math.toIntExact(sum) : (Object) sum;
    }

    private static Number number(@Nullable Object value) {
        return (Number) requireNonNull(value);
    }
}
