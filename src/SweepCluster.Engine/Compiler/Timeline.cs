using SweepCluster.Engine.Models;

namespace SweepCluster.Engine.Compiler;

/// <summary>How time is cut. Row 0 is time 0, outputs are read at every row, and equal steps lead from one row to the next.</summary>
/// <param name="RowLength">In the model's unit of time: a day, in a fit.</param>
internal sealed record Timeline(double RowLength, int StepsPerRow, int WarmUpSteps)
{
    public double StepLength => RowLength / StepsPerRow;

    public static Timeline For(ModelDefinition model, double rowLength)
    {
        var longest = model.Time == TimeKind.Discrete ? 1 : model.Step ?? model.DayLength / 4;
        var steps = Math.Clamp(Math.Ceiling(rowLength / longest - 1e-9), 1, int.MaxValue / 4);
        return new(rowLength, (int)steps, model.WarmUp is null ? 0 : model.WarmUpSteps);
    }

    public Timeline Halved() => new(RowLength, 2 * StepsPerRow, 2 * WarmUpSteps);

    public long Steps(int rows) => (long)rows * StepsPerRow + WarmUpSteps;
}
