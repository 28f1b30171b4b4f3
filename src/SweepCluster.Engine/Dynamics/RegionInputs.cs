using SweepCluster.Engine.Graphs;

namespace SweepCluster.Engine.Dynamics;

/// <summary>The values of a recurrence's leaves for one region or scenario: all that a kernel does not have compiled in.</summary>
internal sealed record RegionInputs : ILeafValues
{
    /// <summary>The share of a step by which its first and last stages keep clear of its ends.</summary>
    private const double Clearance = 1e-9;

    public required Timeline Timeline { get; init; }

    /// <summary>The last row to simulate.</summary>
    public required int Rows { get; init; }

    /// <summary>The time of each row, where they are uneven.</summary>
    public IReadOnlyList<double> RowTimes { get; init; } = [];

    public required double DayLength { get; init; }

    /// <summary>In the model's order. Only those that the region fixes are read.</summary>
    public required double[] Parameters { get; init; }

    /// <summary>The model's inputs, in its order, each by day.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> DailySeries { get; init; }

    public double FirstCount { get; init; } = double.NaN;

    /// <summary>With no dates it is null, and day 1 counts as a Monday.</summary>
    public DateOnly? DayZero { get; init; }

    public IReadOnlyList<Channel> Channels { get; init; } = [];

    /// <summary>One for each observation of the first channel.</summary>
    public IReadOnlyList<double> Mirrors { get; init; } = [];

    public int BlockDays { get; init; } = 1;

    /// <summary>The time from which a projection's changes hold.</summary>
    public double SwitchTime { get; init; }

    public double Tolerance { get; init; }

    public int StepLimit { get; init; }

    public int Steps => Rows * Timeline.StepsPerRow;

    public double TimeOf(int row) => Timeline.RowLength is { } length ? row * length : RowTimes[row];

    public double Scalar(Leaf leaf) => leaf.Source switch
    {
        Source.Parameter => Parameters[leaf.Index],
        Source.FirstCount => FirstCount,
        Source.FirstWeekday => (int)(DayZero?.DayOfWeek ?? DayOfWeek.Sunday),
        Source.DayZero => DayZero?.DayNumber ?? double.NaN,

        // A few roundings early, since a day is no exact share of a year.
        Source.Switch => SwitchTime * (1 - 1e-15),
        Source.Tolerance => Tolerance,
        Source.StepLimit => StepLimit,
        Source.Input => DailySeries[leaf.Index][0],
        Source.Observations => Channels[leaf.Index].Values.Count,
        _ => ByRow(leaf, 0)[0],
    };

    /// <summary>A leaf's value at each step of its period.</summary>
    public void Fill(Leaf leaf, Span<double> table)
    {
        var byRow = leaf.Source is Source.Clock or Source.StepLength or Source.Input ? [] : ByRow(leaf, Rows);
        var into = ShareOfStep((Stage)leaf.Index);
        for (var step = 0; step < table.Length; step++)
        {
            var row = step / Timeline.StepsPerRow;
            table[step] = leaf.Source switch
            {
                Source.Clock when leaf.Period == Period.WarmUp => (step + into) / Timeline.WarmUpSteps - 1,
                Source.Clock => TimeInStep(step, into),
                Source.StepLength => (RowTimes[row + 1] - RowTimes[row]) / Timeline.StepsPerRow,
                Source.Input => InputDuring(DailySeries[leaf.Index], step),
                _ => byRow[row + 1],
            };
        }
    }

    private static double ShareOfStep(Stage stage) => stage switch
    {
        Stage.Start => 0,
        Stage.Early => Clearance,
        Stage.Middle => 0.5,
        Stage.Late => 1 - Clearance,
        _ => 1,
    };

    private double TimeInStep(int step, double into)
    {
        var (row, within) = Math.DivRem(step, Timeline.StepsPerRow);
        if (Timeline is { IsAdaptive: true, StepsPerRow: > 1 })
        {
            return (1 - into) * StartOfPart(row, within) + into * StartOfPart(row, within + 1);
        }

        if (Timeline.RowLength is { } length)
        {
            return (step + into) * length / Timeline.StepsPerRow;
        }

        var share = (within + into) / Timeline.StepsPerRow;
        return share == 1 ? RowTimes[row + 1] : RowTimes[row] + share * (RowTimes[row + 1] - RowTimes[row]);
    }

    // A row's parts end with the days. Its last may be empty.
    private double StartOfPart(int row, int part) => part == Timeline.StepsPerRow
        ? TimeOf(row + 1)
        : Math.Clamp((Math.Floor(TimeOf(row) / DayLength + 1e-9) + part) * DayLength, TimeOf(row), TimeOf(row + 1));

    // Day t's value holds from time t - 1 to time t.
    private double InputDuring(IReadOnlyList<double> series, int step)
    {
        var middle = Timeline is { IsAdaptive: false, RowLength: { } length }
            ? (step + 0.5) * (length / Timeline.StepsPerRow)
            : TimeInStep(step, 0.5);
        return series[(int)Math.Min(series.Count - 1, Math.Ceiling(middle / DayLength))];
    }

    private double[] ByRow(Leaf leaf, int lastRow)
    {
        var values = new double[lastRow + 1];
        if (leaf.Source == Source.OpensBlock)
        {
            for (var row = 0; row <= lastRow; row += BlockDays)
            {
                values[row] = 1;
            }

            return values;
        }

        var observations = Channels[leaf.Index].Values;
        for (var i = 0; i < observations.Count && observations[i].Row <= lastRow; i++)
        {
            var observation = observations[i];
            if (leaf.Source == Source.Continues)
            {
                values.AsSpan(observation.FirstRow + 1, observation.Span - 1).Fill(1);
                continue;
            }

            values[observation.Row] = leaf.Source switch
            {
                Source.Count => observation.Value,
                Source.Given => observation.Given,
                Source.Mirror => Mirrors[i],
                _ => observation.Weight,
            };
        }

        return values;
    }
}
