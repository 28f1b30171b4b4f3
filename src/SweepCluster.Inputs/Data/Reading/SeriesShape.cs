namespace SweepCluster.Inputs.Data.Reading;

/// <summary>How a series moves from each value to the next, which shows whether it is a running total.</summary>
internal sealed class SeriesShape
{
    /// <summary>The share of all values added up that the corrections of a running total stay below.</summary>
    private const double SmallFalls = 0.04;

    /// <summary>Where up to a third of the steps fall, the falls must also stay below this share of the series' growth.</summary>
    private const double SmallBesideGrowth = 0.1;

    /// <summary>Independent noise gives successive changes a correlation of -0.5, and a total that wanders gives them about 0.</summary>
    private const double Noisy = -0.3;

    private readonly double[] values;
    private readonly double fallen;

    public SeriesShape(IEnumerable<double> series)
    {
        values = [.. series];
        foreach (var (before, after) in values.Zip(values.Skip(1)))
        {
            Rises += after > before ? 1 : 0;
            Falls += after < before ? 1 : 0;
            Levels += after == before && after != 0 ? 1 : 0;
            fallen += Math.Max(0, before - after);
        }
    }

    public int Rises { get; }

    public int Falls { get; }

    /// <summary>The steps that stay at a value other than zero.</summary>
    public int Levels { get; }

    public int Steps => Rises + Falls + Levels;

    /// <summary>Whether it is like a running total, with corrections, and perhaps with zeros on days without a report.</summary>
    public bool LooksCumulative => Climbs || ClimbsBetweenZeros();

    /// <summary>Whether it is long enough to judge, and yet lacks the ups and downs of daily counts.</summary>
    public bool IsUnclear => values.Length > 14 && Falls switch
    {
        0 or >= 30 => false,
        < 6 => true,
        _ => ChangeCorrelation() > Noisy,
    };

    /// <summary>A total falls only when corrected: seldom, or by little. A small one mostly stands still, unlike new counts.</summary>
    private bool Climbs
    {
        get
        {
            if (Rises + Levels == 0 || 2 * Falls > Rises + Levels)
            {
                return false;
            }

            var fallsLittle = fallen <= SmallFalls * values.Sum() && values[^1] >= 0.75 * values.Max();
            if (3 * Falls > Rises + Levels)
            {
                return fallsLittle && fallen <= SmallBesideGrowth * (values[^1] - values[0]);
            }

            return 10 * Falls <= Rises || Levels >= 2 * Falls || fallsLittle;
        }
    }

    /// <summary>Rare single cases never fall between their zeros either. So the values must grow, or the zeros be few.</summary>
    private bool ClimbsBetweenZeros()
    {
        var reported = new SeriesShape(values.Where(value => value != 0));
        var days = values.SkipWhile(value => value == 0).Count();
        if (reported.values.Length == days || !reported.Climbs)
        {
            return false;
        }

        var grows = reported.Rises >= 3 && 2 * reported.Falls <= reported.Rises && reported.values[^1] >= 4;
        return grows || (reported.Rises + reported.Levels >= 4 && 5 * reported.values.Length >= 3 * days);
    }

    private double ChangeCorrelation()
    {
        var changes = values.Zip(values.Skip(1), (before, after) => after - before).ToList();
        return changes.Zip(changes.Skip(1), (one, next) => one * next).Sum() / changes.Sum(change => change * change);
    }
}
