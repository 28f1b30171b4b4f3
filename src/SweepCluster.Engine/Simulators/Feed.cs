using SweepCluster.Engine.Compiler;
using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Simulators;

/// <summary>The values of a recurrence's leaves for one region or scenario: all that a kernel does not have compiled in.</summary>
internal sealed record Feed
{
    private const double Hair = 1e-9;

    public required Timeline Timeline { get; init; }

    /// <summary>The last row to simulate.</summary>
    public required int Rows { get; init; }

    public required double DayLength { get; init; }

    /// <summary>In the model's order. Only those that the region fixes are read.</summary>
    public required double[] Parameters { get; init; }

    /// <summary>In the model's order, each by day.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Inputs { get; init; }

    public double FirstCount { get; init; } = double.NaN;

    public IReadOnlyList<Observation> Observations { get; init; } = [];

    /// <summary>One for each observation.</summary>
    public IReadOnlyList<double> Mirrors { get; init; } = [];

    public int BlockDays { get; init; } = 1;

    /// <summary>The day from which a projection's changes hold.</summary>
    public int SwitchDay { get; init; }

    public int Steps => Rows * Timeline.StepsPerRow;

    /// <summary>A leaf that has one value for the whole simulation.</summary>
    public double Scalar(Leaf leaf) => leaf.Source switch
    {
        Source.Parameter => Parameters[leaf.Index],
        Source.FirstCount => FirstCount,

        // A few roundings early, since a day is no exact share of a year.
        Source.Switch => SwitchDay * DayLength * (1 - 1e-15),
        Source.Input => Inputs[leaf.Index][0],
        _ => ByRow(leaf.Source, 0)[0],
    };

    /// <summary>A leaf's value at each step of its period.</summary>
    public void Fill(Leaf leaf, Span<double> table)
    {
        var into = (Stage)leaf.Index switch { Stage.Early => Hair, Stage.Middle => 0.5, Stage.Late => 1 - Hair, _ => 1 };
        var byRow = leaf.Source is Source.Clock or Source.Input ? [] : ByRow(leaf.Source, Rows);
        for (var step = 0; step < table.Length; step++)
        {
            table[step] = leaf.Source switch
            {
                Source.Clock when leaf.Period == Period.WarmUp => (step + into) / Timeline.WarmUpSteps - 1,
                Source.Clock => (step + into) * Timeline.RowLength / Timeline.StepsPerRow,
                Source.Input => InputDuring(Inputs[leaf.Index], step),
                _ => byRow[step / Timeline.StepsPerRow + 1],
            };
        }
    }

    // Day t's value holds from time t - 1 to time t.
    private double InputDuring(IReadOnlyList<double> series, int step) =>
        series[(int)Math.Min(series.Count - 1, Math.Ceiling((step + 0.5) * Timeline.StepLength / DayLength))];

    private double[] ByRow(Source source, int lastRow)
    {
        var values = new double[lastRow + 1];
        for (var row = 0; source == Source.OpensBlock && row <= lastRow; row += BlockDays)
        {
            values[row] = 1;
        }

        for (var i = 0; source != Source.OpensBlock && i < Observations.Count && Observations[i].Day <= lastRow; i++)
        {
            var (day, count, span) = Observations[i];
            if (source == Source.Continues)
            {
                values.AsSpan(day - span + 2, span - 1).Fill(1);
            }
            else
            {
                values[day] = source switch { Source.Count => count, Source.Mirror => Mirrors[i], _ => 1.0 / span };
            }
        }

        return values;
    }
}
