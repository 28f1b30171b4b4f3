using SweepCluster.Inputs.Data.Counts;
using SweepCluster.Inputs.Data.Layouts;
using SweepCluster.Inputs.Data.Tables;

namespace SweepCluster.Inputs.Data.Reading;

/// <summary>Decides whether counts are running totals or new ones. It asks where that would be a guess.</summary>
/// <param name="regions">The parts of each region that is read.</param>
internal sealed class CountKindRule(Table table, Layout layout, IReadOnlyList<List<RawCounts>> regions, SpanRule spans)
{
    private readonly List<SeriesShape> shapes =
        [.. regions.SelectMany(parts => parts).Distinct().Select(part => new SeriesShape(part.Known.Select(report => report.Value)))];

    private int Rises => shapes.Sum(shape => shape.Rises);

    private int Falls => shapes.Sum(shape => shape.Falls);

    private int Levels => shapes.Sum(shape => shape.Levels);

    /// <summary>A file holds one kind of count, so its series vote, each by how much it shows.</summary>
    private bool LookCumulative => (Rises + Levels > 0 && 10 * Falls <= Rises) || MostShapes(shape => shape.LooksCumulative);

    private string Subject => layout.Dates is [] ? "The counts" : $"The counts under {table.Quoted(Columns)}";

    private IEnumerable<int> Columns => layout.Series.Select(each => each.Columns[0]);

    private SpanAdvice Advice => new(table.Settings, null);

    /// <param name="log">Gets what was assumed, and any doubt about it.</param>
    public CountKind Decide(ReadingLog log)
    {
        if (table.Settings.Counts is { } given)
        {
            return spans.Reconcile(given);
        }

        if (layout.Kind == CountKind.Cumulative)
        {
            CheckNamedTotals(log);
            return CountKind.Cumulative;
        }

        if (layout.Kind is null && LookCumulative)
        {
            throw Ask($"{HowTheyClimb()}, and the header does not say whether they are running totals");
        }

        var kind = spans.Deduce();
        if (kind == CountKind.Daily && layout is { Kind: null, Dates: [_, ..] }
            && Columns.Any(column => CountName.Of(table.Names[column]).IsDoubtful))
        {
            throw Ask("are named as if they were not each day's new ones");
        }

        NoteDoubts(log, kind);
        return kind;
    }

    private bool MostShapes(Func<SeriesShape, bool> test) =>
        2L * shapes.Where(test).Sum(shape => shape.Steps) > shapes.Sum(shape => shape.Steps);

    private string HowTheyClimb() => Falls == 0 ? "never fall" : "hardly ever fall, but for corrections or days with 0";

    private void CheckNamedTotals(ReadingLog log)
    {
        if (layout.Publisher is not null)
        {
            return;
        }

        var isDoubtful = Falls > 0 && !LookCumulative;
        if (isDoubtful && Falls >= 3 && 3 * Falls > Rises + Levels)
        {
            throw Ask("are named like running totals but often fall");
        }

        var basis = isDoubtful ? "although they fall" : "and their shape agrees";
        (isDoubtful ? log.Warnings : log.Notes).Add(
            $"{Subject} are running totals by their name, {basis}. If they are new ones, add {SpanAdvice.Either(spans.Offers())}.");
    }

    private void NoteDoubts(ReadingLog log, CountKind kind)
    {
        var ifTotals = $"If they are running totals, add {Advice.Counts("cumulative")}.";
        if (layout.Publisher == Layout.Own && Falls == 0 && Rises > 0)
        {
            log.Warnings.Add($"The counts never fall, but the {Layout.Own} layout is always daily. {ifTotals}");
        }
        else if (layout.Publisher == Layout.Own && Falls > 0 && LookCumulative)
        {
            log.Warnings.Add($"The counts {HowTheyClimb()}, but the {Layout.Own} layout is always daily. {ifTotals}");
        }
        else if (layout.Kind is not null && !layout.IsPublished && LookCumulative && Rises + Levels >= 5)
        {
            log.Warnings.Add($"{Subject} are named as new ones, but {HowTheyClimb()}. {ifTotals}");
        }
        else if (layout.Kind is null)
        {
            var isUnclear = MostShapes(shape => shape.IsUnclear);
            var doubt = isUnclear ? "their shape leaves it open" : "they rise and fall as new counts do";
            var ifLevels = kind == CountKind.Daily ? "" : $" Add {Advice.Current}.";
            var ifNew = isUnclear ? $" To confirm that they are new, add {SpanAdvice.Either(spans.Offers())}." : "";
            (isUnclear ? log.Warnings : log.Notes).Add(
                $"The header does not say that the counts are new ones, and {doubt}. {ifTotals}{ifLevels}{ifNew}");
        }
    }

    private InputException Ask(string finding)
    {
        string[] offers = [$"{Advice.Counts("cumulative")} if they are running totals", .. spans.Offers(), Advice.Current];
        return table.Error($"{Subject} {finding}. Add {SpanAdvice.Either(offers)}.");
    }
}
