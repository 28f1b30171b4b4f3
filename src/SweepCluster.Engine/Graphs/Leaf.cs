namespace SweepCluster.Engine.Graphs;

/// <summary>A value that comes from outside the formulas.</summary>
/// <param name="Index">Which axis, parameter, input, slot, channel of observations or <see cref="Stage"/>.</param>
internal sealed record Leaf(Source Source, int Index = 0, Period Period = Period.Origin)
{
    public Dependence Dependence => Source switch
    {
        Source.Axis => Node.Axis(Index),
        Source.Slot => Dependence.State,
        _ when Period == Period.Steps => Dependence.Region | Dependence.Step,
        _ when Period == Period.WarmUp => Dependence.Region | Dependence.WarmUpStep,
        _ => Dependence.Region,
    };
}

internal enum Source
{
    Axis,

    /// <summary>Something that the loop carries from step to step.</summary>
    Slot,

    /// <summary>A parameter that the region fixes.</summary>
    Parameter,
    FirstCount,

    /// <summary>The weekday of day 0, counted from 0 on Sunday.</summary>
    FirstWeekday,

    /// <summary>The time from which a projection's changes hold.</summary>
    Switch,

    /// <summary>The time, or in the warm-up its share of the warm-up's length, from -1 to 0.</summary>
    Clock,

    /// <summary>The length of a fixed step, where rows are uneven.</summary>
    StepLength,

    /// <summary>The relative error that an adaptive step may make.</summary>
    Tolerance,

    /// <summary>How many adaptive steps a simulation may try.</summary>
    StepLimit,
    Input,

    /// <summary>The observed value that is compared with the model on this row.</summary>
    Count,

    /// <summary>The observation's own trials or standard deviation.</summary>
    Given,

    /// <summary>How many observations a channel has.</summary>
    Observations,

    /// <summary>1 over the days that the count spans, or 0 on a row without a count.</summary>
    Weight,

    /// <summary>1 if the row is in the same span as the row before.</summary>
    Continues,

    /// <summary>The count with the sign of its residual turned.</summary>
    Mirror,

    /// <summary>1 on the first day of a bootstrap block.</summary>
    OpensBlock,

    /// <summary>The <see cref="DateOnly.DayNumber"/> of day 0.</summary>
    DayZero,
}

internal enum Period
{
    /// <summary>One value: that of time 0.</summary>
    Origin,
    WarmUp,
    Steps,
}

/// <summary>Where in a step a clock is read.</summary>
internal enum Stage
{
    /// <summary>Just after the start, so that a rate which jumps between two steps is right on both sides of the jump.</summary>
    Early,
    Middle,

    /// <summary>Just before the end.</summary>
    Late,
    End,
    Start,
}

/// <summary>Supplies the leaves that are neither axes nor slots.</summary>
internal interface ILeafValues
{
    /// <summary>A leaf that has one value for the whole simulation.</summary>
    double Scalar(Leaf leaf);
}
