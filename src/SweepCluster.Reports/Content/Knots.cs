using SweepCluster.Engine.Language;

namespace SweepCluster.Reports.Content;

/// <summary>Many parameters that lie in a row along one index, and so are shown as one curve.</summary>
/// <param name="Name">Such as <c>level</c>, or <c>level[north, k]</c> for a row of a larger array.</param>
internal sealed record KnotCurve(string Name, string Index, IReadOnlyList<string> Knots);

/// <summary>Finds a job's curves of knots. The page and the terminal show each as one, and the files keep every element.</summary>
/// <remarks>
/// They lie along an index that <c>interpolate</c> runs over or, in a fit with priors, along any numbered one, as a random walk does.
/// </remarks>
internal sealed class Knots
{
    /// <summary>One more than the days of a week.</summary>
    private const int Fewest = 8;

    private readonly Lazy<Model> model;
    private readonly Dictionary<string, KnotCurve> curveOf = [];

    public Knots(Job job)
    {
        model = new(() => ModelChecker.Read(job.Model));
        var swept = job.Grid.Concat(job.Regions.SelectMany(region => region.Settings)).Where(setting => setting.IsAxis);
        var free = job.Estimate.Select(one => one.Parameter)
            .Concat(job.Priors.Select(one => one.Parameter))
            .Concat(swept.Select(one => one.Parameter))
            .ToHashSet();
        foreach (var array in free.Count < Fewest ? [] : ModelArray.OfParameters(job.Model).Values)
        {
            // A row with none that is free may still follow from others, and have intervals.
            var rows = RowsOf(array, job).Where(row => row.Knots.Count(free.Contains) is 0 or >= Fewest);
            foreach (var (curve, knot) in rows.SelectMany(row => row.Knots, (row, knot) => (row, knot)))
            {
                curveOf[knot] = curve;
            }
        }
    }

    /// <summary>Null for a parameter that is no knot.</summary>
    public KnotCurve? CurveOf(string parameter) => curveOf.GetValueOrDefault(parameter);

    public bool Has(string parameter) => curveOf.ContainsKey(parameter);

    /// <summary>The names, with each curve's in the place of its knots.</summary>
    public List<string> Folded(IEnumerable<string> names) => [.. names.Select(name => CurveOf(name)?.Name ?? name).Distinct()];

    /// <summary>The same in a sentence, which says how many of its knots are meant.</summary>
    public Markup Names(IReadOnlyList<string> names, int most)
    {
        Markup Counted(KnotCurve curve, int count) => count == curve.Knots.Count
            ? Markup.Of($"{Markup.Code(curve.Name)} (all {count} knots)")
            : Markup.Of($"{Markup.Code(curve.Name)} ({count} of {curve.Knots.Count} knots)");

        var parts = names.GroupBy(name => CurveOf(name)?.Name ?? name)
            .Select(alike => alike.Count() > 1 ? Counted(CurveOf(alike.First())!, alike.Count()) : Markup.Code(alike.First()));
        return Markup.List([.. parts], most);
    }

    /// <summary>The time of each knot, if the model reads the curve at a place that rises evenly with the time. Otherwise null.</summary>
    /// <param name="parameters">Their values in one region.</param>
    public double[]? TimesOf(KnotCurve curve, IReadOnlyList<AxisValue> parameters)
    {
        var places = model.Value.Interpolations[curve.Index];
        var lines = places.Select(place => LineOf(time => ValueAt(place, time, parameters, []))).Distinct().ToList();
        return lines is [var (first, slope)] ? [.. curve.Knots.Select((_, i) => (i + 1 - first) / slope)] : null;
    }

    private static (double AtZero, double Slope)? LineOf(Func<double, double> function)
    {
        const double Far = 1000;
        var (atZero, slope) = (function(0), (function(Far) - function(0)) / Far);
        bool IsOnLine(double time) => Math.Abs(function(time) - (atZero + (slope * time))) < 1e-9 * (1 + Math.Abs(function(time)));
        return slope > 0 && IsOnLine(1) && IsOnLine(Far / Math.PI) ? (atZero, slope) : null;
    }

    /// <summary>NaN if the formula depends on more than the time and the parameters.</summary>
    private double ValueAt(Formula formula, double time, IReadOnlyList<AxisValue> parameters, Dictionary<string, double> lets)
    {
        double Named(string name) => model.Value.Symbols[name] switch
        {
            { Kind: SymbolKind.Time } => time,
            { Kind: SymbolKind.Let } when lets.TryGetValue(name, out var known) => known,
            { Kind: SymbolKind.Let, Index: var let } => lets[name] = ValueAt(model.Value.Lets[let], time, parameters, lets),
            _ => parameters.ValueOf(name),
        };

        return formula.Evaluate(number => number, Named, Operations.Apply, (_, _) => double.NaN, (_, _) => double.NaN);
    }

    private IEnumerable<KnotCurve> RowsOf(ModelArray array, Job job)
    {
        var candidates = array.Dimensions.Where(dimension => dimension.Groups.Count >= Fewest).ToList();
        var along = candidates.FindLast(dimension => model.Value.Interpolations.Contains(dimension.Index))
            ?? candidates.FindLast(dimension => job.IsBayesian && dimension.IsCounted);
        IReadOnlyList<string>[] choices = [.. array.Dimensions.Select(dimension => dimension == along ? [along.Index] : dimension.Groups)];
        foreach (var subscripts in along is null ? [] : ModelArray.Combinations(choices))
        {
            var name = subscripts.Length == 1 ? array.Name : new ElementName(array.Name, subscripts).ToString();
            yield return new(name, along!.Index, [.. array.ElementsWith([.. subscripts.Select(one => one == along.Index ? null : one)])]);
        }
    }
}
