using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>A parameter that a fit may vary. Methods move it by its position, which runs from 0 to 1 over its range.</summary>
/// <param name="Index">Its place in the model.</param>
internal sealed record FreeParameter(int Index, string Name, double From, double To)
{
    /// <summary>How far, as a share of the range, an end keeps from a limit that the model excludes.</summary>
    private const double Clearance = 1e-9;

    public bool IsLog { get; init; }

    public bool IsShared { get; init; }

    /// <summary>The value of one of the starts, if the job gives one.</summary>
    public double? Start { get; init; }

    /// <summary>With one, the range is only its limits, which may be infinite, and it has no positions.</summary>
    public NamedPrior? Prior { get; init; }

    /// <summary>With one, it is uncertain, and its range is that of the values which a design can give it.</summary>
    public TruncatedDistribution? Distribution { get; init; }

    /// <summary>A value within its range: its start, or else the middle if there is one.</summary>
    public double FirstValue => Math.Clamp(Start ?? (double.IsFinite(To - From) ? ValueAt(0.5) : 1), From, To);

    /// <summary>The only values that it may take, in rising order, at evenly spaced positions. Null if it may take any.</summary>
    public double[]? Listed { get; init; }

    public static FreeParameter Of(Setting axis, Model model)
    {
        var index = model.FindParameter(axis.Parameter);
        var whole = new FreeParameter(index, axis.Parameter, axis.Values.Min(), axis.Values.Max());
        Bound[] bounds = [.. model.Parameters[index].Bounds()];
        if ((axis.IsRange ?? axis.LooksLikeRange) && whole.Within(bounds) is { } range)
        {
            return range with { IsLog = range.From > 0 && axis.IsGeometric };
        }

        double[] listed = [.. axis.Values.Where(value => bounds.All(bound => bound.Allows(value))).Order()];
        return new(index, axis.Parameter, listed[0], listed[^1]) { Listed = listed };
    }

    /// <summary>With its range cut to the model's bounds, or null if they allow none of it.</summary>
    public static FreeParameter? Of(EstimatedParameter estimated, Model model)
    {
        var whole = Over(estimated, model);
        return whole.Within(model.Parameters[whole.Index].Bounds());
    }

    /// <summary>With its whole range, whatever the model's bounds.</summary>
    public static FreeParameter Over(EstimatedParameter range, Model model) =>
        new(model.FindParameter(range.Parameter), range.Parameter, range.From, range.To)
        {
            IsLog = range.LogScale,
            IsShared = range.Shared,
            Start = range.Start,
            Prior = range.Prior is { } text ? NamedPrior.Read(text, range.Parameter, model) : null,
        };

    public double ValueAt(double position)
    {
        if (Listed is not null)
        {
            return Listed[RankAt(position)];
        }

        return position switch
        {
            <= 0 => From,
            >= 1 => To,
            _ => Math.Clamp(IsLog ? From * Math.Pow(To / From, position) : From + position * (To - From), From, To),
        };
    }

    /// <summary>The position of the nearest value that it may take.</summary>
    public double PositionOf(double value)
    {
        value = double.IsNaN(value) ? From : Math.Clamp(value, From, To);
        if (Listed is null)
        {
            return IsLog ? Math.Log(value / From) / Math.Log(To / From) : (value - From) / (To - From);
        }

        var rank = Array.BinarySearch(Listed, value);
        if (rank < 0)
        {
            rank = value - Listed[~rank - 1] < Listed[~rank] - value ? ~rank - 1 : ~rank;
        }

        return PositionOfRank(rank);
    }

    /// <summary>The nearest position that it may take.</summary>
    public double Nearest(double position) => Listed is null ? Math.Clamp(position, 0, 1) : PositionOfRank(RankAt(position));

    /// <summary>How fast the value changes with the position.</summary>
    public double SlopeAt(double value) => IsLog ? value * Math.Log(To / From) : To - From;

    public int RankAt(double position) => (int)Math.Round(Math.Clamp(position, 0, 1) * (Listed!.Length - 1));

    public double PositionOfRank(int rank) => (double)rank / Math.Max(1, Listed!.Length - 1);

    private FreeParameter? Within(IEnumerable<Bound> bounds)
    {
        var from = From;
        var to = To;
        foreach (var bound in bounds)
        {
            // A sampler never reaches a limit, so it needs no clearance.
            var clearance = bound.Allows(bound.Limit) || Prior is not null ? 0 : Clearance * (To - From);
            if (bound.IsLower && !bound.Allows(from))
            {
                from = Math.Max(bound.Limit + clearance, clearance > 0 ? Math.BitIncrement(bound.Limit) : bound.Limit);
            }
            else if (!bound.IsLower && !bound.Allows(to))
            {
                to = Math.Min(bound.Limit - clearance, clearance > 0 ? Math.BitDecrement(bound.Limit) : bound.Limit);
            }
        }

        return from < to ? this with { From = from, To = to } : null;
    }
}
