using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Kernels;

/// <summary>An argument of a draw, or a drawn initial value, that was out of range during a run.</summary>
/// <param name="Cause">Names it and gives its value, as in "in infections, p of Binomial is 1.2, but must be...".</param>
/// <param name="Step">0 for the start, and then from 1.</param>
/// <param name="Time">At the end of that step.</param>
/// <param name="Particle">Its place among those of the run.</param>
internal sealed record DrawFault(JobPlace Place, string Cause, int Step, double Time, int Particle)
{
    /// <summary>Such as "at time 3, in infections, p of Binomial is 1.2, but must be...".</summary>
    public override string ToString() => $"at time {Time:G6}, {Cause}";

    public JobException ToException() => new(Place, $"At time {Time:G6}, {Cause}.");
}
