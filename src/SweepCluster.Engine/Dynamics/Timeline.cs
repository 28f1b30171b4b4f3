using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Dynamics;

/// <summary>How time is cut. Row 0 is time 0, outputs are read at every row, and steps lead from one row to the next.</summary>
/// <param name="RowLength">In the model's unit of time. Null where rows are uneven, and each region lists their times.</param>
/// <param name="StepsPerRow">Equal steps. Where each lane adapts its own, the parts of a row over which the inputs are constant.</param>
internal sealed record Timeline(double? RowLength, int StepsPerRow, int WarmUpSteps, bool IsAdaptive)
{
    /// <summary>How many times as many cells as usual a delay has in continuous time.</summary>
    public int DelayFineness { get; init; } = 1;

    /// <summary>Whether its steps are half as long as the model says.</summary>
    public bool IsHalved { get; init; }

    /// <summary>Fixed steps that lead from one uneven row to the next. Rows are added where that would make them too long.</summary>
    /// <remarks>A random model's answer depends on its step, so it takes no more steps than it must.</remarks>
    public static int StepsPerUnevenRow(ModelDefinition model) => model.RandomStep is null ? 4 : 1;

    /// <summary>The equal parts that a length is cut into, if none may be longer than <paramref name="longest"/>.</summary>
    public static int PartsOf(double length, double longest, ModelDefinition model)
    {
        // A step that is cut off after four digits, as a seventh is in 0.1428, is short by up to this share. It still means seven steps.
        const double FourDigits = 5e-4;
        const double MostOfAStep = 0.25;
        var parts = length / longest;
        var slack = model.RandomStep is null ? 1e-9 : Math.Min(FourDigits * parts, MostOfAStep);
        return (int)Math.Clamp(Math.Ceiling(parts - slack), 1, int.MaxValue / 4);
    }

    public static Timeline For(ModelDefinition model, double? rowLength)
    {
        if (model.IsAdaptive)
        {
            var parts = model.Inputs.Count > 0 && rowLength is { } even ? MostDaysTouched(even / model.DayLength) : 1;
            return new(rowLength, parts, model.WarmUp is null ? 0 : 1, IsAdaptive: true)
            {
                DelayFineness = model.Tolerance switch { <= 1e-11 => 4, <= 1e-9 => 2, _ => 1 },
            };
        }

        var steps = rowLength is { } length ? PartsOf(length, model.LongestStep, model) : StepsPerUnevenRow(model);
        var warmUpSteps = model.Time == TimeKind.Discrete ? model.WholeWarmUp ?? 0 : model.WarmUpSteps;
        return new(rowLength, steps, model.WarmUp is null ? 0 : warmUpSteps, IsAdaptive: false)
        {
            DelayFineness = model.RandomStep is null ? (int)Math.Clamp(model.DayLength / 4 / model.LongestStep + 1e-9, 1, 4) : 1,
        };
    }

    public Timeline Halved() =>
        this with { StepsPerRow = 2 * StepsPerRow, WarmUpSteps = 2 * WarmUpSteps, DelayFineness = 2 * DelayFineness, IsHalved = true };

    public long Steps(int rows) => (long)rows * StepsPerRow + WarmUpSteps;

    private static int MostDaysTouched(double daysInRow)
    {
        static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < 1e-9;
        var straddled = IsWhole(daysInRow) || IsWhole(1 / daysInRow) ? 0 : 1;
        return (int)Math.Clamp(Math.Ceiling(daysInRow - 1e-9) + straddled, 1, int.MaxValue / 4);
    }
}
